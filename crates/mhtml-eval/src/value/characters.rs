//! What the characters of a text amount to.

use wide::u8x16;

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

/// Whether a person would read another number in `text` than its [`leading_integer`], or none.
/// Data must be just a number, while the page's own text may have a unit after it, as in `12px`.
pub(crate) fn is_misread_integer(text: &str, is_data: bool) -> bool {
    let unsigned = text.trim_matches(is_space);
    let unsigned = unsigned.strip_prefix(['-', '+']).unwrap_or(unsigned);
    let is_digit = |character: char| character.is_ascii_digit();
    let after_whole = unsigned.trim_start_matches(is_digit);
    let rest =
        after_whole.strip_prefix('.').map_or(after_whole, |it| it.trim_start_matches(is_digit));
    match rest {
        _ if !unsigned.contains(is_digit) => !text.chars().all(is_space),
        "" => false,
        _ => is_data || rest == unsigned || rest.contains(is_digit),
    }
}

pub(super) fn short_integer(text: &str) -> Option<i64> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let add = |sum: i64, byte: u8| byte.is_ascii_digit().then(|| 10 * sum + i64::from(byte - b'0'));
    (1..=18).contains(&digits.len()).then(|| digits.bytes().try_fold(0, add))?.map(|it| sign * it)
}

pub(crate) fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `text` is a decimal number that a script reads as it is written: `007` would be octal.
///
/// ```
/// assert!(mhtml_eval::is_plain_number("-0.50") && !mhtml_eval::is_plain_number("007"));
/// ```
pub fn is_plain_number(text: &str) -> bool {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    if !unsigned.starts_with(|first: char| first.is_ascii_digit()) {
        return false;
    }
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, "0"));
    [whole, fraction].iter().all(|digits| !digits.is_empty() && is_digits(digits))
        && (whole == "0" || !whole.starts_with('0'))
}

/// Whether `text` is a number as JSON spells one: a [plain](is_plain_number) one, with perhaps an exponent.
pub fn is_json_number(text: &str) -> bool {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let exponent = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    is_plain_number(digits) && !exponent.is_empty() && is_digits(exponent)
}

/// Whether a text has no `<` and no comment, and so is its own result.
pub(crate) fn is_plain(bytes: &[u8]) -> bool {
    let is_live = |at: usize| bytes[at] == b'<' || bytes[at..].starts_with(b";;;");
    let is_suspect =
        |window: u8x16| window.simd_eq(u8x16::splat(b'<')) | window.simd_eq(u8x16::splat(b';'));
    short_window(bytes).is_some_and(|window| is_suspect(window).to_bitmask() == 0)
        || !memchr::memchr2_iter(b'<', b';', bytes).any(is_live)
}

/// A window that has each byte of a text of up to 16, and no others but zeros. Their places are lost,
/// which saves the shifts that the head of a name needs.
#[inline(always)]
pub(crate) fn short_window(bytes: &[u8]) -> Option<u8x16> {
    let (low, high) = if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u64::from_ne_bytes(*first), u64::from_ne_bytes(*last))
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u32::from_ne_bytes(*first).into(), u32::from_ne_bytes(*last).into())
    } else if let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) {
        (u16::from_ne_bytes([first, last]).into(), bytes[bytes.len() / 2].into())
    } else {
        (0, 0)
    };
    (bytes.len() <= 16)
        .then(|| u8x16::from((u128::from(high) << 64 | u128::from(low)).to_ne_bytes()))
}
