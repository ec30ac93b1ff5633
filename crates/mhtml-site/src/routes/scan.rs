//! Finds the files of a site.

use std::fs::{self, DirEntry};
use std::io;
use std::path::{Component, Path, PathBuf};

use mhtml_eval::{Error, Files, HostError, Result};
use mhtml_stdlib::web::FileRules;

use crate::configuration::Configuration;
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
#[derive(Debug, Clone)]
pub struct SourceFile {
    /// From the root.
    pub path: String,
    /// If it is a page, the path of its output.
    pub page: Option<String>,
}

impl SourceFile {
    /// The path of the output that is named after it.
    pub fn output(&self) -> &str {
        self.page.as_ref().unwrap_or(&self.path)
    }
}

/// What is below the root of a site. Each list is in the order of its paths.
#[derive(Debug, Default)]
pub struct Scan {
    /// The pages, and the files that are sent as they are.
    pub sources: Vec<SourceFile>,
    /// The files and folders that could not be looked at, or whose names are wrong.
    pub failures: Vec<(PathBuf, Error)>,
    /// The private files that a static host would read, such as `.nojekyll`.
    pub left_out: Vec<PathBuf>,
    /// The pages that have a parameter in their path.
    pub served_only: Vec<PathBuf>,
}

/// Makes a [`Scan`].
pub struct SiteScanner<'a> {
    configuration: &'a Configuration,
    output: Option<&'a Path>,
    finds_all: bool,
    before_listing: &'a dyn Fn(&Path),
    /// The real paths of the folders that are being read, so that a link to one of them ends.
    open: Vec<PathBuf>,
    scan: Scan,
}

impl<'a> SiteScanner<'a> {
    /// It leaves out the `output` folder, and finds only the pages unless it `finds_all`.
    pub fn new(
        configuration: &'a Configuration,
        output: Option<&'a Path>,
        finds_all: bool,
        before_listing: &'a dyn Fn(&Path),
    ) -> Self {
        let (open, scan) = Default::default();
        Self { configuration, output, finds_all, before_listing, open, scan }
    }

    /// The files and folders that are `copied` are found though their names are private.
    pub fn run(mut self, copied: &[PathBuf]) -> Scan {
        let root = self.configuration.website.root().to_owned();
        self.attempt("".as_ref(), |it| it.folder("".as_ref(), root));
        copied.iter().for_each(|path| self.attempt(path, |it| it.copy(path)));
        let Scan { sources, left_out, served_only, failures } = &mut self.scan;
        sources.sort_by(|a, b| a.path.cmp(&b.path));
        sources.dedup_by(|a, b| a.path == b.path);
        left_out.retain(|path| !copied.iter().any(|copied| path.starts_with(copied)));
        left_out.sort();
        served_only.sort();
        failures.sort_by(|a, b| a.0.cmp(&b.0));
        self.scan
    }

    fn attempt(&mut self, path: &Path, step: impl FnOnce(&mut Self) -> Result<()>) {
        step(self).unwrap_or_else(|error| self.scan.failures.push((path.into(), error)));
    }

    fn folder(&mut self, path: &Path, real: PathBuf) -> Result<()> {
        (self.before_listing)(&real);
        let entries = fs::read_dir(&real).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let entries = entries.map_err(|cause| unreadable(&real, cause))?;
        self.open.push(real);
        for entry in entries {
            let path = &path.join(entry.file_name());
            self.attempt(path, |it| it.entry(path, &entry));
        }
        self.open.pop();
        Ok(())
    }

    fn entry(&mut self, path: &Path, entry: &DirEntry) -> Result<()> {
        let rules = &self.configuration.rules.files;
        if HOST_FILES.iter().any(|name| entry.file_name() == *name) {
            self.scan.left_out.push(path.to_owned());
        }
        if FileRules::is_hidden(path) {
            return Ok(());
        }
        let (real, kind) = match self.follow(entry) {
            Err(HostError::Io(error)) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            found => found.map_err(|error| unreadable(&entry.path(), error))?,
        };
        // A link gives visitors nothing that they could not have under its real name.
        let within = real.strip_prefix(self.configuration.website.root()).ok();
        let is_wanted =
            kind.is_dir() || (kind.is_file() && (self.finds_all || rules.is_page(path)));
        let is_private = || self.leaves_out(&real) || within.is_some_and(FileRules::is_hidden);
        if !is_wanted || self.open.contains(&real) || is_private() {
            return Ok(());
        } else if kind.is_dir() {
            return self.folder(path, real);
        }
        let name = path.to_string_lossy();
        let refusal = |why| cannot(format_args!("build {name}"), why);
        if rules.page_stem(&name).is_none() && rules.page_stem(&name.to_lowercase()).is_some() {
            return Err(refusal("a page's extension is in lower case")
                .with_hint("rename it, or start its name with `_` if it is no page"));
        } else if !rules.is_public(path) || within.is_some_and(|it| !rules.allows_link(path, it)) {
            return Ok(());
        } else if rules.has_parameters(&name) {
            self.scan.served_only.push(path.into());
        } else {
            let page = rules.is_page(path).then(|| rules.output_of(&name));
            let path = path.to_str().ok_or_else(|| refusal("its name is not UTF-8"))?.into();
            self.scan.sources.push(SourceFile { path, page });
        }
        Ok(())
    }

    /// Adds a file as it is, private or not, or all the files below a folder that may be copied.
    fn copy(&mut self, path: &Path) -> Result<()> {
        let (whole, configuration) =
            (self.configuration.website.root.join(path), self.configuration);
        let refusal = |why| cannot(format_args!("copy {}", path.display()), why);
        if !path.components().all(|it| matches!(it, Component::Normal(_))) {
            return Err(refusal("it is not a path below the site's folder"));
        } else if !whole.is_dir() {
            configuration.check_copy(&whole)?;
            let path = path.to_str().ok_or_else(|| refusal("its name is not UTF-8"))?.into();
            self.scan.sources.push(SourceFile { path, page: None });
            return Ok(());
        }
        for name in &*configuration.disk.names(&whole).map_err(|error| unreadable(&whole, error))? {
            let is_page = configuration.rules.files.is_page(name.to_lowercase().as_ref());
            let whole = whole.join(name);
            if !((whole.is_symlink() && whole.is_dir()) || is_page || self.leaves_out(&whole)) {
                self.copy(&path.join(name))?;
            }
        }
        Ok(())
    }

    fn leaves_out(&self, real: &Path) -> bool {
        self.output.is_some_and(|it| real.starts_with(it))
            || self.configuration.website.is_secret(real)
    }

    /// Where an entry really is, and what. The host says whether a link may be followed.
    fn follow(&self, entry: &DirEntry) -> Result<(PathBuf, fs::FileType), HostError> {
        let (path, kind) = (entry.path(), entry.file_type()?);
        if !kind.is_symlink() || self.output == Some(&path) {
            return Ok((path, kind));
        }
        self.configuration.website.host.metadata(&path)?;
        Ok((path.canonicalize()?, path.metadata()?.file_type()))
    }
}
