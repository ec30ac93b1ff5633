//! Settles which source has a path that two would write, whichever of them ran first.

use std::collections::BTreeMap;

use mhtml_eval::{Error, Location, Result};
use mhtml_stdlib::web::Emission;

use super::scan::SourceFile;

/// A file of the published site, and where it comes from.
#[derive(Debug, Clone)]
pub struct OutputPath {
    /// From the top of the site, as `trees/oak.html`.
    pub path: String,
    /// If it is emitted, where its path is written.
    pub location: Option<Location>,
    /// If it is emitted, the post or the row that it is made from.
    pub origin: Option<String>,
}

impl OutputPath {
    /// One of which no more is known.
    pub fn new(path: &str) -> Self {
        Self { path: path.into(), location: None, origin: None }
    }

    pub(crate) fn of(Emission { path, location, origin, .. }: &Emission<'_, '_>) -> Self {
        Self { path: (*path).into(), location: location.clone(), origin: origin.clone() }
    }

    /// The error for a `source` that wants this path, when another has taken it as `first`.
    pub(crate) fn collision(&self, source: &str, (first_source, first): (&str, &Self)) -> Error {
        let name = |source: &str, output: &Self| match &output.origin {
            Some(origin) => format!("{source} for {origin}"),
            None => source.to_owned(),
        };
        let (path, one, other) = (&self.path, name(first_source, first), name(source, self));
        let error = match first.path == *path {
            true => {
                Error::new(format!("`{path}` would be written twice: by {one}, and by {other}"))
                    .with_hint(
                        "two records may have the same name or slug, or one may have a blank one",
                    )
            }
            false => Error::new(format!(
                "`{path}` from {other} and `{}` from {one} need one name for a file and a folder",
                first.path
            )),
        };
        error.at(self.location.clone())
    }
}

/// The paths that have been taken, each with its source.
#[derive(Debug)]
pub struct Claims(BTreeMap<String, (String, OutputPath)>);

impl Claims {
    /// Gives each source the path that is named after it, if that is free. A copied file comes before
    /// a page, as it does when served.
    pub fn new<'a>(sources: impl Iterator<Item = &'a SourceFile>) -> Self {
        let (mut claims, mut sources) = (Self(BTreeMap::new()), Vec::from_iter(sources));
        sources.sort_by_key(|it| it.page.is_some());
        sources.into_iter().for_each(|it| _ = claims.add(&it.path, &OutputPath::new(it.output())));
        claims
    }

    /// Gives a source all that it emits, or fails and gives it none of that. It also fails if the
    /// source did not get its own path.
    pub fn take<'a>(
        &mut self,
        source: &SourceFile,
        emitted: impl IntoIterator<Item = &'a OutputPath>,
    ) -> Result<()> {
        if self.rival(source.output()).is_none_or(|(owner, _)| owner != source.path) {
            self.add(&source.path, &OutputPath::new(source.output()))?;
        }
        let taken = emitted.into_iter().try_for_each(|output| self.add(&source.path, output));
        taken.inspect_err(|_| {
            self.0.retain(|path, it| it.0 != source.path || path == source.output())
        })
    }

    /// The source and the output that leave no room for `path`: one at that path, one where it needs a
    /// folder, or one that needs a folder there.
    pub fn rival(&self, path: &str) -> Option<(&str, &OutputPath)> {
        let mut above = path.match_indices('/').map(|(at, _)| &path[..at]).chain([path]);
        // `0` is the character after `/`.
        let below = || self.0.range(format!("{path}/")..format!("{path}0")).map(|it| it.1).next();
        above
            .find_map(|it| self.0.get(it))
            .or_else(below)
            .map(|(source, output)| (&**source, output))
    }

    fn add(&mut self, source: &str, output: &OutputPath) -> Result<()> {
        if let Some(first) = self.rival(&output.path) {
            return Err(output.collision(source, first));
        }
        self.0.insert(output.path.clone(), (source.into(), output.clone()));
        Ok(())
    }
}
