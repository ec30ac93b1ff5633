//! From a URL's path to a file.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

use mhtml_eval::{Result, is_space};
use mhtml_host::Stamp;
use mhtml_stdlib::web::FileRules;
use percent_encoding::percent_decode_str;

use crate::configuration::Configuration;
use crate::failure::unreadable;
use crate::rules::Rules;

/// What a name without a dot is tried with, in order.
const IMPLIED_EXTENSIONS: [&str; 6] = [".html", ".mhtml", ".jpeg", ".jpg", ".gif", ""];

/// The file that a URL leads to.
#[derive(Debug)]
pub(crate) struct Route {
    /// Its web path, which starts with `/`.
    pub(crate) path: String,
    pub(crate) stamp: Stamp,
    pub(crate) path_info: String,
    /// Whether the URL is a folder's without the final `/`, from which relative links would go wrong.
    pub(crate) lacks_slash: bool,
    /// Each `[name]` in the path, with the part of the URL that it stands for.
    pub(crate) parameters: Vec<(String, String)>,
}

/// What answers for a URL that leads nowhere, unless the site has a handler.
const NOT_FOUND_PAGE: &str = "/404.mhtml";

/// Finds files in one site.
#[derive(Clone, Copy)]
pub(crate) struct Router<'a>(pub(crate) &'a Configuration);

impl<'a> Router<'a> {
    pub(crate) fn rules(self) -> &'a Rules {
        &self.0.rules
    }

    /// The public file that `url_path` means. Links have yet to be [checked](Self::real_path).
    pub(crate) fn find(self, url_path: &str) -> Result<Option<Route>> {
        let Some(path) = self.web_path(url_path) else { return Ok(None) };
        // `/shops/[id]` names no file, but gives `[id]` as a parameter.
        let may_name_one = path.contains('[');
        let route = self.at(path, url_path.ends_with('/'))?;
        Ok(route.filter(|it| !(may_name_one && self.rules().files.has_parameters(&it.path))))
    }

    /// The public file at a web path, which may be asked for `as_folder`.
    pub(super) fn at(self, path: String, as_folder: bool) -> Result<Option<Route>> {
        let route = match self.page_in(&path)? {
            Some(page) => Some(Route { path_info: path[page.path.len()..].into(), ..page }),
            None if (as_folder && path == "/") || self.is_folder(&path)? => {
                self.default_file(&path)?.map(|it| Route { lacks_slash: !as_folder, ..it })
            }
            None if as_folder => None,
            None => self.named_file(path)?,
        };
        Ok(route.filter(|route| self.rules().files.is_public(route.path.as_ref())))
    }

    /// The path of a URL from the site's root, unless it is not below that.
    pub(crate) fn web_path(self, url_path: &str) -> Option<String> {
        let mut path = resolved(url_path);
        let is_below = path.strip_prefix(&self.rules().base_path)?.starts_with('/');
        path.drain(..self.rules().base_path.len());
        is_below.then_some(path)
    }

    /// Whether a URL is the host's root or the site's without its `/`, while the site has a path.
    pub(crate) fn is_near_root(self, url_path: &str) -> bool {
        let base = &self.rules().base_path;
        !base.is_empty() && (url_path == "/" || resolved(url_path) == *base)
    }

    pub(crate) fn not_found_page(self) -> Result<Option<Route>> {
        let route = self.file(NOT_FOUND_PAGE.into())?;
        Ok(route.filter(|it| self.rules().files.is_page(it.path.as_ref())))
    }

    /// The web path of a URL, and the paths at which a build might write a file for it, the best first.
    pub(crate) fn output_paths(self, url_path: &str) -> Option<(String, Vec<String>)> {
        let path = self.web_path(url_path)?;
        let endings: &[_] = match path.rsplit('/').next()? {
            "" => &["index.html"],
            name if name.contains('.') => &["", "/index.html"],
            _ => &[".html", "", "/index.html"],
        };
        let paths = Vec::from_iter(endings.iter().map(|ending| [&path[1..], ending].concat()));
        self.rules().files.is_public(paths[0].as_ref()).then_some((path, paths))
    }

    /// Where the file really is, unless a link leads out of the root or to what must not be sent.
    pub(crate) fn real_path(self, route: &Route) -> Result<Option<PathBuf>> {
        let path = self.on_disk(&route.path);
        Ok(found(&path, path.canonicalize())?.filter(|real| {
            let is_allowed = |within| self.rules().files.allows_link(route.path.as_ref(), within);
            real.strip_prefix(self.0.website.root()).is_ok_and(is_allowed)
                && !self.0.website.is_secret(real)
        }))
    }

    /// The page that `path` starts with, if it spells out the name of one.
    fn page_in(self, path: &str) -> Result<Option<Route>> {
        let starts = path.match_indices('/').map(|(at, _)| &path[..at]).chain([path]);
        self.first(starts.filter(|it| self.rules().files.page_stem(it).is_some()).map(Into::into))
    }

    fn default_file(self, folder: &str) -> Result<Option<Route>> {
        let folder = folder.trim_end_matches('/');
        let named =
            self.first(self.rules().default_files.iter().map(|name| format!("{folder}/{name}")))?;
        named.map_or_else(|| self.named_file(format!("{folder}/index.html")), |it| Ok(Some(it)))
    }

    fn named_file(self, path: String) -> Result<Option<Route>> {
        if path.rsplit('/').next().is_some_and(|name| !name.contains('.')) {
            return self.first(IMPLIED_EXTENSIONS.iter().map(|it| format!("{path}{it}")));
        }
        let pages = std::iter::once_with(|| self.rules().files.sources_of(&path)).flatten();
        self.first(std::iter::once(path.clone()).chain(pages))
    }

    fn first(self, mut paths: impl Iterator<Item = String>) -> Result<Option<Route>> {
        paths.find_map(|path| self.file(path).transpose()).transpose()
    }

    pub(crate) fn file(self, path: String) -> Result<Option<Route>> {
        let stamp = self.metadata(&path)?.filter(Metadata::is_file).as_ref().map(Stamp::of);
        let (path_info, parameters) = Default::default();
        Ok(stamp.map(|stamp| Route { path, stamp, path_info, lacks_slash: false, parameters }))
    }

    pub(super) fn is_folder(self, path: &str) -> Result<bool> {
        Ok(self.metadata(path)?.is_some_and(|it| it.is_dir()))
    }

    /// A private file is not there for a visitor, even if the server may not look at it.
    fn metadata(self, path: &str) -> Result<Option<Metadata>> {
        let on_disk = self.on_disk(path);
        found(&on_disk, fs::metadata(&on_disk)).or_else(|error| {
            if FileRules::is_hidden(path.as_ref()) { Ok(None) } else { Err(error) }
        })
    }

    pub(crate) fn on_disk(self, path: &str) -> PathBuf {
        self.0.disk.path(path.trim_start_matches('/'))
    }
}

/// What was found at `path`, or nothing if there is no such file.
fn found<T>(path: &Path, result: io::Result<T>) -> Result<Option<T>> {
    match result.map_err(|cause| mhtml_host::failure("read", path, cause)) {
        Err(cause) if cause.is_not_found() => Ok(None),
        result => result.map(Some).map_err(|cause| unreadable(path, cause)),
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
