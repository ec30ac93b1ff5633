//! What `build` and `serve` share.

use std::path::Path;

use mhtml_eval::{Error, ErrorKind, Host, Limits, Result, Session, Text, Watch};
use mhtml_host::Machine;
use mhtml_site::Website;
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

/// The site in `root`. Its database has had the site's migrations. For an author they are applied with
/// the configuration instead, and so whenever one is saved, and a mistake in one does not end the command.
pub(super) fn website(
    cli: &Cli,
    root: &Path,
    options: &Options,
    start: Start,
    is_for_author: bool,
) -> Outcome<Website> {
    let website = Website::new(options.engine(cli, Limits::default()), root)?;
    let (host, has_database) = (options.with_database(options.host(root))?, options.has_database());
    let (folder, variables) = (root.join("_migrations"), options.variables());
    if has_database && !is_for_author {
        migrate(&host, &folder)?;
    } else if !has_database && cfg!(feature = "sql") && folder.is_dir() {
        note(&format!("note: {} is not applied, since no --database is given\n", folder.display()));
    }
    if has_database {
        try_database(&host)?;
    }
    let website = website.host(host).setup(move |session| {
        if has_database && is_for_author {
            session.act(|call| migrate(&**call.host(), &folder))?;
        }
        start.apply(session).and_then(|()| variables.prepare_granted(session))
    });
    Ok(options.config().into_iter().fold(website, Website::config))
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

#[cfg_attr(not(feature = "sql"), expect(unused_variables))]
fn migrate(host: &dyn Host, folder: &Path) -> Result<()> {
    #[cfg(feature = "sql")]
    for name in mhtml_stdlib::sql::migrate(host, folder)? {
        note(&format!("Applied the migration {name}\n"));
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

    fn apply(&self, session: &mut Session) -> Result<()> {
        session.set("mhtml::version", Text::source(&self.version))?;
        self.base_url.iter().try_for_each(|it| session.set("mhtml::base-url", Text::data(it)))?;
        self.exec_path.iter().try_for_each(|it| session.set("mhtml::exec-path", Text::data(it)))
    }
}
