//! What a file's name says of it, whether the site is served or built.

use std::path::{Component, Path};

use mhtml_eval::{Call, Escape, Package, Result, Text};

use super::media;
use crate::shared::route;

const USUAL_EXTENSION: &str = ".mhtml";

/// Where an authority looks for proof that a site is whose it claims to be. The names there are
/// random, and so may start with `_`.
const CHALLENGES: &str = ".well-known/acme-challenge";

/// The type that makes an extension a page's.
const PAGE_TYPE: &str = "metahtml/interpreted";

/// Which files of a site are pages, and which are private. Paths are relative to the site's root.
///
/// ```
/// let rules = mhtml_stdlib::web::FileRules::default();
/// assert!(rules.is_page("shop/cart.mhtml".as_ref()));
/// assert!(rules.is_public(".well-known/security.txt".as_ref()));
/// assert!(!rules.is_public("_parts/logo.svg".as_ref()));
/// assert!(!rules.is_public("cart.MHTML.bak".as_ref()));
/// ```
#[derive(Debug, Clone)]
pub struct FileRules {
    /// With their dots.
    page_extensions: Vec<String>,
    /// Whether a name without an extension is a page's.
    bare_is_page: bool,
}

impl Default for FileRules {
    fn default() -> Self {
        Self { page_extensions: vec![USUAL_EXTENSION.into()], bare_is_page: false }
    }
}

impl FileRules {
    /// The rules that `mhtml::metahtml-extensions` and the package `mime-type` make. This fails
    /// only at the memory limit.
    pub fn of(call: &mut Call<'_>) -> Result<Self> {
        let mut listed = Vec::new();
        for extension in call.array(var!("mhtml::metahtml-extensions"))?.iter() {
            if !extension.is_blank() {
                listed.push(format!(".{}", extension.text()?.trim().trim_start_matches('.')));
            }
        }
        let mut rules = Self::default();
        if !listed.is_empty() {
            rules.page_extensions = listed;
        }
        for (extension, types) in call.variables(&Package::named("mime-type"))? {
            if types.elements().element(0).into_text()?.trim().eq_ignore_ascii_case(PAGE_TYPE) {
                match extension.to_lowercase() {
                    extension if extension == ".default" => rules.bare_is_page = true,
                    extension => rules.page_extensions.push(extension),
                }
            }
        }
        Ok(rules)
    }

    /// `path` without its extension, if that is a page's.
    pub fn page_stem<'a>(&self, path: &'a str) -> Option<&'a str> {
        self.page_extensions.iter().find_map(|extension| path.strip_suffix(extension.as_str()))
    }

    /// The path of the file that the page at `path` makes: `about.html` for `about.mhtml`, but
    /// `feed.xml` for `feed.xml.mhtml`.
    pub fn output_of(&self, path: &str) -> String {
        let stem = self.page_stem(path).unwrap_or(path);
        if media::of_file(stem).is_some() { stem.to_owned() } else { format!("{stem}.html") }
    }

    /// The paths of the pages that would make the file at `output`.
    pub fn sources_of(&self, output: &str) -> Vec<String> {
        let endings =
            self.page_extensions.iter().map(String::as_str).chain(self.bare_is_page.then_some(""));
        let paths =
            endings.map(|ending| [output.strip_suffix(".html").unwrap_or(output), ending].concat());
        paths.filter(|it| self.is_page(it.as_ref()) && self.output_of(it) == output).collect()
    }

    /// If a file or folder of this name stands for any part of a URL, the name of that parameter and
    /// the extensions after it.
    ///
    /// ```
    /// use mhtml_stdlib::web::FileRules;
    ///
    /// assert_eq!(FileRules::parameter("[id].json.mhtml"), Some(("id", ".json.mhtml")));
    /// assert_eq!(FileRules::parameter("[old] notes.mhtml"), None);
    /// ```
    pub fn parameter(name: &str) -> Option<(&str, &str)> {
        route::parameter(name)
    }

    /// Whether `path` is that of a page which needs a request to fill in a [parameter](Self::parameter).
    pub fn has_parameters(&self, path: &str) -> bool {
        let (folders, name) = path.rsplit_once('/').unwrap_or(("", path));
        let is_parameter = |name| route::parameter(name).is_some_and(|(_, rest)| rest.is_empty());
        self.is_page(path.as_ref())
            && (route::parameter(name).is_some() || folders.split('/').any(is_parameter))
    }

    /// How data is written in a file of this name.
    pub fn escape_in(path: &str) -> Escape {
        media::escape_in(path, &Text::new())
    }

    /// Whether the file is evaluated, rather than sent as it is.
    pub fn is_page(&self, path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        self.page_stem(&name).is_some() || (self.bare_is_page && !name.contains('.'))
    }

    /// Whether visitors may have the file, evaluated or as it is.
    ///
    /// They may not if a component starts with `_` or `.`, other than `.well-known`, nor if it is
    /// no page but has a page's extension in its name, as an editor's backup of a page does.
    pub fn is_public(&self, path: &Path) -> bool {
        let looks_like_source = || {
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            // Even if the usual extension is not run, its files are somebody's source.
            name.contains(USUAL_EXTENSION)
                || self.page_extensions.iter().any(|it| name.contains(&it.to_lowercase()))
        };
        !Self::is_hidden(path) && (self.is_page(path) || !looks_like_source())
    }

    /// Whether visitors may have the file at `real` under the name `link`.
    pub fn allows_link(&self, link: &Path, real: &Path) -> bool {
        self.is_public(real) && (self.is_page(link) || !self.is_page(real))
    }

    /// Whether a file or folder is private under any rules, with all that is in it.
    pub fn is_hidden(path: &Path) -> bool {
        let is_challenge = path.parent().is_some_and(|it| it.ends_with(CHALLENGES))
            && path.file_name().is_some_and(|name| !name.as_encoded_bytes().contains(&b'.'));
        let path = path.parent().filter(|_| is_challenge).unwrap_or(path);
        path.components().any(|component| match component {
            Component::Normal(name) => {
                matches!(name.as_encoded_bytes(), [b'_' | b'.', ..]) && name != ".well-known"
            }
            _ => false,
        })
    }
}
