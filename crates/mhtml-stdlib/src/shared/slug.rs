//! Names for URLs.

use mhtml_eval::{Call, Result};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// One character may decompose to so many times its bytes.
const MOST_GROWTH: usize = 11;

/// The words of `text` in lower case, with hyphens between them.
pub(crate) fn slug(call: &Call<'_>, text: &str) -> Result<String> {
    call.reserve(2 * MOST_GROWTH * text.len())?;
    call.watch().pace(MOST_GROWTH * text.len())?;
    let mut slug = String::with_capacity(text.len() + 1);
    match text.is_ascii() {
        true => add_words(text.bytes().map(|it| it.to_ascii_lowercase().into()), &mut slug),
        false => add_words(text.nfkd().flat_map(char::to_lowercase), &mut slug),
    }
    slug.truncate(slug.trim_end_matches('-').len());
    Ok(if slug.is_ascii() { slug } else { slug.nfc().collect() })
}

/// Adds each word of a text that is decomposed and in lower case, and a hyphen after it.
fn add_words(text: impl Iterator<Item = char>, slug: &mut String) {
    for character in text.chain([' ']) {
        match character {
            'a'..='z' | '0'..='9' => slug.push(character),
            '\'' | '’' | 'ʼ' | '\u{ad}' => {}
            // In other scripts a mark may make another letter.
            _ if is_combining_mark(character) => {
                slug.extend(slug.ends_with(|last: char| !last.is_ascii()).then_some(character));
            }
            _ if let Some(letters) = in_ascii(character) => slug.push_str(letters),
            _ if character.is_alphanumeric() => slug.push(character),
            _ if slug.is_empty() || slug.ends_with('-') => {}
            _ => slug.push('-'),
        }
    }
}

/// The Latin letters that do not decompose into a plain one and an accent.
fn in_ascii(letter: char) -> Option<&'static str> {
    Some(match letter {
        'æ' => "ae",
        'ð' | 'đ' => "d",
        'ħ' => "h",
        'ı' => "i",
        'ł' => "l",
        'ø' => "o",
        'œ' => "oe",
        'ß' => "ss",
        'þ' => "th",
        _ => return None,
    })
}
