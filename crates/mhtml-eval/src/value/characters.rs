//! What the characters of a text amount to.

/// Whether `character` is white space: a space, tab, newline or carriage return.
#[inline]
pub fn is_space(character: char) -> bool {
    u8::try_from(character).is_ok_and(mhtml_syntax::is_space)
}

/// The decimal integer that `text` starts with, after any white space and a sign. One that is too
/// large counts as the largest.
///
/// ```
/// assert_eq!(mhtml_eval::leading_integer(" -12.5 kg"), Some(-12));
/// assert_eq!(mhtml_eval::leading_integer("kg"), None);
/// ```
pub fn leading_integer(text: &str) -> Option<i64> {
    let text = text.trim_start_matches(is_space);
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let digits =
        text.strip_prefix(['-', '+']).unwrap_or(text).bytes().take_while(u8::is_ascii_digit);
    let digits = digits.map(|digit| sign * i64::from(digit - b'0'));
    digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
}

pub(crate) fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `text` is a decimal number that a script reads as it is written: `007` would be octal.
pub(crate) fn is_plain_number(text: &str) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit()) {
        return false;
    }
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
    [whole, fraction].iter().all(|digits| !digits.is_empty() && is_digits(digits))
        && (whole == "0" || !whole.starts_with('0'))
}

/// Whether a text has no `<` and no comment, and so is its own result.
#[inline]
pub(crate) fn is_plain(bytes: &[u8]) -> bool {
    /// A shorter text is read before `memchr` has started.
    const SHORT: usize = 16;

    let is_live = |at: usize| bytes[at] == b'<' || bytes[at..].starts_with(b";;;");
    (bytes.len() < SHORT && !bytes.iter().any(|byte| matches!(byte, b'<' | b';')))
        || !memchr::memchr2_iter(b'<', b';', bytes).any(is_live)
}
