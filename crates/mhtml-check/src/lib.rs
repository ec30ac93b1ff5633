//! Finds the faults of Meta-HTML pages, and the sections that they need, without running them.
//!
//! All that is known of a tag comes from an [`Engine`]'s declarations and preludes, so a
//! distribution's own tags are checked like the standard ones. A [signature](mhtml_eval::Tag) gives
//! the number of arguments and the keywords, and a [role](mhtml_eval::Role) says what else a tag
//! does, such as defining another or including a file.
//!
//! ```
//! use mhtml_check::Checker;
//! use mhtml_eval::{Engine, Page, Section, Tag, Value};
//!
//! const GREET: Tag = Tag::simple("greet", "NAME", |_| Ok(Value::EMPTY));
//! let engine = Engine::builder().section(Section::new("manners", &[GREET])).build();
//!
//! let report = Checker::new(&engine).check(&Page::new("a.mhtml", "<greet Oban> <greot Coll>"));
//! assert_eq!(report.findings()[0].to_string(), "a.mhtml:1:15: there is no tag <greot>");
//! assert_eq!(report.findings()[0].hint(), Some("did you mean <greet>?"));
//! assert!(report.sections().eq(["manners"]));
//! ```

mod analysis;
mod calls;
mod catalogue;
mod definitions;
mod expressions;
mod facts;
mod finding;
mod index;
mod left_out;
mod lints;
mod page;
mod passage;
mod report;
mod signature;
mod silence;
mod sources;
mod standard;
mod templates;
mod walk;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use analysis::Analysis;
pub use calls::Reach;
pub use finding::{Finding, Fix};
pub use index::{CallOutline, Index, Occurrence, OccurrenceKind, TagDescription};
pub use left_out::left_out;
use mhtml_eval::{Engine, Error, Host, HostError, Package, Page, Ref, Result, Session};
pub use report::Report;

use crate::catalogue::Catalogue;
use crate::facts::ValueSource;
use crate::page::CheckedPage;
use crate::sources::SourceCache;
use crate::walk::Walk;

/// A longer file is refused, as the default memory limit would refuse it.
const LONGEST_FILE: usize = 1 << 30;

/// Checks pages against the tags of one engine. It is cheap to clone.
#[derive(Clone)]
pub struct Checker {
    engine: Engine,
    catalogue: Arc<Catalogue>,
    host: Option<Arc<dyn Host>>,
    /// Whether every relative path starts at the file in which it is written.
    is_for_templates: bool,
    config: Option<Page>,
    /// The variables that each page starts with, by their names in lower case.
    inputs: Arc<[(String, ValueSource)]>,
    cache: Arc<SourceCache>,
}

impl Checker {
    /// A checker that can read no files, and so follows no includes.
    pub fn new(engine: &Engine) -> Self {
        Self {
            engine: engine.clone(),
            catalogue: Arc::new(Catalogue::new(engine)),
            host: None,
            is_for_templates: false,
            config: None,
            inputs: Arc::default(),
            cache: Arc::default(),
        }
    }

    /// Sets where files are read from.
    #[must_use]
    pub fn with_host(self, host: Arc<dyn Host>) -> Self {
        Self { host: Some(host), ..self }
    }

    /// Sets a file that is evaluated before each page, as a site's configuration is. Its name is taken for
    /// its path.
    #[must_use]
    pub fn with_config(self, config: Page) -> Self {
        Self { config: Some(config), ..self }
    }

    /// Says that each page starts with the variables that `session` has. Without this, a page that reads
    /// what a program sets for it seems to read what nothing sets.
    ///
    /// # Errors
    /// If looking at them takes the session past one of its limits.
    pub fn with_variables(self, session: &mut Session) -> Result<Self> {
        let mut inputs = Vec::new();
        session.act(|call| {
            for prefix in call.package_names().iter().filter(|it| !it.starts_with('*')) {
                let package = Package::named(prefix);
                for (name, _) in call.variables(&package)? {
                    // To a page, `a.b` is as good as a field of `a`.
                    let root = name.split('.').next().unwrap_or_default();
                    let value =
                        call.whole(&Ref::new(&package, &name)).filter(|_| root == name.as_str());
                    let value =
                        value.map_or(ValueSource::Unknown, |it| ValueSource::of_data(&it, None));
                    inputs.push((format!("{prefix}::{root}").to_lowercase(), value));
                }
            }
            Ok(())
        })?;
        Ok(Self { inputs: inputs.into(), ..self })
    }

    /// Checks a page and all that it includes. Its name is taken for its path.
    pub fn check(&self, page: &Page) -> Report {
        let path = Path::new(page.name());
        CheckedPage::of(self, page, path, path.parent().unwrap_or(path)).alone()
    }

    /// Checks the files at `paths`, as pages of the site at `root`.
    ///
    /// A file that another of them includes is checked only there, among the definitions that it
    /// will meet. If it is among the `paths`, it may read only what one of its pages sets. A web path that starts with `/` may start at `root`, or at any folder between
    /// that and the page. A file that cannot be read as text is an error with no place.
    pub fn check_files(&self, root: &Path, paths: &[PathBuf]) -> Report {
        Analysis::new(self.clone(), root, paths.iter().cloned()).into_report()
    }

    /// Whether the page at `path`, of the site at `root`, calls one of the `tags` when it runs.
    pub fn reach(&self, root: &Path, path: &Path, tags: &[&str]) -> Reach {
        self.read_page(path).map_or(Reach::Never, |page| Walk::reach(self, &page, path, root, tags))
    }

    fn is_config(&self, path: &Path) -> bool {
        self.config.as_ref().is_some_and(|it| Path::new(it.name()) == path)
    }

    fn read_page(&self, path: &Path) -> Result<Page, HostError> {
        Ok(Page::new(path.display().to_string(), self.read(path)?))
    }

    fn read(&self, path: &Path) -> Result<String, HostError> {
        let refusal = || HostError::Refused("no files are granted".into());
        let host = self.host.as_ref().ok_or_else(refusal)?;
        match host.files().read(path, LONGEST_FILE)? {
            bytes if bytes.len() < LONGEST_FILE => host.files().decode(bytes, None),
            _ => Err(HostError::Malformed("it is too large".into())),
        }
    }

    /// Asks for one byte rather than for metadata, which a host that grants reading may not give.
    fn is_missing(&self, path: &Path) -> bool {
        self.host
            .as_ref()
            .is_some_and(|host| host.files().read(path, 1).is_err_and(|it| it.is_not_found()))
    }
}

fn unreadable(path: &Path, cause: HostError) -> Error {
    let cause = Error::from(cause);
    let message = format!("cannot read {}: {}", path.display(), cause.message());
    Error::with_kind(cause.kind(), message).with_source(cause)
}

impl fmt::Debug for Checker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checker").field("engine", &self.engine).finish_non_exhaustive()
    }
}
