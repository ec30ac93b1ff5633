//! Follows includes.

use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, OnceLock};

use mhtml_eval::Error;

use super::words::{Arguments, place};
use super::{Context, Level, Walk, is_constant, warning};
use crate::catalogue::Builtin;
use crate::facts::{DataSource, ValueSource};
use crate::passage::Passage;
use crate::standard::{LIBRARY_FOLDERS, LIBRARY_REACH};

/// What the name of a library is tried with.
const ENDINGS: [&str; 3] = ["", ".mhtml", ".src"];

/// For an extension, a tag of a section that such a data file needs. Front matter is mostly YAML.
const READERS: [(&str, &str); 6] = [
    ("markdown", "markdown"),
    ("markdown", "parse-yaml"),
    ("md", "markdown"),
    ("md", "parse-yaml"),
    ("yaml", "parse-yaml"),
    ("yml", "parse-yaml"),
];

/// How a file is looked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Search {
    WebPath,
    Library,
    PlainPath,
}

impl Walk<'_> {
    pub(super) fn load(&mut self, search: Search, arguments: &Arguments<'_>, context: Context) {
        let Some(word) = arguments.positional.first() else { return };
        let is_verbatim = arguments.has("verbatim") || arguments.has("data");
        if !is_constant(&word.text, context) {
            if !is_verbatim {
                self.may_define_more = true;
                self.doubt("the name of this file", place(word));
            }
            return;
        }
        let has_fallback = ["alt", "alternate", "contents"].iter().any(|name| arguments.has(name))
            || self.tested_names.contains(&word.text.to_lowercase())
            || (search == Search::PlainPath && arguments.positional.len() > 1);
        let candidates = self.candidates(search, word.text.trim(), word.path, context);
        let libraries = self.libraries(search, word.text.trim());
        let context = if is_verbatim { context.quietly() } else { context };
        let is_copied = arguments.has("data") || (is_verbatim && context.is_top);
        let paths = [&candidates[..], &libraries].concat();
        self.outline.path(place(word), &paths);
        let entered = self.enter(&paths, is_copied, context);
        self.may_define_more |= entered.is_err() && !is_verbatim;
        match entered {
            Ok(()) => {}
            Err(_) if self.moves_search => self.doubt("the folder of this file", place(word)),
            Err(None) if has_fallback => {}
            Err(None) if search == Search::Library && self.is_built_in(word.text.trim()) => {}
            Err(cause) => {
                let finding = unreadable(word, cause, &candidates);
                self.add_doubt(finding.clone());
                self.find(
                    Context { is_quiet: context.is_quiet && !is_verbatim, ..context },
                    finding,
                );
            }
        }
    }

    /// Whether `library` is the one of 6.11 whose tags are those of the section `sessions`.
    fn is_built_in(&self, library: &str) -> bool {
        matches!(library, "session" | "session.mhtml")
            && self.checker.catalogue.section("session::initialize").is_some()
    }

    /// A data file holds no tags, so all that matters is that it is there, and what reads it.
    pub(super) fn load_data(&mut self, arguments: &Arguments<'_>, context: Context) {
        let word = arguments.positional.first();
        let Some(word) = word.filter(|it| is_constant(&it.text, context)) else { return };
        let candidates = self.candidates(Search::WebPath, word.text.trim(), word.path, context);
        self.outline.path(place(word), &candidates);
        let folder = candidates.iter().find_map(|path| self.checker.extensions_in(path));
        let is_missing =
            folder.is_none() && candidates.iter().all(|it| self.checker.is_missing(it));
        if is_missing && !self.moves_search {
            self.find(context, unreadable(word, None, &candidates));
        }
        let own = || word.text.trim().rsplit('.').take(1).map(String::from).collect();
        let extensions = folder.unwrap_or_else(own);
        let readers = READERS.iter().filter(|(extension, _)| {
            extensions.iter().any(|it| it.eq_ignore_ascii_case(extension))
        });
        let sections = readers.filter_map(|(_, tag)| self.checker.catalogue.section(tag));
        self.report.sections.extend(sections);
    }

    /// The value of the data file that a call loads, if all that it is given but the variable is constant.
    pub(super) fn data(
        &mut self,
        builtin: &Builtin,
        arguments: &Arguments<'_>,
        context: Context,
    ) -> ValueSource {
        let constant =
            |it: &Passage<'_>| is_constant(&it.text, context).then(|| it.text.to_string());
        let source = || {
            let word = arguments.positional.first().filter(|_| !self.moves_search)?;
            let mut candidates =
                self.candidates(Search::WebPath, constant(word)?.trim(), word.path, context);
            candidates.dedup();
            let is_only = candidates.len() == 1;
            let path = candidates.into_iter().find(|it| is_only || !self.checker.is_missing(it))?;
            let keywords = arguments
                .keywords
                .iter()
                .map(|(name, value)| Some((constant(name)?, constant(value)?)));
            Some(DataSource {
                tag: builtin.tag.name(),
                path,
                keywords: keywords.collect::<Option<_>>()?,
                loaded: OnceLock::new(),
            })
        };
        source().map_or(ValueSource::Unknown, |it| ValueSource::Data(Arc::new(it)))
    }

    /// Reads the first of `candidates` that exists. The error is `None` if none does.
    fn enter(
        &mut self,
        candidates: &[PathBuf],
        is_copied: bool,
        context: Context,
    ) -> Result<(), Option<Error>> {
        for path in candidates {
            if self.entered.contains(path) {
                self.facts.file(path, context.scope);
                return Ok(());
            }
            let page = match self.checker.read_page(path) {
                Ok(page) => page,
                Err(error) if error.is_not_found() => continue,
                Err(error) => return Err(Some(error.into())),
            };
            if !context.is_quiet {
                self.report.included.insert(path.clone());
            }
            if !is_copied {
                self.entered.insert(path.clone());
                let passage = Passage::file(&page, path);
                let scope = self.facts.file(path, context.scope);
                let inner = Context { scope, is_in_function: false, ..context.inside(Level::File) };
                // Each file says for itself whether its lines are tidy.
                let is_tidy = std::mem::take(&mut self.lines.is_tidy);
                self.text(&passage, passage.whole(), inner);
                self.lines.is_tidy = is_tidy;
            }
            return Ok(());
        }
        Err(None)
    }

    /// The further paths that `name` may stand for if it is a library, and the page is a site's.
    fn libraries(&self, search: Search, name: &str) -> Vec<PathBuf> {
        if search != Search::Library || name.starts_with('/') || self.checker.is_for_templates {
            return Vec::new();
        }
        let above = folder(self.page).ancestors().take(1 + LIBRARY_REACH);
        let above = above.filter(|it| it.starts_with(self.root));
        let folders = above.flat_map(|above| LIBRARY_FOLDERS.map(|it| above.join(it)));
        let files =
            |it: PathBuf| ENDINGS.map(|end| resolve(self.root, &it, &format!("{name}{end}")));
        folders.flat_map(files).collect()
    }

    /// The paths that `name` may stand for in the file `includer`, the likeliest first.
    fn candidates(
        &self,
        search: Search,
        name: &str,
        includer: &Path,
        context: Context,
    ) -> Vec<PathBuf> {
        let page =
            Some(folder(self.page)).filter(|it| it.starts_with(self.root)).unwrap_or(self.root);
        let here = if includer == self.page { page } else { folder(includer) };
        let roots = || page.ancestors().filter(|it| it.starts_with(self.root));
        let folders: Vec<_> = match search {
            Search::PlainPath => return vec![page.join(name), name.into()],
            _ if self.checker.is_for_templates => {
                vec![if name.starts_with('/') { self.root } else { here }]
            }
            _ if name.starts_with('/') => roots().collect::<Vec<_>>().into_iter().rev().collect(),
            Search::Library => vec![page],
            // A body uses the folder that is current where it is called.
            Search::WebPath if context.is_deferred => vec![page, here],
            Search::WebPath => vec![here],
        };
        let is_stem =
            search == Search::Library && !name.rsplit('/').take(1).any(|it| it.contains('.'));
        let endings: &[_] = if is_stem { &ENDINGS } else { &[""] };
        let paths = folders.into_iter().flat_map(|folder| {
            let top = if name.starts_with('/') { folder } else { self.root };
            endings.iter().map(move |ending| resolve(top, folder, &format!("{name}{ending}")))
        });
        paths.collect()
    }
}

fn folder(file: &Path) -> &Path {
    file.parent().unwrap_or(file)
}

/// Follows a web path from `folder`, as text, and never above `top`.
fn resolve(top: &Path, folder: &Path, web_path: &str) -> PathBuf {
    let mut path = folder.to_owned();
    for component in Path::new(web_path).components() {
        match component {
            Component::Normal(name) => path.push(name),
            Component::ParentDir if path != top => {
                path.pop();
            }
            _ => {}
        }
    }
    path
}

fn unreadable(word: &Passage<'_>, cause: Option<Error>, candidates: &[PathBuf]) -> Error {
    let name = word.text.trim();
    if let Some(cause) = cause {
        return warning(format!("cannot read `{name}`"), place(word)).with_hint(cause.message());
    }
    let tried: Vec<_> = candidates.iter().map(|path| path.display().to_string()).collect();
    warning(format!("cannot find the file `{name}`"), place(word))
        .with_hint(format!("there is no {}", tried.join(" or ")))
}
