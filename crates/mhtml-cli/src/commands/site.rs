//! What `build` and `serve` share.

use std::path::Path;

use mhtml_eval::{Error, ErrorKind, Host, Result, Session, Text, Watch};
use mhtml_host::Machine;
use mhtml_stdlib::web::BaseUrl;

use crate::Cli;
use crate::failure::Outcome;
use crate::options::Options;
use crate::terminal::note;

#[derive(Debug, clap::Args)]
pub(super) struct Address {
    /// Where the site is published, such as https://example.org/blog/
    #[arg(long, value_name = "URL", value_parser = parse_base_url)]
    #[arg(value_hint = clap::ValueHint::Url)]
    base_url: Option<String>,
}

impl Address {
    /// The path of the site's root, without its final `/`.
    #[cfg(feature = "serve")]
    pub(super) fn path(&self) -> String {
        let base = self.base_url.as_deref().and_then(|it| BaseUrl::parse(it).ok());
        base.unwrap_or_default().path().into()
    }
}

fn parse_base_url(text: &str) -> Result<String, String> {
    BaseUrl::parse(text).map(|_| text.into()).map_err(|error| error.message().into())
}

/// The host of the site in `root`. Its database has had the site's migrations.
pub(super) fn host(options: &Options, root: &Path) -> Outcome<Machine> {
    let host = options.with_database(options.host(root))?;
    #[cfg(feature = "sql")]
    migrate(&host, &root.join("_migrations"), options.has_database())?;
    if options.has_database() {
        try_database(&host)?;
    }
    Ok(host)
}

/// A wrong path stops the start. A server that is down may come back, so it gets only a note.
fn try_database(host: &Machine) -> Result<()> {
    match host.connect(&Watch::default()).map_err(Error::from) {
        Err(error) if error.kind() != ErrorKind::Unavailable => return Err(error),
        Err(error) => note(&format!("note: {}\n", error.message())),
        Ok(_) => {}
    }
    Ok(())
}

#[cfg(feature = "sql")]
fn migrate(host: &Machine, folder: &Path, has_database: bool) -> Result<()> {
    if has_database {
        let applied = mhtml_stdlib::sql::migrate(host, folder)?;
        applied.iter().for_each(|name| note(&format!("Applied the migration {name}\n")));
    } else if folder.is_dir() {
        note(&format!("note: {} is not applied, since no --database is given\n", folder.display()));
    }
    Ok(())
}

/// What the pages of a site learn of this process. The rest of its environment is hidden.
#[derive(Debug, Hash)]
pub(super) struct Start {
    version: String,
    exec_path: Option<String>,
    base_url: Option<String>,
}

impl Start {
    pub(super) fn of(cli: &Cli, address: &Address) -> Self {
        let (exec_path, base_url) = (std::env::var("PATH").ok(), address.base_url.clone());
        Self { version: cli.full_version(), exec_path, base_url }
    }

    pub(super) fn apply(&self, session: &mut Session) -> Result<()> {
        session.set("mhtml::version", Text::source(&self.version))?;
        self.base_url.iter().try_for_each(|it| session.set("mhtml::base-url", Text::data(it)))?;
        self.exec_path.iter().try_for_each(|it| session.set("mhtml::exec-path", Text::data(it)))
    }
}
