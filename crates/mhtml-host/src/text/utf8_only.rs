//! Stands in for the charsets in a build without the feature `encodings`.

use mhtml_eval::HostError;

/// UTF-8.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Charset(());

impl Charset {
    pub(super) fn for_label(label: &[u8]) -> Option<Self> {
        matches!(&*label.trim_ascii().to_ascii_lowercase(), b"utf-8" | b"utf8").then(Self::default)
    }

    pub(super) fn of_ascii_page(_: &[u8]) -> Option<Self> {
        None
    }

    pub(super) fn of_file(bytes: &[u8]) -> Option<Self> {
        str::from_utf8(bytes).is_ok().then(Self::default)
    }

    pub(super) fn is_denied_by(self, _: &[u8]) -> bool {
        false
    }

    pub(super) fn name(self) -> &'static str {
        "UTF-8"
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Result<String, HostError> {
        String::from_utf8(bytes.to_vec()).map_err(|_| left_out())
    }

    pub(super) fn declare(self, _: &mut String) {}

    pub(super) fn encode(self, text: String) -> Vec<u8> {
        text.into_bytes()
    }
}

pub(super) fn decode_utf16(bytes: &[u8]) -> Result<Option<String>, HostError> {
    if matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) { Err(left_out()) } else { Ok(None) }
}

pub(super) fn decode_legacy(_: &[u8]) -> Result<(String, Charset), HostError> {
    Err(left_out())
}

fn left_out() -> HostError {
    HostError::Malformed("it is not UTF-8, and this build lacks the feature `encodings`".into())
}
