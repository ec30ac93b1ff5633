//! Text files, in the encodings that people save them in.

#[cfg(feature = "encodings")]
mod charset;
#[cfg(not(feature = "encodings"))]
#[path = "utf8_only.rs"]
mod charset;
#[cfg(feature = "encodings")]
mod declaration;

use mhtml_eval::HostError;

use self::charset::Charset;

const UTF_8_MARK: &[u8] = b"\xEF\xBB\xBF";

/// How much of a file is looked at to tell what sort it is.
const HEAD: usize = 4096;

/// An encoding for output. The default is UTF-8.
///
/// ```
/// # #[cfg(feature = "encodings")] {
/// let latin = mhtml_host::Encoding::for_label("latin1").unwrap();
/// assert_eq!(latin.encode("é→".into()), b"\xE9&#8594;");
/// # }
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Encoding(Charset);

impl Encoding {
    /// The encoding that a browser knows by this name, if this build has it.
    pub fn for_label(label: &str) -> Option<Self> {
        Charset::for_label(label.as_bytes()).map(Self)
    }

    /// The encoding of a text file that starts with the whole characters in `bytes`, by the rules
    /// of [`decode`]. There is none if it cannot be told, or this build lacks it.
    pub fn of_file(bytes: &[u8]) -> Option<Self> {
        Charset::of_file(bytes).map(Self)
    }

    /// Whether `bytes` are more than ASCII, and start with a declaration of another encoding.
    pub fn is_denied_by(self, bytes: &[u8]) -> bool {
        self.0.is_denied_by(bytes) && !bytes.is_ascii()
    }

    /// Its standard name, as for a `Content-Type` header.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// The bytes of `text`. A character that the encoding lacks becomes a numeric reference, or an
    /// escape in a script or a style. UTF-16 starts with a byte-order mark.
    pub fn encode(self, text: String) -> Vec<u8> {
        self.0.encode(text)
    }

    /// As [`encode`](Self::encode), for a whole document. Its XML declaration is made to name the
    /// encoding, and so is its `<meta>` unless the encoding is UTF-8. White space before an XML
    /// declaration is dropped, since a reader would refuse it.
    pub fn encode_document(self, mut text: String) -> Vec<u8> {
        if text.trim_ascii_start().starts_with("<?xml") {
            text.drain(..text.len() - text.trim_ascii_start().len());
        }
        self.0.declare(&mut text);
        self.encode(text)
    }
}

/// The text of a file. A byte-order mark decides its encoding, and is dropped. Otherwise it is
/// UTF-16 if it plainly is, UTF-8 if it is valid, what a `<meta>` or XML declaration names, or
/// else Windows-1252: for the stray bytes alone, if the rest is UTF-8. UTF-8 is not copied.
///
/// Fails with [`HostError::Malformed`] if the file is binary, is not valid in the encoding that it
/// claims, or claims none and is plainly not Windows-1252.
pub fn decode(bytes: Vec<u8>) -> Result<String, HostError> {
    read(bytes).map(|(text, _)| text)
}

/// As [`decode`], and also gives the encoding for the page's output: the legacy charset that the
/// page is in and declares, or else UTF-8. A page of plain ASCII is in whatever it declares.
pub fn decode_page(bytes: Vec<u8>) -> Result<(String, Encoding), HostError> {
    let (text, charset) = match Charset::of_ascii_page(&bytes).filter(|_| !has_nul(&bytes)) {
        Some(charset) => (charset.decode(&bytes)?, charset),
        None => read(bytes)?,
    };
    Ok((text, Encoding(charset)))
}

/// The text, and the legacy charset if the file's own declaration chose one.
fn read(mut bytes: Vec<u8>) -> Result<(String, Charset), HostError> {
    if let Some(text) = charset::decode_utf16(&bytes)? {
        return if has_nul(text.as_bytes()) {
            Err(binary())
        } else {
            Ok((text, Charset::default()))
        };
    }
    if has_nul(&bytes) {
        return Err(binary());
    }
    let is_marked = bytes.starts_with(UTF_8_MARK);
    if is_marked {
        bytes.drain(..UTF_8_MARK.len());
    }
    match String::from_utf8(bytes) {
        Ok(text) => Ok((text, Charset::default())),
        Err(error) if is_marked => {
            Err(malformed("UTF-8", &error.as_bytes()[..error.utf8_error().valid_up_to()]))
        }
        Err(error) if has_controls(error.as_bytes()) => Err(binary()),
        Err(error) => charset::decode_legacy(error.as_bytes()),
    }
}

fn head(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(HEAD)]
}

fn has_nul(bytes: &[u8]) -> bool {
    memchr::memchr(0, head(bytes)).is_some()
}

/// Whether there are more control characters than a stray few. White space, escape and the end of
/// a DOS file do not count.
fn has_controls(bytes: &[u8]) -> bool {
    let controls = head(bytes).iter().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31));
    controls.count() > head(bytes).len() / 32
}

fn binary() -> HostError {
    HostError::Malformed("it is a binary file, not text".into())
}

/// The error for a file that stops being valid after the text `before`.
fn malformed(encoding: &str, before: &[u8]) -> HostError {
    let line = 1 + memchr::memchr_iter(b'\n', before).count();
    HostError::Malformed(format!("line {line} is not valid {encoding}"))
}
