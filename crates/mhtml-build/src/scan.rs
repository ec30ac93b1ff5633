//! Finds the files of a site.

use std::fs::{self, DirEntry};
use std::io;
use std::path::{Path, PathBuf};

use mhtml_eval::{Error, Host, HostError, Result};
use mhtml_stdlib::web::FileRules;

use crate::Site;
use crate::failure::{cannot, unreadable};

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
    /// The files and folders that could not be looked at.
    pub(crate) failures: Vec<(PathBuf, Error)>,
}

impl Scan {
    pub(crate) fn of(site: &Site, rules: &FileRules) -> Self {
        let mut scanner = Scanner { site, rules, open: Vec::new(), scan: Self::default() };
        if let Err(error) = scanner.folder("".as_ref(), site.root.to_path_buf()) {
            scanner.scan.failures.push((PathBuf::new(), error));
        }
        scanner.scan.sources.sort_unstable_by(|a, b| a.path.cmp(&b.path));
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
            Ok(())
        }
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
        let stem = self.rules.page_stem(path).unwrap_or(path);
        let page = self.rules.is_page(path.as_ref()).then(|| format!("{stem}.html"));
        self.scan.sources.push(Source { path: path.into(), page });
        Ok(())
    }
}
