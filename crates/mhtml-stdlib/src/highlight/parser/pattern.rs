//! Reads a grammar's pattern, to learn which characters a match of it involves.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use onig::Regex;

/// A bit for each ASCII character. The first also stands for the end of the line, and the last for
/// all that is not ASCII.
pub(super) type CharacterSet = u128;

pub(super) const ALL: CharacterSet = CharacterSet::MAX;
pub(super) const END: CharacterSet = 1;
const NOT_ASCII: CharacterSet = 1 << 127;
pub(super) const WORD: CharacterSet =
    range(b'0', b'9') | range(b'A', b'Z') | range(b'a', b'z') | of(b'_');

/// The members of each class that has been asked about. A grammar repeats a few.
static CLASSES: Mutex<BTreeMap<String, Option<CharacterSet>>> = Mutex::new(BTreeMap::new());

const fn range(first: u8, last: u8) -> CharacterSet {
    (of(last) << 1) - of(first)
}

pub(super) const fn of(byte: u8) -> CharacterSet {
    if byte.is_ascii() { 1 << byte } else { NOT_ASCII }
}

/// What stands before a place in a line, as far as `^` and `\b` care.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Preceding {
    /// The start of a line, or a character that is not ASCII.
    Anything,
    Word,
    Sign,
}

impl Preceding {
    pub(super) const ALL: [Self; 3] = [Self::Anything, Self::Word, Self::Sign];
}

/// What is known of a part of a pattern.
#[derive(Clone, Copy)]
pub(super) struct PartFacts {
    /// The characters that it can take first.
    pub(super) taken: CharacterSet,
    /// The characters at which it can match and take nothing.
    pub(super) passed: CharacterSet,
    /// The characters that each match of it has, or looks ahead to.
    pub(super) needed: CharacterSet,
}

impl PartFacts {
    /// What is known of a whole pattern, after a character of one sort.
    pub(super) fn of(pattern: &str, preceding: Preceding) -> Self {
        let mut reader = PatternReader { rest: pattern, preceding };
        let whole = reader.alternatives(PatternFlags::default(), ALL);
        whole.filter(|_| reader.rest.is_empty()).unwrap_or(UNKNOWN)
    }
}

const UNKNOWN: PartFacts = PartFacts { taken: ALL, passed: ALL, needed: 0 };

fn taking(taken: CharacterSet) -> PartFacts {
    PartFacts { taken, passed: 0, needed: 0 }
}

fn passing(passed: CharacterSet) -> PartFacts {
    PartFacts { taken: 0, passed, needed: 0 }
}

fn literal(byte: u8) -> PartFacts {
    PartFacts { needed: of(byte), ..taking(of(byte)) }
}

#[derive(Clone, Copy, Default)]
struct PatternFlags {
    ignores_case: bool,
    ignores_space: bool,
}

/// Reads Oniguruma's syntax, and gives `None` for what it does not know. Each method is told at
/// which characters its part is `reached` with nothing taken.
struct PatternReader<'p> {
    rest: &'p str,
    preceding: Preceding,
}

impl<'p> PatternReader<'p> {
    fn alternatives(&mut self, flags: PatternFlags, reached: CharacterSet) -> Option<PartFacts> {
        let mut whole = self.sequence(flags, reached)?;
        while self.eat("|") {
            let other = self.sequence(flags, reached)?;
            whole.taken |= other.taken;
            whole.passed |= other.passed;
            whole.needed &= other.needed;
        }
        Some(whole)
    }

    fn sequence(&mut self, flags: PatternFlags, reached: CharacterSet) -> Option<PartFacts> {
        let mut whole = passing(reached);
        self.skip_space(flags);
        while !self.rest.is_empty() && !self.rest.starts_with([')', '|']) {
            let item = self.item(flags, whole.passed)?;
            whole.taken |= whole.passed & item.taken;
            if !self.is_optional(flags) {
                whole.passed &= item.passed;
                whole.needed |= item.needed;
            }
        }
        Some(whole)
    }

    fn item(&mut self, flags: PatternFlags, reached: CharacterSet) -> Option<PartFacts> {
        let start = self.rest;
        match self.next()? {
            '(' => return self.group(flags, reached),
            '^' if self.preceding == Preceding::Anything => return Some(passing(ALL)),
            '^' => return Some(passing(0)),
            '$' => return Some(passing(of(b'\n') | END)),
            '.' => return Some(taking(ALL)),
            '[' => self.skip_class()?,
            '\\' => match self.next()? {
                'b' => {
                    return Some(passing([ALL, !WORD, WORD | NOT_ASCII][self.preceding as usize]));
                }
                'A' | 'B' | 'z' | 'Z' => return Some(passing(ALL)),
                'p' | 'P' | 'x' if self.eat("{") => self.skip_past('}')?,
                'w' | 'W' | 'd' | 'D' | 's' | 'S' | 'h' | 'H' | 'n' | 'r' | 't' => {}
                'g' | 'k' if self.eat("<") => return self.skip_past('>').map(|()| UNKNOWN),
                'x' | 'u' | '0'..='9' => {
                    self.rest = self.rest.trim_start_matches(|it: char| it.is_ascii_hexdigit());
                    return Some(UNKNOWN);
                }
                sign if sign.is_ascii_punctuation() || sign == ' ' => {
                    return Some(literal(sign as u8));
                }
                _ => return None,
            },
            sign if sign.is_ascii_punctuation() => return Some(literal(sign as u8)),
            _ if !flags.ignores_case => return Some(literal(start.as_bytes()[0])),
            other if !other.is_ascii() => return Some(UNKNOWN),
            _ => {}
        }
        let class = &start[..start.len() - self.rest.len()];
        Some(taking(if reached == 0 { 0 } else { members(class, flags)? }))
    }

    fn group(&mut self, mut flags: PatternFlags, reached: CharacterSet) -> Option<PartFacts> {
        if self.eat("?=") {
            let ahead = self.closed(flags, reached)?;
            return Some(PartFacts { taken: 0, passed: ahead.taken | ahead.passed, ..ahead });
        } else if self.eat("?!") || self.eat("?<=") || self.eat("?<!") {
            return self.closed(flags, 0).map(|_| passing(ALL));
        } else if self.eat("?<") {
            self.skip_past('>')?;
        } else if !self.eat("?>") && self.eat("?") {
            let mut is_on = true;
            loop {
                match self.next()? {
                    '-' => is_on = false,
                    'i' => flags.ignores_case = is_on,
                    'x' => flags.ignores_space = is_on,
                    'm' => {}
                    ':' => break,
                    // These flags make a group of all that is left of the one around them.
                    ')' => return self.alternatives(flags, reached),
                    _ => return None,
                }
            }
        }
        self.closed(flags, reached)
    }

    fn closed(&mut self, flags: PatternFlags, reached: CharacterSet) -> Option<PartFacts> {
        self.alternatives(flags, reached).filter(|_| self.eat(")"))
    }

    /// Reads the quantifiers of an item, and says whether they may let it be absent.
    fn is_optional(&mut self, flags: PatternFlags) -> bool {
        let mut is_optional = false;
        loop {
            self.skip_space(flags);
            if self.eat("?") || self.eat("*") {
                is_optional = true;
            } else if let Some(count) = self.count() {
                // Oniguruma swaps the ends of `{2,0}`.
                is_optional |= count.starts_with([',', '0']) || count.contains(",0");
            } else if !self.eat("+") {
                return is_optional;
            }
        }
    }

    /// Reads a quantifier such as `{2,3}`, and gives its inside. Any other `{` stands for itself.
    fn count(&mut self) -> Option<&'p str> {
        let (count, rest) = self.rest.strip_prefix('{')?.split_once('}')?;
        let digits = count.replacen(',', "", 1);
        (!digits.is_empty() && digits.bytes().all(|it| it.is_ascii_digit())).then(|| {
            self.rest = rest;
            count
        })
    }

    /// Reads what follows a `[`. A `]` that comes first is a member.
    fn skip_class(&mut self) -> Option<()> {
        self.eat("^");
        self.eat("]");
        loop {
            match self.next()? {
                ']' => return Some(()),
                '[' => self.skip_class()?,
                '\\' => _ = self.next()?,
                _ => {}
            }
        }
    }

    fn skip_space(&mut self, flags: PatternFlags) {
        if flags.ignores_space {
            self.rest = self.rest.trim_ascii_start();
            while self.eat("#") {
                self.rest = self.rest.split_once('\n').map_or("", |(_, it)| it.trim_ascii_start());
            }
        }
    }

    fn skip_past(&mut self, end: char) -> Option<()> {
        self.rest.split_once(end).map(|(_, rest)| self.rest = rest)
    }

    fn eat(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<char> {
        self.rest.chars().next().inspect(|it| self.rest = &self.rest[it.len_utf8()..])
    }
}

/// Asks Oniguruma which characters `class` matches.
fn members(class: &str, flags: PatternFlags) -> Option<CharacterSet> {
    let class = format!("{}{class}", if flags.ignores_case { "(?i)" } else { "" });
    let mut classes = CLASSES.lock().unwrap_or_else(PoisonError::into_inner);
    *classes.entry(class).or_insert_with_key(|class| {
        let (regex, ascii) = (Regex::new(class).ok()?, String::from_iter('\0'..='\x7f'));
        Some(regex.find_iter(&ascii).fold(NOT_ASCII, |set, (at, _)| set | 1 << at))
    })
}
