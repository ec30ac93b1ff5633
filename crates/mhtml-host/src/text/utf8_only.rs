//! Stands in for the charsets in a build without the feature `encodings`.

use mhtml_eval::HostError;

use super::{malformed, without_nul};

/// UTF-8.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Charset(());

impl Charset {
    pub(super) fn for_label(label: &[u8]) -> Option<Self> {
        matches!(&*label.trim_ascii().to_ascii_lowercase(), b"utf-8" | b"utf8").then(Self::default)
    }

    pub(super) fn name(self) -> &'static str {
        "UTF-8"
    }

    pub(super) fn has_label(self, label: &[u8]) -> bool {
        Self::for_label(label).is_some()
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Result<String, HostError> {
        let text = str::from_utf8(bytes)
            .map_err(|error| malformed(self.name(), &bytes[..error.valid_up_to()]))?;
        without_nul(self.name(), text.strip_prefix('\u{FEFF}').unwrap_or(text).to_owned())
    }

    pub(super) fn encode(self, text: String) -> Vec<u8> {
        text.into_bytes()
    }
}
