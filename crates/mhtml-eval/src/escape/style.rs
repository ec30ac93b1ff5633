//! Data in CSS. Source is read just far enough to tell values from strings, comments and URLs.

use super::comment::LastBytes;
use super::element::is_among;
use super::quoting::Quoter;
use super::url::is_reserved;
use crate::error::Result;
use crate::value::Kind;

/// What colours, lengths and lists of names need. None of it can start or end a string, a comment,
/// a function, a declaration or a rule, so it is kept everywhere in a style.
const KEPT: &str = " #%+,-._";

/// The functions that only work out a value, and fetch nothing.
const HARMLESS: &str = "calc clamp color color-mix conic-gradient cubic-bezier hsl hsla hwb lab \
    lch light-dark linear-gradient max min minmax oklab oklch radial-gradient repeat rgb rgba \
    rotate scale translate translatex translatey var";

#[derive(Debug, Default)]
pub(super) struct Style {
    mode: StyleMode,
    recent: LastBytes,
    after_backslash: bool,
    /// Whether a URL has had a `?` or `#` that is source.
    in_query: bool,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum StyleMode {
    #[default]
    Values,
    Comment,
    String(u8),
    /// After `url(`, where a space ends the URL.
    BareUrl,
    QuotedUrl(u8),
}

impl Style {
    pub(super) fn read(&mut self, byte: u8) {
        self.recent.push(byte.to_ascii_lowercase());
        if std::mem::take(&mut self.after_backslash) {
            return;
        }
        match (self.mode, byte) {
            (StyleMode::Comment, _) if self.recent.ends_with(b"*/") => {
                self.enter(StyleMode::Values)
            }
            (StyleMode::Comment, _) => {}
            (_, b'\\') => self.after_backslash = true,
            (StyleMode::Values, b'*') if self.recent.ends_with(b"/*") => {
                self.enter(StyleMode::Comment)
            }
            (StyleMode::Values, b'(') if self.recent.ends_with(b"url(") => {
                self.enter(StyleMode::BareUrl)
            }
            (StyleMode::Values, b'"' | b'\'') => self.enter(StyleMode::String(byte)),
            (StyleMode::BareUrl, b'"' | b'\'') => self.enter(StyleMode::QuotedUrl(byte)),
            (StyleMode::BareUrl, b')') => self.enter(StyleMode::Values),
            (StyleMode::String(quote) | StyleMode::QuotedUrl(quote), _)
                if [quote, b'\n'].contains(&byte) =>
            {
                self.enter(StyleMode::Values);
            }
            (StyleMode::BareUrl | StyleMode::QuotedUrl(_), b'?' | b'#') => self.in_query = true,
            _ => {}
        }
    }

    fn enter(&mut self, mode: StyleMode) {
        *self = Self { mode, ..Self::default() };
    }

    /// Writes `data`, with its first character escaped whatever it is if `hides_first`.
    pub(super) fn write(
        &mut self,
        kind: Kind,
        data: &str,
        hides_first: bool,
        out: &mut Quoter<'_>,
    ) -> Result<()> {
        if !data.is_empty() {
            (self.recent, self.after_backslash) = Default::default();
        }
        if self.mode == StyleMode::Values && !hides_first && is_harmless(data) {
            return out.put(data);
        }
        let is_encoded = |it: char| {
            (self.in_query && kind != Kind::UrlEncoded && is_reserved(it))
                || (self.mode == StyleMode::BareUrl && it == ' ')
        };
        let is_special = |at, it: char| {
            let is_kept = it.is_alphanumeric() || KEPT.contains(it);
            is_encoded(it) || (it.is_ascii() && ((hides_first && at == 0) || !is_kept))
        };
        out.put_escaped(data, is_special, |out, character| {
            if is_encoded(character) {
                return out.put_percent_encoded(character);
            }
            out.put_hex("\\", character as u8)?;
            out.put(" ")
        })
    }
}

/// Whether `data` is whole values, such as `rgb(1 2 3 / 50%)`, with only harmless functions.
fn is_harmless(data: &str) -> bool {
    let is_name = |it: char| it.is_alphanumeric() || "-_".contains(it);
    let mut depth = 0_usize;
    for (at, character) in data.char_indices() {
        match character {
            '(' => {
                let name = data[..at].rsplit(|it| !is_name(it)).next().unwrap_or_default();
                let is_grouping = name.is_empty() && depth > 0;
                if !(is_grouping || is_among(name.to_ascii_lowercase().as_bytes(), HARMLESS)) {
                    return false;
                }
                depth += 1;
            }
            ')' if depth > 0 => depth -= 1,
            '*' if depth > 0 => {}
            // At either end, source could make a comment or a closer of it.
            '/' if (1..data.len() - 1).contains(&at) => {}
            _ if is_name(character) || KEPT.contains(character) => {}
            _ => return false,
        }
    }
    depth == 0 && !data.contains("/*") && !data.contains("*/")
}
