//! One fault, and how to mend it.

use std::ops::Range;

use mhtml_eval::{Error, ErrorKind, Location};

/// A fault in a page.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Finding {
    /// What is wrong and where, with a hint. One of kind [`Warning`](ErrorKind::Warning) is probably
    /// a mistake, and any other is an error.
    pub error: Error,
    /// The edit that mends it, if there is a likely one.
    pub fix: Option<Fix>,
    pub(crate) lacking: Option<Lacking>,
}

/// A variable or a field that a shared file reads. That is no fault if another page supplies it.
#[derive(Debug, Clone)]
pub(crate) struct Lacking {
    pub(crate) name: String,
    /// Whether it looks so much like a slip that the other pages need not be known.
    pub(crate) is_likely: bool,
}

/// An edit of the file that has a [`Finding`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// The bytes of the finding's [source](Location::source) to replace.
    pub span: Range<usize>,
    /// What takes their place.
    pub text: String,
}

impl Finding {
    pub(crate) fn warning(
        message: impl Into<String>,
        place: Location,
        hint: impl Into<String>,
    ) -> Self {
        Error::with_kind(ErrorKind::Warning, message).with_hint(hint).at(place).into()
    }

    /// Adds the fix that puts `text` in place of what the finding points at.
    pub(crate) fn replacing(self, text: impl Into<String>) -> Self {
        let span = self.error.location().map(Location::span).unwrap_or_default();
        self.fixed(span, text)
    }

    pub(crate) fn fixed(self, span: Range<usize>, text: impl Into<String>) -> Self {
        Self { fix: Some(Fix { span, text: text.into() }), ..self }
    }

    /// Adds the hint and the fix for a slip of the pen, if something is `meant`.
    pub(crate) fn meaning(self, meant: Option<&str>) -> Self {
        let Some(meant) = meant else { return self };
        let error = self.error.with_hint(format!("did you mean `{meant}`?"));
        Self { error, ..self }.replacing(meant)
    }

    pub(crate) fn is_warning(&self) -> bool {
        self.error.kind() == ErrorKind::Warning
    }

    /// What tells it from the other findings: its file, its offset and its message.
    pub(crate) fn key(&self) -> (String, usize, String) {
        let place =
            self.error.location().map(|place| (place.file().to_owned(), place.span().start));
        let (file, offset) = place.unwrap_or_default();
        (file, offset, self.error.message().to_owned())
    }
}

impl From<Error> for Finding {
    fn from(error: Error) -> Self {
        Self { error, fix: None, lacking: None }
    }
}
