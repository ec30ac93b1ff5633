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

mod calls;
mod catalogue;
mod definitions;
mod expressions;
mod left_out;
mod passage;
mod report;
mod signature;
mod standard;
mod templates;
mod walk;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

pub use calls::Reach;
pub use left_out::left_out;
use mhtml_eval::{Engine, Error, Host, HostError, Page, Result};
pub use report::Report;

use crate::catalogue::Catalogue;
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
    /// The extensions of the names in each folder of data.
    folders: Arc<Mutex<HashMap<PathBuf, BTreeSet<String>>>>,
}

impl Checker {
    /// A checker that can read no files, and so follows no includes.
    pub fn new(engine: &Engine) -> Self {
        Self {
            engine: engine.clone(),
            catalogue: Arc::new(Catalogue::new(engine)),
            host: None,
            is_for_templates: false,
            folders: Arc::default(),
        }
    }

    /// Sets where files are read from.
    #[must_use]
    pub fn with_host(self, host: Arc<dyn Host>) -> Self {
        Self { host: Some(host), ..self }
    }

    /// Checks a page and all that it includes. Its name is taken for its path.
    pub fn check(&self, page: &Page) -> Report {
        let path = Path::new(page.name());
        Walk::page(self, page, path, path.parent().unwrap_or(path))
    }

    /// Checks the files at `paths`, as pages of the site at `root`.
    ///
    /// A file that another of them includes is checked only there, among the definitions that it
    /// will meet. A web path that starts with `/` may start at `root`, or at any folder between
    /// that and the page. A file that cannot be read as text is an error with no place.
    pub fn check_files(&self, root: &Path, paths: &[PathBuf]) -> Report {
        let mut reports: Vec<_> = paths.iter().map(|it| (it, self.check_file(root, it))).collect();
        let included: HashSet<_> = reports.iter().flat_map(|(_, it)| it.included.clone()).collect();
        // Files that only include each other come last, and the first of them speaks for the rest.
        reports.sort_by_key(|(path, _)| included.contains(*path));
        let mut whole = Report::default();
        for (path, report) in reports {
            if !whole.included.contains(path) {
                whole.merge(report);
            }
        }
        whole
    }

    /// Whether the page at `path`, of the site at `root`, calls one of the `tags` when it runs.
    pub fn reach(&self, root: &Path, path: &Path, tags: &[&str]) -> Reach {
        let Ok(text) = self.read(path) else { return Reach::Never };
        Walk::reach(self, &Page::new(path.display().to_string(), text), path, root, tags)
    }

    fn check_file(&self, root: &Path, path: &Path) -> Report {
        match self.read(path) {
            Ok(text) => Walk::page(self, &Page::new(path.display().to_string(), text), path, root),
            Err(cause) => Report::of_failure(unreadable(path, cause)),
        }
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

    /// The extensions of the names in a folder, if `path` is one.
    fn extensions_in(&self, path: &Path) -> Option<BTreeSet<String>> {
        // Many pages load the same folder, and it may be large.
        let mut folders = self.folders.lock().unwrap_or_else(PoisonError::into_inner);
        if !folders.contains_key(path) {
            let names = self.host.as_ref()?.files().list(path).ok()?;
            let found =
                BTreeSet::from_iter(names.iter().filter_map(|it| Some(it.rsplit_once('.')?.1)));
            folders.insert(path.to_owned(), found.into_iter().map(String::from).collect());
        }
        folders.get(path).cloned()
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
