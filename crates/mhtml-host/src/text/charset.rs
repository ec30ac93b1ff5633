//! UTF-16 and the legacy charsets.

use encoding_rs::{DecoderResult, EUC_JP, Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use mhtml_eval::{Escape, HostError};

use super::{malformed, without_nul};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Charset(&'static Encoding);

impl Default for Charset {
    fn default() -> Self {
        Self(UTF_8)
    }
}

impl Charset {
    /// The labels of the "replacement" encoding name none, since it turns any text into U+FFFD.
    pub(super) fn for_label(label: &[u8]) -> Option<Self> {
        Encoding::for_label_no_replacement(label).map(Self)
    }

    pub(super) fn name(self) -> &'static str {
        self.0.name()
    }

    /// A label that names no charset is left alone, and so counts as its own.
    pub(super) fn has_label(self, label: &[u8]) -> bool {
        Encoding::for_label(label)
            .is_none_or(|it| it == self.0 || (is_utf16(it) && is_utf16(self.0)))
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Result<String, HostError> {
        let mut decoder = self.0.new_decoder();
        let longest = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
        let mut text = String::with_capacity(longest.unwrap_or(0));
        let (result, _) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
        text.shrink_to_fit();
        match result {
            DecoderResult::InputEmpty => without_nul(decoder.encoding().name(), text),
            _ => Err(malformed(decoder.encoding().name(), text.as_bytes())),
        }
    }

    pub(super) fn encode(self, text: String) -> Vec<u8> {
        if self.0 == UTF_8 {
            return text.into_bytes();
        }
        // `encoding_rs` has no encoder for UTF-16, and would write UTF-8 in its place.
        if is_utf16(self.0) {
            let bytes = if self.0 == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
            return "\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect();
        }
        self.0.encode(&Escape::Html.spell_out(&text, |it| self.lacks(it))).0.into_owned()
    }

    fn lacks(self, character: char) -> bool {
        // These would be written as `\` and `~`, and a backslash undoes the escaping of a script.
        ((self.0 == SHIFT_JIS || self.0 == EUC_JP) && "¥‾".contains(character))
            || self.0.encode(character.encode_utf8(&mut [0; 4])).2
    }
}

fn is_utf16(encoding: &Encoding) -> bool {
    encoding == UTF_16LE || encoding == UTF_16BE
}
