//! A place in a source file.

use std::fmt;
use std::ops::{Deref, Range};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// What a location points into.
pub(crate) trait Locatable: Send + Sync + RefUnwindSafe {
    fn name(&self) -> &str;
    fn text(&self) -> &str;
}

/// A text that is no page.
struct OtherText<T> {
    name: String,
    text: T,
}

impl<T: Deref<Target = str> + Send + Sync + RefUnwindSafe> Locatable for OtherText<T> {
    fn name(&self) -> &str {
        &self.name
    }

    fn text(&self) -> &str {
        &self.text
    }
}

/// A stretch of a source file. It displays as `file:line:column`.
#[derive(Clone)]
pub struct Location {
    file: Arc<dyn Locatable>,
    span: Range<usize>,
}

impl Location {
    pub(crate) fn new(file: Arc<dyn Locatable>, span: Range<usize>) -> Self {
        let text = file.text();
        let start = text.floor_char_boundary(span.start);
        let end = text.floor_char_boundary(span.end).max(start);
        Self { span: start..end, file }
    }

    /// The bytes `span` of a `text` that is no page, such as a data file. The text is not copied,
    /// so give a [`Text`](crate::Text) or an `Arc<str>` to share a large one.
    ///
    /// ```
    /// let place = mhtml_eval::Location::in_text("tides.csv", "port,height\nOban,high\n", 17..21);
    /// assert_eq!(place.to_string(), "tides.csv:2:6");
    /// assert_eq!(place.line_parts(), ["Oban,", "high", ""]);
    /// ```
    pub fn in_text(
        name: impl Into<String>,
        text: impl Deref<Target = str> + Send + Sync + RefUnwindSafe + 'static,
        span: Range<usize>,
    ) -> Self {
        Self::new(Arc::new(OtherText { name: name.into(), text }), span)
    }

    /// The name of the file, as the page was given it.
    pub fn file(&self) -> &str {
        self.file.name()
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        memchr::memchr_iter(b'\n', self.before().as_bytes()).count() + 1
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.before().chars().rev().take_while(|&character| character != '\n').count() + 1
    }

    /// The whole text of the file, for drawing an excerpt.
    pub fn source(&self) -> &str {
        self.file.text()
    }

    /// The bytes of [`source`](Self::source) that are meant.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The line on which the place starts, in three parts: what comes before the place, the place
    /// as far as that line goes, and what comes after it.
    pub fn line_parts(&self) -> [&str; 3] {
        let (before, rest) = self.source().split_at(self.span.start);
        let before = before.rsplit_once('\n').map_or(before, |(_, line)| line);
        let rest = rest.split_once('\n').map_or(rest, |(line, _)| line);
        let (marked, after) = rest.split_at(self.span.len().min(rest.len()));
        [before, marked, after]
    }

    fn before(&self) -> &str {
        &self.source()[..self.span.start]
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file(), self.line(), self.column())
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
