//! Finds the posts in a folder, and the files that belong to them.

use std::path::Path;

use mhtml_eval::{Call, Charge, Entries, Error, Result, Text};

use super::dates::split_name;
use super::parse::{PostOptions, holds_back_section};
use super::post::{EXTENSIONS, PostFile, PostPlace, has_extension, markdown_stem};
use crate::data::{failure, place};
use crate::shared::disk;

/// The extensions of the other formats in which Jekyll and Hugo take posts.
const OTHER_FORMATS: [&str; 7] = ["adoc", "asciidoc", "htm", "html", "org", "rst", "textile"];

/// Only a link that leads back up makes folders nest so deeply.
const DEEPEST: usize = 32;

pub(super) struct PostWalk<'a> {
    options: &'a PostOptions,
    pub(super) sources: Vec<PostFile>,
    charges: Vec<Charge>,
}

impl<'a> PostWalk<'a> {
    /// Finds the posts below `folder`, in order of name.
    pub(super) fn of(call: &mut Call<'_>, folder: &Path, options: &'a PostOptions) -> Result<Self> {
        let mut walk = Self { options, sources: Vec::new(), charges: Vec::new() };
        walk.folder(call, folder, 0, false, None)?;
        // Jekyll keeps them beside the posts.
        if options.shows_drafts && folder.ends_with("_posts") {
            let drafts = folder.with_file_name("_drafts");
            if disk::metadata(call, &drafts)?.is_some_and(|it| it.is_folder) {
                walk.folder(call, &drafts, 0, true, None)?;
            }
        }
        Ok(walk)
    }

    /// Reads one folder, and gives the files in it that belong to the `bundle` around it.
    fn folder(
        &mut self,
        call: &mut Call<'_>,
        folder: &Path,
        depth: usize,
        mut is_draft: bool,
        bundle: Option<&Path>,
    ) -> Result<Vec<String>> {
        let entries = self.entries(call, folder, depth)?;
        let files = || entries.iter().filter(|(_, it)| !it.is_folder).map(|(name, _)| name);
        for name in files().filter(|it| it.starts_with("_index.") && markdown_stem(it).is_some()) {
            is_draft |= holds_back_section(call, &folder.join(name), depth == 0, self.options)?;
        }
        if is_draft && !self.options.shows_drafts {
            return Ok(Vec::new());
        }
        let is_bundle = depth > 0 && files().any(|name| is_index(name));
        let bundle = if is_bundle { Some(folder) } else { bundle };
        let (mut assets, mut indexes) = (Vec::new(), Vec::new());
        for (name, metadata) in entries.iter() {
            let is_drafts = metadata.is_folder && name == "_drafts";
            // A Mac keeps the icon of a folder in `Icon\r`.
            if (name.starts_with(['.', '_']) && !is_drafts) || name.ends_with('\r') {
                continue;
            }
            let (path, is_dated) = (folder.join(name), || !split_name(name).0.is_empty());
            let place = match markdown_stem(name) {
                _ if metadata.is_folder => {
                    let bundle = bundle.filter(|_| !is_drafts);
                    let inner =
                        self.folder(call, &path, depth + 1, is_draft || is_drafts, bundle)?;
                    assets.extend(inner.iter().map(|inner| format!("{name}/{inner}")));
                    continue;
                }
                Some(_) if is_bundle && is_index(name) => PostPlace::Bundle,
                // Hugo publishes no other Markdown in a bundle, and Jekyll what has a date.
                Some(_) if bundle.is_some() && !is_dated() => continue,
                Some(_) if depth == 0 && !is_draft => PostPlace::Top,
                Some(_) => PostPlace::Below,
                None if bundle.is_some() => {
                    let is_page = is_bundle && name.eq_ignore_ascii_case("index.html");
                    assets.extend((!is_page && !is_source(name)).then(|| name.clone()));
                    continue;
                }
                None if !is_draft && is_dated() && has_extension(name, &OTHER_FORMATS) => {
                    return Err(call.traced(not_markdown(&path)));
                }
                None => continue,
            };
            indexes.extend((place == PostPlace::Bundle).then_some(self.sources.len()));
            self.sources.push(PostFile { path, place, is_draft, assets: Vec::new() });
        }
        for index in indexes {
            self.charges.push(Charge::of::<[String; 4]>(assets.len())?);
            self.sources[index].assets.clone_from(&assets);
        }
        Ok(if is_bundle { Vec::new() } else { assets })
    }

    fn entries(&mut self, call: &mut Call<'_>, folder: &Path, depth: usize) -> Result<Entries> {
        if depth > DEEPEST {
            return Err(failure(folder, &format!("folders nest more than {DEEPEST} levels deep")));
        }
        call.tick()?;
        let entries = disk::ordinary(call.host().files().entries(folder, false))?
            .map_err(|error| failure(folder, &error.to_string()).with_source(error))?;
        call.watch().pace(entries.len() * size_of::<PostFile>())?;
        self.charges.push(Charge::of::<[PostFile; 4]>(entries.len())?);
        Ok(entries)
    }
}

fn not_markdown(path: &Path) -> Error {
    Error::new("this is named as a post, but is not Markdown")
        .with_hint("convert it, or start its name with `_` to leave it out")
        .at(place(path, &Text::new(), 0))
}

/// Whether it is `index.md`, or a translation such as `index.fr.md`.
fn is_index(name: &str) -> bool {
    name.starts_with("index.") && markdown_stem(name).is_some()
}

/// Whether it is a page or a post, or an editor's copy of any file.
fn is_source(name: &str) -> bool {
    let is_of_source = |extension: &str| {
        EXTENSIONS
            .iter()
            .chain(&["mhtml", "rmd", "qmd"])
            .any(|it| it.eq_ignore_ascii_case(extension))
    };
    name.ends_with(['~', '#']) || name.split('.').skip(1).any(is_of_source)
}
