//! The options of every subcommand that evaluates pages.

#[cfg(feature = "data")]
mod data;
#[cfg(any(feature = "sql", feature = "sessions"))]
mod database;
pub(crate) mod limits;
mod permissions;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use mhtml_check::Checker;
use mhtml_eval::{EngineBuilder, Escape, Limits, Page, Session, Text};
use mhtml_host::{Encoding, FileId, Machine, SITE_CONFIG, Standalone};

#[cfg(feature = "data")]
use self::data::DataFile;
use self::limits::LimitOptions;
use self::permissions::Permissions;
use crate::Cli;
use crate::failure::Outcome;
use crate::source;

/// The variable of the environment that stands for `--database`. No page sees it.
pub(crate) const DATABASE_VARIABLE: &str = "MHTML_DATABASE";

// Flatten this last: the help headings of its parts carry over to whatever follows.
#[derive(Debug, Clone, Default, clap::Args)]
pub(crate) struct Options {
    /// Set a variable. NAME may have a package, an index or []
    #[arg(long, num_args = 2, value_names = ["NAME", "VALUE"], allow_hyphen_values = true)]
    pub(crate) set: Vec<String>,

    /// Load a data file or a folder of them into NAME, or each member by its name
    #[cfg(feature = "data")]
    #[arg(long, value_name = "[NAME=]FILE")]
    data: Vec<DataFile>,

    /// Evaluate FILE before the page, and drop its output [default: the site's _config.mhtml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,

    /// The root of the site that the page is in.
    #[arg(skip)]
    site: Option<PathBuf>,

    #[cfg(any(feature = "sql", feature = "sessions"))]
    #[command(flatten)]
    database: database::DatabaseOption,

    /// The charset of the pages and data files that are not UTF-8
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    encoding: Option<Encoding>,

    /// How data is escaped [default: html]
    #[arg(long, value_name = "MODE")]
    escape: Option<EscapeMode>,

    /// Make every warning an error
    #[arg(long)]
    strict: bool,

    /// Warn of reading an unset variable or a missing field, except in a test
    #[arg(long)]
    warn_unset: bool,

    #[command(flatten)]
    permissions: Permissions,

    #[command(flatten)]
    limits: LimitOptions,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum EscapeMode {
    Html,
    Xml,
    Script,
    None,
}

impl Options {
    /// These options for the page or the folder at `path`, which may be in a site.
    pub(crate) fn for_path(&self, path: &Path) -> Self {
        let site = mhtml_host::site_root(path);
        let usual = site
            .as_ref()
            .map(|root| root.join(SITE_CONFIG))
            .filter(|it| FileId::at(it) != FileId::at(path));
        Self { config: self.config.clone().or(usual), site, ..self.clone() }
    }

    /// The root of the site that [has been found](Self::for_path).
    pub(crate) fn site(&self) -> Option<&Path> {
        self.site.as_deref()
    }

    /// The command's engine as these options set it. A limit that was not given is in `defaults`.
    pub(crate) fn engine(&self, cli: &Cli, defaults: Limits) -> EngineBuilder {
        let engine = cli.engine.clone().limits(self.limits(defaults)).escape(self.escape());
        engine.strict(self.strict).warn_unset(self.warn_unset)
    }

    pub(crate) fn escape(&self) -> Escape {
        match self.escape {
            Some(EscapeMode::Xml) => Escape::Xml,
            Some(EscapeMode::Script) => Escape::Script,
            Some(EscapeMode::None) => Escape::None,
            Some(EscapeMode::Html) | None => Escape::Html,
        }
    }

    /// A host that has no grants yet.
    pub(crate) fn machine(&self) -> Machine {
        Machine::new(".").naming_flags().encoding(self.encoding.unwrap_or_default())
    }

    /// The host of a site: it reads below `root`, which is also what a bare `--allow-write` means.
    pub(crate) fn host(&self, root: &Path) -> Machine {
        self.permissions.grant(self.machine().allow_read(root), root)
    }

    /// The host of a page that is run as a program.
    pub(crate) fn standalone_host(&self, standalone: &Standalone) -> Outcome<Machine> {
        let host = self.include_prefixes().fold(standalone.host(), Machine::allow_read);
        let host = host.encoding(self.encoding.unwrap_or_default());
        let host = self.permissions.grant(host, self.site().unwrap_or("".as_ref()));
        self.with_database(self.site.iter().fold(host, Machine::working_in))
    }

    /// Gives `host` the database, if there is one.
    pub(crate) fn with_database(&self, host: Machine) -> Outcome<Machine> {
        #[cfg(any(feature = "sql", feature = "sessions"))]
        let host = self.database.grant(host)?;
        Ok(host)
    }

    #[cfg(any(feature = "build", feature = "serve"))]
    pub(crate) fn has_database(&self) -> bool {
        #[cfg(any(feature = "sql", feature = "sessions"))]
        return self.database.url().is_some();
        #[cfg(not(any(feature = "sql", feature = "sessions")))]
        false
    }

    /// What `--set` gives to `mhtml::include-prefix`.
    pub(crate) fn include_prefixes(&self) -> impl Iterator<Item = &String> {
        self.set.as_chunks().0.iter().filter_map(|[name, value]| {
            name.eq_ignore_ascii_case("mhtml::include-prefix").then_some(value)
        })
    }

    /// Whether every warning is an error.
    pub(crate) fn is_strict(&self) -> bool {
        self.strict
    }

    /// The `--config` file.
    pub(crate) fn config(&self) -> Option<&Path> {
        self.config.as_deref()
    }

    /// The page in the `--config` file.
    fn config_page(&self) -> Outcome<Option<Page>> {
        self.config().map(|path| source::file(path, self)).transpose()
    }

    /// A checker for the site at `root`. It reads what a page may, and opens no database.
    pub(crate) fn checker(&self, cli: &Cli, root: &Path) -> Outcome<Checker> {
        let engine = cli.engine.clone().limits(self.limits(Limits::default())).build();
        let mut session = engine.session();
        self.variables().prepare(&mut session, None)?;
        let checker = Checker::new(&engine).with_variables(&mut session)?;
        let usual = Some(root.join(SITE_CONFIG)).filter(|it| it.is_file());
        let config =
            self.config().and_then(|it| it.canonicalize().ok()).or(self.config.clone()).or(usual);
        let config = config.map(|path| source::file(&path, self)).transpose()?;
        let host = self.with_database(self.host(root).allow_read(""))?;
        Ok(config.into_iter().fold(checker, Checker::with_config).with_host(Arc::new(host)))
    }

    /// Reads the `--config` file, once for any number of sessions.
    pub(crate) fn inputs(&self) -> Outcome<Inputs> {
        Ok(Inputs { config: self.config_page()?, ..self.variables() })
    }

    /// What `--data` and `--set` give.
    pub(crate) fn variables(&self) -> Inputs {
        Inputs {
            #[cfg(feature = "data")]
            data: self.data.clone(),
            // The user named the files, so they may lie anywhere. The page gains no permission by that.
            #[cfg(feature = "data")]
            data_host: (!self.data.is_empty()).then(|| self.machine().allow_read("/")),
            variables: self.set.as_chunks().0.to_vec(),
            config: None,
        }
    }

    /// The limits that were given, and `defaults` for the rest.
    pub(crate) fn limits(&self, defaults: Limits) -> Limits {
        self.limits.over(defaults)
    }

    /// The files that `--data` and `--config` name.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        let files = self.config().into_iter();
        #[cfg(feature = "data")]
        let files = files.chain(self.data.iter().map(DataFile::path));
        files
    }

    /// The memory limit, which bounds a source file too.
    pub(crate) fn memory(&self) -> usize {
        self.limits(Limits::default()).memory_bytes()
    }
}

/// What `--data`, `--set` and `--config` give to each page.
#[derive(Debug, Clone)]
pub(crate) struct Inputs {
    #[cfg(feature = "data")]
    data: Vec<DataFile>,
    /// What reads the files of `--data`, if there are any.
    #[cfg(feature = "data")]
    data_host: Option<Machine>,
    variables: Vec<[String; 2]>,
    config: Option<Page>,
}

impl Inputs {
    /// Makes a session ready for its page. The config file may [end](Session::has_ended) it.
    /// It fails if `output`, the file that the page will replace, is loaded as data.
    pub(crate) fn prepare(
        &self,
        session: &mut Session,
        #[cfg_attr(not(feature = "data"), expect(unused_variables))] output: Option<FileId>,
    ) -> mhtml_eval::Result<()> {
        #[cfg(feature = "data")]
        if let Some(host) = self.data_host.clone() {
            let confined = session.replace_host(Arc::new(host.output_file(output)));
            let loaded = self.data.iter().try_for_each(|file| file.load(session));
            session.replace_host(confined);
            loaded?;
        }
        self.apply(session)
    }

    /// As [`prepare`](Self::prepare), for a session whose host grants the files of `--data`.
    #[cfg(any(feature = "build", feature = "serve"))]
    pub(crate) fn prepare_granted(&self, session: &mut Session) -> mhtml_eval::Result<()> {
        #[cfg(feature = "data")]
        self.data.iter().try_for_each(|file| file.load(session))?;
        self.apply(session)
    }

    fn apply(&self, session: &mut Session) -> mhtml_eval::Result<()> {
        for [name, value] in &self.variables {
            session.set(name, Text::source(value))?;
        }
        if let Some(config) = &self.config {
            session.configure(config)?;
            if !session.has_ended() {
                session.discard_output();
            }
        }
        Ok(())
    }
}

pub(crate) fn parse_encoding(label: &str) -> Result<Encoding, &'static str> {
    Encoding::for_label(label).ok_or(if cfg!(feature = "encodings") {
        "expected a charset such as utf-8, windows-1252 or shift_jis"
    } else {
        "this build has only utf-8; the others need the feature `encodings`"
    })
}
