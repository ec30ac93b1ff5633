//! UTF-16 and the legacy charsets.

use encoding_rs::{
    DecoderResult, EUC_JP, Encoding, REPLACEMENT, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE,
    WINDOWS_1252, X_USER_DEFINED,
};
use mhtml_eval::{Escape, HostError};

use super::{declaration, has_controls, has_nul, head, malformed};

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

    /// The legacy charset that a page declares, if it is all ASCII. Such a page reads the same in
    /// any, so a long one is not searched to its end.
    pub(super) fn of_ascii_page(bytes: &[u8]) -> Option<Self> {
        const SEARCHED: usize = 256 << 10;
        let declared = Self::declared(&bytes[..bytes.len().min(SEARCHED)]);
        declared.filter(|it| it.0.output_encoding() != UTF_8 && bytes.is_ascii())
    }

    /// As in a browser, a declaration that could be read as ASCII is not taken to mean UTF-16.
    fn declared(bytes: &[u8]) -> Option<Self> {
        Some(Self(match declaration::labels(bytes).find_map(Encoding::for_label)? {
            named if is_utf16(named) => UTF_8,
            named if named == X_USER_DEFINED => WINDOWS_1252,
            named => named,
        }))
    }

    pub(super) fn name(self) -> &'static str {
        self.0.name()
    }

    pub(super) fn decode(self, bytes: &[u8]) -> Result<String, HostError> {
        let mut decoder = self.0.new_decoder_without_bom_handling();
        let longest = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
        let mut text = String::with_capacity(longest.unwrap_or(0));
        match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
            (DecoderResult::InputEmpty, _) => {
                text.shrink_to_fit();
                Ok(text)
            }
            _ => Err(malformed(self.name(), text.as_bytes())),
        }
    }

    /// The charset of a file that starts with `bytes`, if that can be told.
    pub(super) fn of_file(bytes: &[u8]) -> Option<Self> {
        if let Some((encoding, _)) = Encoding::for_bom(bytes) {
            return Some(Self(encoding));
        }
        let declared = || Self::declared(bytes).filter(|it| it.0 != REPLACEMENT);
        match str::from_utf8(bytes) {
            _ if has_nul(bytes) => byte_order(bytes),
            Ok(text) if text.is_ascii() => declared().or(Some(Self::default())),
            Err(_) => match declared() {
                _ if is_mostly_utf8(bytes) => Some(Self::default()),
                Some(charset) if charset.0 != UTF_8 => Some(charset),
                _ => (!is_another_script(bytes)).then_some(Self(WINDOWS_1252)),
            },
            Ok(_) => Some(Self::default()),
        }
    }

    /// Whether `start` declares another charset.
    pub(super) fn is_denied_by(self, start: &[u8]) -> bool {
        let start = &start[..start.len().min(declaration::PRESCAN)];
        declaration::labels(start).next().is_some_and(|label| !self.has_label(label))
    }

    fn has_label(self, label: &[u8]) -> bool {
        Encoding::for_label(label)
            .is_none_or(|it| it == self.0 || (is_utf16(it) && is_utf16(self.0)))
    }

    pub(super) fn declare(self, text: &mut String) {
        // ASCII reads the same under any other label. A page in UTF-8 may count on a header to
        // overrule its `<meta>`, but a reader of XML may never see one.
        let may_be_misread = !text.is_ascii() && (self.0 != UTF_8 || text.starts_with("<?xml"));
        if is_utf16(self.0) || may_be_misread {
            let name = if is_utf16(self.0) { "UTF-16" } else { self.name() };
            declaration::relabel(text, name, |label| self.has_label(label));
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

/// The text, if the file has the mark of UTF-16 or is plainly in it.
pub(super) fn decode_utf16(bytes: &[u8]) -> Result<Option<String>, HostError> {
    match Encoding::for_bom(bytes) {
        Some((encoding, _)) if encoding == UTF_8 => Ok(None),
        Some((encoding, mark)) => Charset(encoding).decode(&bytes[mark..]).map(Some),
        None => {
            let text = byte_order(bytes).and_then(|charset| charset.decode(bytes).ok());
            Ok(text.filter(|text| !has_controls(text.as_bytes())))
        }
    }
}

/// In UTF-16, tags and line ends put zeros on one side of many pairs of bytes. A single zero is
/// more likely a stray one.
fn byte_order(bytes: &[u8]) -> Option<Charset> {
    let (pairs, _) = has_nul(bytes).then(|| head(bytes).as_chunks::<2>())?;
    let zeros = |side: usize| pairs.iter().filter(|pair| pair[side] == 0).count();
    let (encoding, high, low) = match (zeros(0), zeros(1)) {
        (first, second) if first > second => (UTF_16BE, first, second),
        (first, second) => (UTF_16LE, second, first),
    };
    let enough = (pairs.len() / 32).max(2).min(pairs.len());
    (high >= enough && high > 2 * low).then_some(Charset(encoding))
}

/// The text of a file that is not valid UTF-8, and the legacy charset that it declares.
pub(super) fn decode_legacy(bytes: &[u8]) -> Result<(String, Charset), HostError> {
    match Charset::declared(bytes) {
        Some(charset) if charset.0 == UTF_8 => Ok((mend(bytes), charset)),
        Some(charset) if charset.0 == REPLACEMENT => {
            Err(HostError::Malformed("the charset that it declares is not supported".into()))
        }
        Some(charset) => Ok((charset.decode(bytes)?, charset)),
        None if is_mostly_utf8(bytes) => Ok((mend(bytes), Charset::default())),
        None if is_another_script(bytes) => Err(HostError::Malformed(
            "it is in a charset that it does not name; save it as UTF-8".into(),
        )),
        None => Ok((Charset(WINDOWS_1252).decode(bytes)?, Charset::default())),
    }
}

/// Windows-1252 seldom makes a UTF-8 character by chance, as `ß“` does.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut characters, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        characters += chunk.valid().chars().filter(|it| !it.is_ascii()).count();
        strays += chunk.invalid().len();
    }
    characters > strays
}

/// In Windows-1252 the accents stand among ASCII letters. Cyrillic, Greek or Korean is whole words
/// without any. A row of one sign, such as a dash, is no word.
fn is_another_script(bytes: &[u8]) -> bool {
    let runs = || bytes.split(u8::is_ascii).filter(|run| !run.is_empty());
    let words = runs().filter(|run| run.len() >= 4 && run.iter().any(|byte| *byte != run[0]));
    words.count() >= (runs().count() / 4).max(3)
}

/// UTF-8 that was saved in Windows-1252 after all, or had some of that pasted in.
fn mend(bytes: &[u8]) -> String {
    let windows = |stray| WINDOWS_1252.decode_without_bom_handling(stray).0;
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), windows(chunk.invalid())]).collect()
}
