//! Tells where in a line a pattern cannot match. In doubt, it can.

use super::pattern::{ALL, CharacterSet, END, PartFacts, Preceding, WORD, of};

/// What a [`Prefilter`] asks about a place in a line.
#[derive(Clone, Copy)]
pub(super) struct LinePlace {
    pub(super) preceding: Preceding,
    pub(super) next: CharacterSet,
    /// The characters that are not in the rest of the line.
    pub(super) missing: CharacterSet,
}

/// The place of each byte of `line`, and of its end.
pub(super) fn places(line: &[u8]) -> Vec<LinePlace> {
    let (mut all, mut missing) = (Vec::with_capacity(line.len() + 1), ALL);
    for at in (0..=line.len()).rev() {
        let preceding = match line[..at].last() {
            None | Some(b'\n' | 128..) => Preceding::Anything,
            Some(&byte) if WORD & of(byte) != 0 => Preceding::Word,
            Some(_) => Preceding::Sign,
        };
        let next = line.get(at).map_or(END, |&byte| of(byte));
        missing &= !next;
        all.push(LinePlace { preceding, next, missing });
    }
    all.reverse();
    all
}

/// What must hold where a pattern matches.
pub(super) struct Prefilter {
    /// For each sort of [`Preceding`], the characters that can come next.
    pub(super) starts: [CharacterSet; 3],
    /// These are all in the rest of the line.
    pub(super) needed: CharacterSet,
}

impl Prefilter {
    pub(super) fn new(pattern: &str) -> Self {
        let facts = Preceding::ALL.map(|preceding| PartFacts::of(pattern, preceding));
        Self { starts: facts.map(|it| it.taken | it.passed), needed: facts[0].needed }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn printable(set: CharacterSet) -> String {
        (b' '..=b'~').filter(|&it| set & of(it) != 0).map(char::from).collect()
    }

    #[test]
    fn a_pattern_starts_with_what_it_can_take_first() {
        for (pattern, expected) in [
            (r"\b(?:if|else)\b", "ei"),
            (r"-?\d{1,3}\.", "-0123456789"),
            (r"(?i:x)y|z", "Xxz"),
            (r"a*(?i)b|c", "BCabc"),
            ("(?x) a? # b|c\n [ #]", " #a"),
            (r"(?<!a)(?!b)(?=[a-c])[b-z]", "bc"),
            (r"(?=a?)b", "b"),
            (r"[]|[x-z&&y]]q", "]y|"),
            (r"a{,2}b{c", "ab"),
            (r"(?<name>a|)+b", "ab"),
        ] {
            assert_eq!(printable(Prefilter::new(pattern).starts[0]), expected, "{pattern}");
        }
    }

    #[test]
    fn a_pattern_that_is_empty_or_not_understood_may_start_anywhere() {
        for pattern in ["", "a|", "a*", r"\1", r"(a)?(?(1)b|c)", r"\x41", "[a"] {
            let Prefilter { starts, needed } = Prefilter::new(pattern);
            assert_eq!((starts, needed), ([ALL; 3], 0), "{pattern}");
        }
    }

    #[test]
    fn an_anchor_depends_on_what_stands_before() {
        let starts = Prefilter::new(r"\bif|^x|\b\(|y").starts;
        assert_eq!(starts.map(printable), ["(ixy", "(y", "iy"]);
    }

    #[test]
    fn a_pattern_needs_the_characters_that_every_match_has_or_looks_ahead_to() {
        for (pattern, expected) in [
            (r"\w+(?=\s*::)", ":"),
            (r"ab?c*d+e{2}f{0,2}g{2}?", "ade"),
            (r"(?:abc|cbd)(?i)e=", "=bc"),
            (r"(?<=a)(?!b)c", "c"),
            (r"(?<n>a)\g<n>\k<n>\x41\u0042\p{L}", "a"),
        ] {
            assert_eq!(printable(Prefilter::new(pattern).needed), expected, "{pattern}");
        }
    }
}
