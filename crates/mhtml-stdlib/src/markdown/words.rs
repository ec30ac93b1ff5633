//! Counts words, in any script.

use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

const TOP_BITS: u64 = u64::from_le_bytes([0x80; 8]);

/// Counts the words of a text that comes in parts. A word is what stands between spaces. In a
/// script that has no spaces it is each letter, as Hugo and Zola have it.
#[derive(Debug, Default)]
pub(super) struct WordCounter {
    pub(super) count: usize,
    last: Last,
}

/// What the text so far ends in.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq)]
enum Last {
    #[default]
    Space,
    Word,
    /// A letter that is a word by itself, or the punctuation after one.
    Letter,
}

impl WordCounter {
    pub(super) fn add(&mut self, text: &str) {
        let mut rest = text.as_bytes();
        // Eight bytes of ASCII at a time. The top bit of each then says whether it is no space.
        while let Some((chunk, after)) = rest.split_first_chunk()
            && let bytes = u64::from_le_bytes(*chunk)
            && bytes & TOP_BITS == 0
            && self.last != Last::Letter
        {
            let filled = (bytes + u64::from_le_bytes([0x7f - b' '; 8])) & TOP_BITS;
            let follows = filled << 8 | if self.last == Last::Word { 0x80 } else { 0 };
            self.count += (filled & !follows).count_ones() as usize;
            (self.last, rest) = (if filled >> 63 == 1 { Last::Word } else { Last::Space }, after);
        }
        text[text.len() - rest.len()..].chars().for_each(|character| self.add_character(character));
    }

    pub(super) fn end_word(&mut self) {
        self.last = Last::Space;
    }

    #[inline]
    fn add_character(&mut self, character: char) {
        let is_letter = || character.general_category_group() == GeneralCategoryGroup::Letter;
        self.last = match self.last {
            _ if character <= ' ' || character.is_whitespace() => Last::Space,
            _ if is_unspaced(character) && is_letter() => {
                self.count += 1;
                Last::Letter
            }
            _ if is_unspaced(character) => Last::Letter,
            Last::Letter if !character.is_alphanumeric() => Last::Letter,
            last => {
                self.count += usize::from(last != Last::Word);
                Last::Word
            }
        };
    }
}

/// Whether it is of a script that has no spaces between its words, or is the punctuation of one.
fn is_unspaced(character: char) -> bool {
    matches!(
        character,
        // Thai, Lao, Tibetan, Burmese and Khmer
        '\u{e00}'..='\u{109f}' | '\u{1780}'..='\u{17ff}'
        // Chinese and Japanese
        | '\u{3001}'..='\u{312f}' | '\u{31f0}'..='\u{9fff}' | '\u{f900}'..='\u{faff}'
        | '\u{ff01}'..='\u{ff0f}' | '\u{ff1a}'..='\u{ff1f}' | '\u{ff61}'..='\u{ff9f}'
        | '\u{20000}'..='\u{3ffff}'
    )
}
