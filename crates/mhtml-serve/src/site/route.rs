//! From a URL's path to a file.

use std::fs::{self, Metadata};
use std::path::PathBuf;

use mhtml_eval::is_space;
use mhtml_host::{FileId, Stamp};
use percent_encoding::percent_decode_str;

use super::Site;
use super::rules::Rules;

/// What a name without a dot is tried with, in order.
const IMPLIED_EXTENSIONS: [&str; 6] = [".html", ".mhtml", ".jpeg", ".jpg", ".gif", ""];

/// The file that a URL leads to.
#[derive(Debug)]
pub(super) struct Route {
    /// Its web path, which starts with `/`.
    pub(super) path: String,
    pub(super) stamp: Stamp,
    pub(super) path_info: String,
    /// Whether the URL is a folder's without the final `/`, from which relative links would go wrong.
    pub(super) lacks_slash: bool,
}

/// Finds files in one site.
#[derive(Clone, Copy)]
pub(super) struct Finder<'a> {
    pub(super) site: &'a Site,
    pub(super) rules: &'a Rules,
}

impl Finder<'_> {
    /// The public file that `url_path` means. Links have yet to be [checked](Self::real_path).
    pub(super) fn find(self, url_path: &str) -> Option<Route> {
        let path = resolved(url_path);
        let route = match self.page_length(&path) {
            Some(length) => {
                let (page, path_info) = path.split_at(length);
                Route { path_info: path_info.to_owned(), ..self.file(page.to_owned())? }
            }
            None if url_path.ends_with('/') => self.default_file(&path)?,
            None if self.is_folder(&path) => {
                Route { lacks_slash: true, ..self.default_file(&path)? }
            }
            None => self.named_file(path)?,
        };
        self.rules.files.is_public(route.path.as_ref()).then_some(route)
    }

    /// For a URL that leads to no file: the path at which a page may emit one, and the default pages
    /// of the folders above that, nearest first.
    pub(super) fn emitters(self, url_path: &str) -> (String, Vec<Route>) {
        let mut path = resolved(url_path);
        match path.rsplit('/').next() {
            Some("") => path += "index.html",
            Some(name) if !name.contains('.') => path += ".html",
            _ => {}
        }
        let files = &self.rules.files;
        let folders = path.match_indices('/').map(|(at, _)| &path[..at]);
        let folders = folders.take_while(|folder| self.is_folder(folder));
        let mut pages = Vec::from_iter(folders.filter_map(|folder| self.default_file(folder)));
        pages.retain(|page| files.is_page(page.path.as_ref()) && files.is_public(path.as_ref()));
        pages.reverse();
        (path, pages)
    }

    /// Where the file really is, unless a link leads out of the root or to what must not be sent.
    pub(super) fn real_path(self, route: &Route) -> Option<PathBuf> {
        let real = self.on_disk(&route.path).canonicalize().ok()?;
        let within = real.strip_prefix(&self.site.root).ok()?;
        let config = self.site.options.config.as_ref().and_then(FileId::at);
        let is_config = config.is_some() && config == FileId::at(&real);
        (!is_config && self.rules.files.allows_link(route.path.as_ref(), within)).then_some(real)
    }

    /// The length of `path` up to the end of the first component that names a page.
    fn page_length(self, path: &str) -> Option<usize> {
        let mut ends = path.match_indices('/').map(|(at, _)| at).chain([path.len()]);
        ends.find(|&end| self.rules.files.page_stem(&path[..end]).is_some())
    }

    fn default_file(self, folder: &str) -> Option<Route> {
        let folder = folder.trim_end_matches('/');
        self.rules.default_files.iter().find_map(|name| self.file(format!("{folder}/{name}")))
    }

    fn named_file(self, path: String) -> Option<Route> {
        if !path.rsplit('/').next()?.contains('.') {
            return IMPLIED_EXTENSIONS.iter().find_map(|it| self.file(format!("{path}{it}")));
        }
        let page = path.strip_suffix(".html").map(|stem| format!("{stem}.mhtml"));
        self.file(path).or_else(|| self.file(page?))
    }

    fn file(self, path: String) -> Option<Route> {
        let stamp = Stamp::of(&self.metadata(&path).filter(Metadata::is_file)?);
        Some(Route { path, stamp, path_info: String::new(), lacks_slash: false })
    }

    fn is_folder(self, path: &str) -> bool {
        self.metadata(path).is_some_and(|it| it.is_dir())
    }

    fn metadata(self, path: &str) -> Option<Metadata> {
        fs::metadata(self.on_disk(path)).ok()
    }

    pub(super) fn on_disk(self, path: &str) -> PathBuf {
        self.site.root.join(path.trim_start_matches('/'))
    }
}

/// The decoded path from `/`, without `.`, `..` and empty components. A final `/` stays.
fn resolved(url_path: &str) -> String {
    let path = percent_decode_str(url_path).decode_utf8_lossy();
    let path = path.trim_matches(is_space);
    let mut resolved = String::with_capacity(path.len() + 1);
    for component in path.split('/') {
        match component {
            "" | "." => {}
            ".." => resolved.truncate(resolved.rfind('/').unwrap_or(0)),
            name => resolved.extend(["/", name]),
        }
    }
    if resolved.is_empty() || path.ends_with('/') {
        resolved.push('/');
    }
    resolved
}
