//! Keys whose bytes compare as their texts do in a dictionary, with each run of digits by its
//! value.

use std::sync::LazyLock;

use icu_collator::options::CollatorOptions;
use icu_collator::preferences::CollationNumericOrdering;
use icu_collator::{CollatorBorrowed, CollatorPreferences};
use mhtml_eval::{Error, Result};

/// A key takes at most so many bytes for each byte of its text.
pub(super) const MOST_GROWTH: usize = 32;

static COLLATOR: LazyLock<Option<CollatorBorrowed<'static>>> = LazyLock::new(|| {
    let mut preferences = CollatorPreferences::default();
    preferences.numeric_ordering = Some(CollationNumericOrdering::True);
    CollatorBorrowed::try_new(preferences, CollatorOptions::default()).ok()
});

/// Printable ASCII without its capitals, in the collator's order.
const PLAIN_ORDER: &[u8] =
    b" _-,;:!?.'\"()[]{}@*/\\&#%`^+<=>|~$0123456789abcdefghijklmnopqrstuvwxyz";

/// The place of each byte in that order, from 1, or 0 if it has none.
const RANKS: [u8; 256] = {
    let (mut ranks, mut at) = ([0; 256], 0);
    while at < PLAIN_ORDER.len() {
        ranks[PLAIN_ORDER[at] as usize] = at as u8 + 1;
        ranks[PLAIN_ORDER[at].to_ascii_uppercase() as usize] = at as u8 + 1;
        at += 1;
    }
    ranks
};

pub(super) fn write_key(text: &str, key: &mut Vec<u8>) -> Result<()> {
    let collator =
        COLLATOR.as_ref().ok_or_else(|| Error::new("this build has no collation data"))?;
    let Ok(()) = collator.write_sort_key_to(text, key);
    Ok(())
}

pub(super) fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| RANKS[usize::from(byte)] > 0)
}

/// A key that is much quicker to make, for a column whose texts are all [plain](is_plain). It has
/// the letters first, and then their case.
pub(super) fn write_plain_key(text: &str, key: &mut Vec<u8>) -> Result<()> {
    // A number is written as its length and its digits, less any zeros in front.
    let (mut length_at, mut has_capitals) = (None, false);
    for byte in text.bytes() {
        if !byte.is_ascii_digit() {
            key.push(RANKS[usize::from(byte)]);
            (length_at, has_capitals) = (None, has_capitals || byte.is_ascii_uppercase());
            continue;
        }
        let at = *length_at.get_or_insert_with(|| {
            key.extend_from_slice(&[RANKS[usize::from(b'0')], 0]);
            key.len() - 1
        });
        if byte != b'0' || key[at] > 0 {
            key[at] = key[at].saturating_add(1);
            key.push(byte);
        }
    }
    if has_capitals {
        key.push(0);
        let letters = text.bytes().filter(u8::is_ascii_alphabetic);
        key.extend(letters.map(|letter| u8::from(letter.is_ascii_uppercase())));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn plain_keys_have_the_order_of_the_collator() {
        let singles = || (' '..='~').map(String::from).chain([String::new()]);
        let pairs =
            singles().flat_map(|first| singles().map(move |second| first.clone() + &second));
        let texts =
            Vec::from_iter(pairs.flat_map(|pair| [format!("{pair}a"), format!("B{pair}0"), pair]));
        assert!(texts.iter().all(|text| is_plain(text)));
        let sorted = [write_key, write_plain_key].map(|write| {
            let mut texts = texts.clone();
            texts.sort_by_cached_key(|text| {
                let mut key = Vec::new();
                write(text, &mut key).map(|()| key).unwrap()
            });
            texts
        });
        assert!(sorted[0] == sorted[1]);
    }
}
