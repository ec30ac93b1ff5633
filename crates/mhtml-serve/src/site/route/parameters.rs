//! Files and folders such as `[id]`, which answer for any name that nothing else has.

use std::collections::HashMap;
use std::fs;
use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use mhtml_eval::Result;
use mhtml_host::Stamp;
use mhtml_stdlib::web::FileRules;
use percent_encoding::percent_decode_str;

use super::{Finder, Route, found};

/// How many folders are remembered. Past this the store starts afresh.
const MOST_FOLDERS: usize = 4096;

type Names = Arc<[String]>;

/// The names with a parameter in each folder, so that a large one is not listed for each request.
#[derive(Default)]
pub(in crate::site) struct Patterns(Mutex<HashMap<String, (Stamp, Names)>>);

impl Patterns {
    fn store(&self) -> MutexGuard<'_, HashMap<String, (Stamp, Names)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Finder<'_> {
    /// As [`find`](Self::find), by way of at least one parameter.
    pub(in crate::site) fn find_with_parameters(self, url_path: &str) -> Result<Option<Route>> {
        // A parameter is text, so other bytes would reach the page changed.
        let path =
            self.web_path(url_path).filter(|_| percent_decode_str(url_path).decode_utf8().is_ok());
        path.map_or(Ok(None), |path| self.below("", &path[1..]))
    }

    /// Whether `path` spells out the name of a page that has a parameter.
    pub(super) fn names_parameter(self, path: &str) -> Result<bool> {
        let route = self.at(path.into(), false)?;
        Ok(route.is_some_and(|it| self.rules.files.has_parameters(&it.path)))
    }

    /// What `rest` leads to from `folder`. A real name comes before a parameter.
    fn below(self, folder: &str, rest: &str) -> Result<Option<Route>> {
        let (name, after) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        if name.is_empty() {
            return Ok(None);
        }
        if FileRules::parameter(name).is_none()
            && let Some(route) = self.inside(&format!("{folder}/{name}"), after)?
        {
            return Ok(Some(route));
        }
        for pattern in &*self.patterns(folder)? {
            let Some((parameter, extensions)) = FileRules::parameter(pattern) else { continue };
            let path = format!("{folder}/{pattern}");
            let (route, value) = match self.rules.files.page_stem(extensions) {
                Some(ending) if after.is_empty() => match name.strip_suffix(ending) {
                    None | Some("") => continue,
                    Some(value) => (self.at(path, false)?, value),
                },
                None if extensions.is_empty() && self.is_folder(&path)? => {
                    match self.at(format!("{path}{after}"), after.ends_with('/'))? {
                        None => (self.inside(&path, after)?, name),
                        route => (route, name),
                    }
                }
                _ => continue,
            };
            if let Some(mut route) = route {
                route.parameters.insert(0, (parameter.into(), value.into()));
                return Ok(Some(route));
            }
        }
        Ok(None)
    }

    fn inside(self, folder: &str, after: &str) -> Result<Option<Route>> {
        match after.strip_prefix('/') {
            Some(rest) if !FileRules::is_hidden(folder.as_ref()) && self.is_folder(folder)? => {
                self.below(folder, rest)
            }
            _ => Ok(None),
        }
    }

    fn patterns(self, folder: &str) -> Result<Names> {
        let (path, time) = (self.on_disk(folder), SystemTime::now());
        let Some(stamp) = Stamp::at(&path) else { return Ok(Names::default()) };
        let patterns = &self.site.patterns;
        if let Some((_, names)) = patterns.store().get(folder).filter(|it| it.0 == stamp) {
            return Ok(names.clone());
        }
        let names = Names::from(found(&path, listed(&path))?.unwrap_or_default());
        if stamp.was_settled_at(time) {
            let mut store = patterns.store();
            if store.len() == MOST_FOLDERS {
                store.clear();
            }
            store.insert(folder.into(), (stamp, names.clone()));
        }
        Ok(names)
    }
}

/// The names with a parameter. `[id].json.mhtml` comes before `[id].mhtml`, and a folder last.
fn listed(folder: &Path) -> io::Result<Vec<String>> {
    let entries = match fs::read_dir(folder) {
        // A folder may let its files be read, and not be listed.
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => return Ok(Vec::new()),
        entries => entries?,
    };
    let mut names = Vec::new();
    for entry in entries {
        let name = entry?.file_name().into_string().ok();
        names.extend(name.filter(|name| FileRules::parameter(name).is_some()));
    }
    names.sort_by_cached_key(|name| (std::cmp::Reverse(name.matches('.').count()), name.clone()));
    Ok(names)
}
