//! Replaces the matches of a pattern. Each part of the result keeps its kind.

use std::ops::Range;

use mhtml_eval::{Result, Text, Watch};

use super::Pattern;
use super::search::PatternSearch;
use crate::shared::splice::{Splice, push_range};

impl Pattern {
    /// `subject` with each match replaced, up to the first empty one. In the source parts of
    /// `replacement`, `\0` stands for the match and `\1` to `\9` for its groups.
    pub(crate) fn replace(
        &self,
        subject: &Text,
        replacement: &Text,
        watch: &Watch,
    ) -> Result<Text> {
        self.replace_from(0, subject, replacement, watch)
    }

    /// As [`replace`](Self::replace), for the text from the offset `from` on. What lies before is
    /// left out of the result, but anchors and word edges see it.
    pub(crate) fn replace_from(
        &self,
        from: usize,
        subject: &Text,
        replacement: &Text,
        watch: &Watch,
    ) -> Result<Text> {
        let mut search = self.automata.search(subject, watch);
        let mask = replacement.masked();
        let (mut splice, mut at) = (Splice::new(subject), from);
        let refers = next_reference(&mask, 0).is_some();
        if from > 0 {
            splice.cut(0..from)?;
        }
        while let Some(found) = search.find(at)? {
            // An empty match replaces nothing, and the next may start one character on.
            if found.is_empty() {
                let Some(next) = subject[found.end..].chars().next() else { break };
                at = found.end + next.len_utf8();
                watch.pace(size_of::<Range<usize>>())?;
                continue;
            }
            at = found.end;
            let result = splice.cut(found.clone())?;
            if refers {
                Match { search: &mut search, subject, found }.expand(replacement, &mask, result)?;
            } else {
                result.push(replacement)?;
            }
            if replacement.len() > LONG_REPLACEMENT {
                watch.check()?;
            }
        }
        search.finish(splice.finish()?)
    }
}

/// A replacement of more bytes than this takes longer to expand than the clock does to read.
const LONG_REPLACEMENT: usize = 256;

struct Match<'a, 'b> {
    search: &'a mut PatternSearch<'b>,
    subject: &'a Text,
    found: Range<usize>,
}

impl Match<'_, '_> {
    /// Appends the replacement, whose masked bytes are `mask`. Groups are found only if it asks.
    #[inline(never)]
    fn expand(self, replacement: &Text, mask: &[u8], result: &mut Text) -> Result<()> {
        let (mut groups, mut at) = (None, 0);
        while let Some((backslash, group)) = next_reference(mask, at) {
            push_range(result, replacement, at..backslash)?;
            at = backslash + 2;
            let range = match (group, &groups) {
                (0, _) => Some(self.found.clone()),
                (_, None) => groups.insert(self.search.groups(self.found.clone())?).get(group),
                (_, Some(groups)) => groups.get(group),
            };
            push_range(result, self.subject, range.unwrap_or_default())?;
        }
        push_range(result, replacement, at..mask.len())
    }
}

/// The offset and the digit of the first reference to a group, from `at` on.
#[inline]
fn next_reference(mask: &[u8], mut at: usize) -> Option<(usize, usize)> {
    loop {
        at += match mask.get(at..)? {
            [b'\\', digit @ b'0'..=b'9', ..] => return Some((at, usize::from(digit - b'0'))),
            [b'\\', b'\\', ..] => 2,
            [_, _, ..] => 1,
            _ => return None,
        };
    }
}
