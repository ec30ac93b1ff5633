//! A source file.

use std::fmt;
use std::ops::Range;

use triomphe::Arc;

use super::Block;
use crate::error::Location;
use crate::source::SourceText;
use crate::value::{Kind, Text};

/// A page, or a file that one includes. It is read as evaluation reaches each part, and keeps what
/// was read: clone it, and render it any number of times from any number of threads.
#[derive(Clone)]
pub struct Page(pub(crate) Arc<Block>);

impl Page {
    /// A page with this text, which errors call `name`. A byte-order mark is dropped, and each
    /// CRLF becomes LF, as does CR if it ends all the lines.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::starting_at(name.into(), normalize(text.into()), 0)
    }

    /// As [`new`](Self::new), but a first line that starts with `#!` is skipped.
    pub fn script(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text = normalize(text.into());
        let shebang = text.starts_with("#!").then(|| text.split_inclusive('\n').next()).flatten();
        let start = shebang.map_or(0, str::len);
        Self::starting_at(name.into(), text, start)
    }

    pub(crate) fn starting_at(name: String, text: String, start: usize) -> Self {
        let source = SourceText::file(name, Text::of(Kind::Source, text));
        Self(Arc::new(Block::of_file(source, start)))
    }

    /// What errors call the page.
    pub fn name(&self) -> &str {
        self.0.source.name()
    }

    /// The text, as it is read.
    pub fn text(&self) -> &str {
        &self.0.source.text
    }

    /// The place of a range of the bytes of [`text`](Self::text).
    pub fn location(&self, span: Range<usize>) -> Location {
        self.0.source.locate(span).expect("a page is a file")
    }
}

pub(crate) fn normalize(mut text: String) -> String {
    if text.starts_with('\u{FEFF}') {
        text.remove(0);
    }
    match memchr::memchr_iter(b'\r', text.as_bytes()).take(2).count() {
        0 => text,
        // Where every line ends in CR, the first comment would swallow the page.
        2 if !text.contains('\n') => text.replace('\r', "\n"),
        _ => text.replace("\r\n", "\n"),
    }
}

impl fmt::Debug for Page {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Page").field(&self.name()).finish()
    }
}
