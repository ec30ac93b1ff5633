//! Names for URLs.

use mhtml_eval::{Call, Cut, Result, Tag, Value};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// One character may decompose to so many times its bytes.
const MOST_GROWTH: usize = 11;

pub(super) const SLUGIFY: Tag = Tag::simple("slugify", "TEXT...", slugify)
    .cut(Cut::Words)
    .doc(
        "Gives the words of TEXT in lower case with hyphens between them, to name a page. Latin \
         letters lose their accents, and apostrophes are dropped. The letters of other scripts \
         stay as they are.",
    )
    .examples(&[
        ("<slugify \"Smørrebrød & l'été, No. 5\">", "smorrebrod-lete-no-5"),
        ("<slugify \"Новый год\">", "новый-год"),
    ]);

fn slugify(call: &mut Call<'_>) -> Result<Value> {
    let mut slug = String::new();
    for word in call.args() {
        let text = call.text(word)?;
        call.reserve(slug.len() + 2 * MOST_GROWTH * text.len())?;
        call.watch().pace(MOST_GROWTH * text.len())?;
        slug.reserve(text.len() + 1);
        match text.is_ascii() {
            true => add_words(text.bytes().map(|it| it.to_ascii_lowercase().into()), &mut slug),
            false => add_words(text.nfkd().flat_map(char::to_lowercase), &mut slug),
        }
    }
    let slug = slug.trim_end_matches('-');
    Ok(if slug.is_ascii() { call.derive(slug) } else { call.derive(String::from_iter(slug.nfc())) }
        .into())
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
