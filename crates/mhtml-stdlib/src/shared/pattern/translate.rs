//! Rewrites a POSIX extended pattern in the syntax of `regex`, or says what is wrong with it.

use mhtml_eval::{Error, Result};

use super::class::{self, CharacterClass};
use super::{GROUPS, too_big};

const LARGEST_COUNT: u16 = 32767;

/// The size limit of the compiler starts to count only when a pattern is parsed and its classes are
/// spelled out. These two bound the time and the memory that it takes to get that far.
const LONGEST_PATTERN: usize = 256 << 10;
const MOST_WIDE_CLASSES: usize = 500;

/// A range of more characters than this is slow to make caseless.
const WIDE_RANGE: u32 = 2000;

/// A last alternative that never matches. Without it, `a*b|a*c` would be compiled as `a*(b|c)`,
/// which prefers more repeats to the earlier alternative and so can fill groups differently.
const KEEP_ORDER: &str = "|[a&&b]";

pub(super) fn translate(pattern: &str, caseless: bool) -> Result<String> {
    if pattern.len() > LONGEST_PATTERN {
        return Err(too_big());
    }
    let out = String::from(if caseless { "(?is)" } else { "(?s)" });
    Translator { rest: pattern, out, ..Translator::default() }.run()
}

#[derive(Default)]
struct Translator<'a> {
    rest: &'a str,
    out: String,
    /// Whether the last thing written is one that a repeat may follow.
    repeatable: bool,
    /// Whether the innermost open group, or else the whole pattern, has had a `|`.
    branched: bool,
    /// The same for each level around it.
    enclosing: Vec<bool>,
    groups: usize,
    wide_classes: usize,
}

/// One thing between brackets.
enum BracketMember {
    Character(char),
    /// In the syntax of `regex`.
    Class(&'static str),
}

impl Translator<'_> {
    fn run(mut self) -> Result<String> {
        while let Some(character) = self.next() {
            self.item(character)?;
        }
        if !self.enclosing.is_empty() {
            return Err(malformed("a `(` is never closed"));
        }
        self.end_alternatives();
        if self.wide_classes > MOST_WIDE_CLASSES { Err(too_big()) } else { Ok(self.out) }
    }

    fn item(&mut self, character: char) -> Result<()> {
        match character {
            '*' | '+' | '?' | '{' => self.repeat(character)?,
            '[' => self.brackets()?,
            '\\' => self.escape()?,
            '(' => self.open_group(),
            ')' if !self.enclosing.is_empty() => self.close_group(),
            '|' => {
                self.branched = true;
                self.mark("|");
            }
            '^' => self.mark(r"\A"),
            '$' => self.mark(r"\z"),
            '.' => self.atom("."),
            _ => self.literal(character),
        }
        Ok(())
    }

    fn escape(&mut self) -> Result<()> {
        match self.next().ok_or_else(|| malformed("it ends in a lone backslash"))? {
            letter if let Some(class) = escaped_class(letter) => self.class(class),
            'b' => self.mark(r"\b"),
            'B' => self.mark(r"\B"),
            '<' => self.mark(r"\b{start}"),
            '>' => self.mark(r"\b{end}"),
            '`' | 'A' => self.mark(r"\A"),
            '\'' | 'z' | 'Z' => self.mark(r"\z"),
            digit @ '1'..='9' => {
                return Err(malformed(&format!("`\\{digit}` is a back-reference")));
            }
            letter if let Some(character) = control_character(letter) => self.literal(character),
            letter @ ('a'..='z' | 'A'..='Z') => {
                return Err(malformed(&format!("`\\{letter}` has no meaning")));
            }
            character => self.literal(character),
        }
        Ok(())
    }

    fn open_group(&mut self) {
        self.groups += 1;
        self.enclosing.push(std::mem::take(&mut self.branched));
        self.mark(if self.groups < GROUPS { "(" } else { "(?:" });
    }

    fn close_group(&mut self) {
        self.end_alternatives();
        self.branched = self.enclosing.pop().unwrap_or_default();
        self.atom(")");
    }

    fn end_alternatives(&mut self) {
        if self.branched && self.groups > 0 {
            self.mark(KEEP_ORDER);
        }
    }

    /// Every repeat is written with braces, since a `?` would make the repeat before it lazy.
    fn repeat(&mut self, sign: char) -> Result<()> {
        if !self.repeatable {
            return Err(malformed(&format!("a `{sign}` has nothing to repeat")));
        }
        match sign {
            '*' => self.atom("{0,}"),
            '+' => self.atom("{1,}"),
            '?' => self.atom("{0,1}"),
            _ => self.interval()?,
        }
        if self.rest.starts_with('?') {
            return Err(malformed("there is no lazy repeat")
                .with_hint("leave out what ends the match, as in `<b>[^<]*</b>`"));
        }
        Ok(())
    }

    fn interval(&mut self) -> Result<()> {
        let least = self.count()?;
        let has_comma = self.eat(',');
        let most = if has_comma { self.count()? } else { least };
        if !self.eat('}') || (least.is_none() && !has_comma) {
            return Err(malformed("a `{` starts no interval").with_hint("`[{]` matches a brace"));
        }
        match (least.unwrap_or(0), most) {
            (least, None) => self.atom(&format!("{{{least},}}")),
            (least, Some(most)) if least <= most => self.atom(&format!("{{{least},{most}}}")),
            _ => return Err(malformed("an interval runs backwards")),
        }
        Ok(())
    }

    fn count(&mut self) -> Result<Option<u16>> {
        let length = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let (digits, rest) = self.rest.split_at(length);
        self.rest = rest;
        match digits.parse() {
            _ if digits.is_empty() => Ok(None),
            Ok(count @ ..=LARGEST_COUNT) => Ok(Some(count)),
            _ => Err(malformed(&format!("a count is over {LARGEST_COUNT}"))),
        }
    }

    fn brackets(&mut self) -> Result<()> {
        let opener = if self.eat('^') { "[^" } else { "[" };
        self.mark(opener);
        self.member_or_range()?;
        while !self.eat(']') {
            if self.at_range_dash() {
                return Err(malformed("a `-` in brackets is not first, last or part of a range"));
            }
            self.member_or_range()?;
        }
        self.atom("]");
        Ok(())
    }

    fn member_or_range(&mut self) -> Result<()> {
        let is_escaped = self.rest.starts_with('\\');
        match self.member()? {
            BracketMember::Class(class) => {
                self.class(class);
                // No range starts at a class, so in `[\w-.]` the dash is itself.
                if is_escaped && self.at_range_dash() {
                    self.eat('-');
                    self.literal('-');
                }
            }
            BracketMember::Character(first) if self.at_range_dash() => self.range(first)?,
            BracketMember::Character(character) => self.literal(character),
        }
        Ok(())
    }

    fn at_range_dash(&self) -> bool {
        matches!(self.rest.as_bytes(), [b'-', next, ..] if *next != b']')
    }

    fn range(&mut self, first: char) -> Result<()> {
        self.eat('-');
        let BracketMember::Character(last) = self.member()? else {
            return Err(malformed("a range ends in a class"));
        };
        let width = u32::from(last).checked_sub(first.into());
        let width = width.ok_or_else(|| malformed("a range runs backwards"))?;
        self.wide_classes += usize::from(width > WIDE_RANGE);
        self.literal(first);
        self.mark("-");
        self.literal(last);
        Ok(())
    }

    fn member(&mut self) -> Result<BracketMember> {
        let unclosed = || malformed("a `[` is never closed");
        let closer = match self.rest.as_bytes() {
            [b'[', b':', ..] => ":]",
            [b'[', b'.', ..] => ".]",
            [b'[', b'=', ..] => "=]",
            [b'\\', next, ..] if let Some(member) = self.escaped_member(char::from(*next)) => {
                self.rest = &self.rest[2..];
                return Ok(member);
            }
            _ => return self.next().map(BracketMember::Character).ok_or_else(unclosed),
        };
        let (name, rest) = self.rest[2..].split_once(closer).ok_or_else(unclosed)?;
        self.rest = rest;
        if closer == ":]" {
            let unknown = || malformed("a class has an unknown name").with_hint(class::hint());
            return CharacterClass::named(name)
                .map(|it| BracketMember::Class(it.members))
                .ok_or_else(unknown);
        }
        let not_one = |_| malformed("`[.` and `[=` must enclose one character");
        name.parse().map(BracketMember::Character).map_err(not_one)
    }

    /// What a backslash and `next` stand for between brackets, unless each is itself.
    fn escaped_member(&self, next: char) -> Option<BracketMember> {
        // `[/\]` is a whole list that has a backslash, while `[\]]` has a bracket.
        let is_closed_later = || self.rest[2..].chars().find(|it| "[]".contains(*it)) == Some(']');
        match next {
            ']' if !is_closed_later() => None,
            _ if next.is_ascii_punctuation() => Some(BracketMember::Character(next)),
            _ => escaped_class(next)
                .map(BracketMember::Class)
                .or(control_character(next).map(BracketMember::Character)),
        }
    }

    fn next(&mut self) -> Option<char> {
        let mut characters = self.rest.chars();
        let next = characters.next();
        self.rest = characters.as_str();
        next
    }

    fn eat(&mut self, wanted: char) -> bool {
        self.rest.strip_prefix(wanted).map(|rest| self.rest = rest).is_some()
    }

    /// Writes something that cannot be repeated.
    fn mark(&mut self, syntax: &str) {
        self.out.push_str(syntax);
        self.repeatable = false;
    }

    fn atom(&mut self, syntax: &str) {
        self.out.push_str(syntax);
        self.repeatable = true;
    }

    fn class(&mut self, syntax: &str) {
        // These reach across Unicode.
        self.wide_classes += usize::from(syntax.contains(['{', 'w', 'W']));
        self.atom(syntax);
    }

    fn literal(&mut self, character: char) {
        // To `regex`, a colon could make `[:alpha:]` of a list of characters.
        if regex_syntax::is_meta_character(character) || character == ':' {
            self.out.push('\\');
        }
        self.atom(character.encode_utf8(&mut [0; 4]));
    }
}

/// The class that a backslash and `letter` stand for. Each may stand between brackets too.
fn escaped_class(letter: char) -> Option<&'static str> {
    Some(match letter {
        'd' => "[0-9]",
        'D' => "[^0-9]",
        's' => "[[:space:]]",
        'S' => "[^[:space:]]",
        'w' => r"\w",
        'W' => r"\W",
        _ => return None,
    })
}

fn control_character(letter: char) -> Option<char> {
    "ntrf".find(letter).map(|at| ['\n', '\t', '\r', '\x0C'][at])
}

fn malformed(fault: &str) -> Error {
    Error::new(format!("malformed regular expression: {fault}"))
}
