//! Files and folders such as `[id]`, which answer for any name that nothing else has.

use mhtml_eval::{HostError, Result};
use mhtml_stdlib::web::FileRules;
use percent_encoding::percent_decode_str;

use super::router::{Route, Router};

impl Router<'_> {
    /// As [`find`](Self::find), by way of at least one parameter.
    pub(crate) fn find_with_parameters(self, url_path: &str) -> Result<Option<Route>> {
        // A parameter is text, so other bytes would reach the page changed.
        let path =
            self.web_path(url_path).filter(|_| percent_decode_str(url_path).decode_utf8().is_ok());
        path.map_or(Ok(None), |path| self.below("", &path[1..]))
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
        for pattern in &self.patterns(folder)? {
            let Some((parameter, extensions)) = FileRules::parameter(pattern) else { continue };
            let path = format!("{folder}/{pattern}");
            let (route, value) = match self.rules().files.page_stem(extensions) {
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

    /// The names that may have a parameter. `[id].json.mhtml` comes before `[id].mhtml`, and a folder last.
    fn patterns(self, folder: &str) -> Result<Vec<String>> {
        let names = match self.0.disk.names(&self.on_disk(folder)) {
            Err(HostError::Stopped(error)) => return Err(error),
            // A folder may let its files be read, and not be listed.
            names => names.unwrap_or_default(),
        };
        let from = &names[names.partition_point(|it| it.as_str() < "[")..];
        let mut patterns =
            Vec::from_iter(from.iter().take_while(|it| it.starts_with('[')).cloned());
        patterns.sort_by_key(|name| std::cmp::Reverse(name.matches('.').count()));
        Ok(patterns)
    }
}
