//! Turns the bytes of a file into text, and output into bytes.

#[cfg(feature = "encodings")]
mod charset;
#[cfg(not(feature = "encodings"))]
#[path = "utf8_only.rs"]
mod charset;
mod declaration;

use mhtml_eval::HostError;

use self::charset::Charset;

/// A charset. The default is UTF-8.
///
/// ```
/// # #[cfg(feature = "encodings")] {
/// let latin = mhtml_host::Encoding::for_label("latin1").unwrap();
/// assert_eq!(latin.encode("é→".into()), b"\xE9&#8594;");
/// assert_eq!(latin.decode(b"\xE9").unwrap(), "é");
/// # }
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Encoding(Charset);

impl Encoding {
    /// The encoding that a browser knows by this name, if this build has it.
    pub fn for_label(label: &str) -> Option<Self> {
        Charset::for_label(label.as_bytes()).map(Self)
    }

    /// Its standard name, as for a `Content-Type` header.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// The text of a file. A byte-order mark overrules the encoding, and is dropped. Bytes that do
    /// not fit are a [`HostError::Malformed`] that gives their line.
    pub fn decode(self, bytes: &[u8]) -> Result<String, HostError> {
        self.0.decode(bytes)
    }

    /// The bytes of `text`. A character that the encoding lacks becomes a numeric reference, or an
    /// escape in a script or a style. UTF-16 starts with a byte-order mark.
    pub fn encode(self, text: String) -> Vec<u8> {
        self.0.encode(text)
    }

    /// As [`encode`](Self::encode), for a whole document, whose `<meta>` or XML declaration is made
    /// to name the encoding. White space before an XML declaration is dropped, since a reader would
    /// refuse it.
    pub fn encode_document(self, mut text: String) -> Vec<u8> {
        if text.trim_ascii_start().starts_with("<?xml") {
            text.drain(..text.len() - text.trim_ascii_start().len());
        }
        let is_utf16 = self.name().starts_with("UTF-16");
        let name = if is_utf16 { "UTF-16" } else { self.name() };
        // ASCII reads the same under any other label.
        if (is_utf16 || !text.is_ascii())
            && let Some((range, label)) =
                declaration::correction(&text, name, |it| self.0.has_label(it))
        {
            text.replace_range(range, &label);
        }
        self.encode(text)
    }
}

/// The error for a file that stops being valid after the text `before`.
fn malformed(encoding: &str, before: &[u8]) -> HostError {
    let line = 1 + memchr::memchr_iter(b'\n', before).count();
    HostError::Malformed(format!("line {line} is not valid {encoding}"))
}

/// The text of a file: UTF-8 as it is, and anything else as `other` reads it.
pub(crate) fn decode(bytes: Vec<u8>, other: Encoding) -> Result<String, HostError> {
    match String::from_utf8(bytes) {
        Ok(text)
            if !text.starts_with('\u{FEFF}') && memchr::memchr(0, text.as_bytes()).is_none() =>
        {
            Ok(text)
        }
        Ok(text) => other.decode(text.as_bytes()),
        Err(error) => other.decode(error.as_bytes()),
    }
}

/// A NUL is valid in every charset, but no text has one. A binary file does, and so does UTF-16
/// that is read as something else.
fn without_nul(encoding: &str, text: String) -> Result<String, HostError> {
    match memchr::memchr(0, text.as_bytes()) {
        Some(at) => Err(malformed(encoding, &text.as_bytes()[..at])),
        None => Ok(text),
    }
}
