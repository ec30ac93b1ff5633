//! Finds the files of a site.

use std::fs::{self, DirEntry};
use std::io;
use std::path::{Component, Path, PathBuf};

use mhtml_eval::{Error, Host, HostError, Result};
use mhtml_stdlib::web::FileRules;

use crate::Site;
use crate::failure::{cannot, unreadable};

/// Private names that a static host reads, and that a site may therefore want in its output.
const HOST_FILES: [&str; 8] = [
    ".domains",
    ".htaccess",
    ".nojekyll",
    ".user.ini",
    "_headers",
    "_redirects",
    "_routes.json",
    "_worker.js",
];

/// A file below the root that visitors may get.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) path: String,
    /// If it is a page, the path of its output.
    pub(crate) page: Option<String>,
}

#[derive(Debug, Default)]
pub(crate) struct Scan {
    /// In the order of their paths.
    pub(crate) sources: Vec<Source>,
    /// The files and folders that could not be looked at, or whose names are wrong.
    pub(crate) failures: Vec<(PathBuf, Error)>,
    /// Those of the [`HOST_FILES`] that are there, and are not copied.
    pub(crate) left_out: Vec<PathBuf>,
    /// The pages that have a parameter in their path.
    pub(crate) served_only: Vec<PathBuf>,
}

impl Scan {
    pub(crate) fn of(site: &Site, rules: &FileRules) -> Self {
        let mut scanner = Scanner { site, rules, open: Vec::new(), scan: Self::default() };
        if let Err(error) = scanner.folder("".as_ref(), site.root.to_path_buf()) {
            scanner.scan.failures.push((PathBuf::new(), error));
        }
        for path in &site.copied {
            if let Err(error) = scanner.copy(path) {
                scanner.scan.failures.push((path.clone(), error));
            }
        }
        let Self { sources, left_out, served_only, .. } = &mut scanner.scan;
        sources.sort_by(|a, b| a.path.cmp(&b.path));
        sources.dedup_by(|a, b| a.path == b.path);
        left_out.retain(|path| !site.copied.iter().any(|copied| path.starts_with(copied)));
        left_out.sort();
        served_only.sort();
        scanner.scan
    }
}

struct Scanner<'a> {
    site: &'a Site,
    rules: &'a FileRules,
    /// The real paths of the folders that are being read, so that a link to one of them ends.
    open: Vec<PathBuf>,
    scan: Scan,
}

impl Scanner<'_> {
    fn folder(&mut self, path: &Path, real: PathBuf) -> Result<()> {
        let entries = fs::read_dir(&real).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let entries = entries.map_err(|cause| cannot("read", &real, cause))?;
        self.open.push(real);
        for entry in entries {
            let path = path.join(entry.file_name());
            if let Err(error) = self.entry(&path, &entry) {
                self.scan.failures.push((path, error));
            }
        }
        self.open.pop();
        Ok(())
    }

    fn entry(&mut self, path: &Path, entry: &DirEntry) -> Result<()> {
        if HOST_FILES.iter().any(|name| entry.file_name() == *name) {
            self.scan.left_out.push(path.to_owned());
        }
        if FileRules::is_hidden(path) || entry.path() == self.site.output {
            return Ok(());
        }
        let (real, kind) = match self.follow(entry) {
            Err(HostError::Io(error)) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            found => found.map_err(|error| unreadable(&entry.path(), error))?,
        };
        // A link gives visitors nothing that they could not have under its real name.
        let within = real.strip_prefix(&self.site.root).ok();
        if self.open.contains(&real)
            || self.site.leaves_out(&real)
            || within.is_some_and(FileRules::is_hidden)
        {
            Ok(())
        } else if kind.is_dir() {
            self.folder(path, real)
        } else if kind.is_file()
            && self.rules.is_public(path)
            && within.is_none_or(|real| self.rules.allows_link(path, real))
        {
            self.file(path)
        } else {
            let name = path.to_string_lossy();
            if self.rules.page_stem(&name).is_none()
                && self.rules.page_stem(&name.to_lowercase()).is_some()
            {
                return Err(cannot("build", path, "a page's extension is in lower case")
                    .with_hint("rename it, or start its name with `_` if it is no page"));
            }
            Ok(())
        }
    }

    /// Adds a file as it is, private or not, or all the files below a folder that are no pages.
    fn copy(&mut self, path: &Path) -> Result<()> {
        let whole = self.site.root.join(path);
        if !path.components().all(|it| matches!(it, Component::Normal(_))) {
            return Err(cannot("copy", path, "it is not a path below the site's folder"));
        }
        let found = self.site.host.metadata(&whole).map_err(|error| unreadable(&whole, error))?;
        let is_page =
            |path: &Path| self.rules.is_page(path.to_string_lossy().to_lowercase().as_ref());
        if !found.is_folder {
            let name =
                path.to_str().ok_or_else(|| cannot("copy", path, "its name is not UTF-8"))?;
            if is_page(path) {
                return Err(cannot("copy", path, "it is the source of a page"));
            }
            if whole.canonicalize().is_ok_and(|real| self.site.host.is_database(&real)) {
                return Err(cannot("copy", path, "it is a database"));
            }
            self.scan.sources.push(Source { path: name.into(), page: None });
            return Ok(());
        }
        for name in self.site.host.list(&whole).map_err(|error| unreadable(&whole, error))? {
            let (below, whole) = (path.join(&name), whole.join(&name));
            let is_linked_folder = whole.is_symlink() && whole.is_dir();
            if !(is_page(&below) || is_linked_folder || self.site.leaves_out(&whole)) {
                self.copy(&below)?;
            }
        }
        Ok(())
    }

    /// Where an entry really is, and what. The host says whether a link may be followed.
    fn follow(&self, entry: &DirEntry) -> Result<(PathBuf, fs::FileType), HostError> {
        let (path, kind) = (entry.path(), entry.file_type()?);
        if !kind.is_symlink() {
            return Ok((path, kind));
        }
        self.site.host.metadata(&path)?;
        Ok((path.canonicalize()?, path.metadata()?.file_type()))
    }

    fn file(&mut self, path: &Path) -> Result<()> {
        let not_text = || cannot("build", self.site.root.join(path), "its name is not UTF-8");
        let path = path.to_str().ok_or_else(not_text)?;
        if self.rules.has_parameters(path) {
            self.scan.served_only.push(path.into());
            return Ok(());
        }
        let page = self.rules.is_page(path.as_ref()).then(|| self.rules.output_of(path));
        self.scan.sources.push(Source { path: path.into(), page });
        Ok(())
    }
}
