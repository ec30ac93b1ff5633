//! A post, and its file.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use mhtml_eval::{Record, Text, Value};

/// Those that Jekyll or Hugo takes for Markdown.
pub(super) const EXTENSIONS: [&str; 6] = ["md", "markdown", "mdown", "mkd", "mkdn", "mkdown"];

/// A post that is shown.
pub(super) struct Post<'a> {
    pub(super) source: &'a PostFile,
    pub(super) record: Record,
    pub(super) slug: Text,
    pub(super) date: Text,
    pub(super) tags: Value,
    /// Its date, in seconds since 1970.
    pub(super) time: i64,
    pub(super) is_draft: bool,
    pub(super) has_links: bool,
}

impl Post<'_> {
    pub(super) fn text(&self, field: &str) -> Text {
        self.record.get(field).and_then(|it| it.into_text().ok()).unwrap_or_default()
    }
}

/// The file of one post.
pub(super) struct PostFile {
    pub(super) path: PathBuf,
    pub(super) place: PostPlace,
    /// Whether its folder holds it back.
    pub(super) is_draft: bool,
    /// The paths of the files beside it, from its folder.
    pub(super) assets: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum PostPlace {
    /// Directly in the folder of the posts.
    Top,
    Below,
    /// It is the `index.md` of a folder, which gives it its name.
    Bundle,
}

impl PostFile {
    /// The name of its file without the extension, or that of its folder with any language after it.
    pub(super) fn name(&self) -> Cow<'_, str> {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        match self
            .path
            .parent()
            .and_then(Path::file_name)
            .filter(|_| self.place == PostPlace::Bundle)
        {
            Some(folder) => [&folder.to_string_lossy(), &stem["index".len()..]].concat().into(),
            None => stem,
        }
    }
}

/// The name of a Markdown file without its extension.
pub(super) fn markdown_stem(name: &str) -> Option<&str> {
    name.rsplit_once('.').filter(|_| has_extension(name, &EXTENSIONS)).map(|(stem, _)| stem)
}

pub(super) fn has_extension(name: &str, extensions: &[&str]) -> bool {
    let own = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    extensions.iter().any(|it| it.eq_ignore_ascii_case(own))
}
