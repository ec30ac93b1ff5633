//! Data in JavaScript. Source is read just far enough to tell code from strings, templates,
//! regular expressions and comments.

use arrayvec::ArrayVec;

use super::comment::LastBytes;
use super::element::{Word, is_among};
use super::quoting::Quoter;
use crate::error::Result;
use crate::value::{Kind, is_json_number, is_plain_number};

/// The words after which a `/` starts a regular expression.
const BEFORE_OPERAND: &str = "await break case continue default delete do else in instanceof new of return throw typeof \
     void yield";

/// The words whose parentheses are followed by a statement.
const BEFORE_CONDITION: &str = "for if while with";

#[derive(Debug, Default)]
pub(super) struct ScriptState {
    mode: ScriptMode,
    recent: LastBytes,
    after_backslash: bool,
    /// The latest token if it is a word, with any `.` before it.
    word: Word,
    in_word: bool,
    /// Whether the latest token ends an operand, so that a `/` divides.
    after_operand: bool,
    /// Whether the latest token is a `+` or `-` after an operand, and so may be half of `a++`.
    was_operand: bool,
    /// Whether a `{` here opens an object and not a block.
    expects_object: bool,
    /// Whether the line has had a token, after which `-->` starts no comment.
    line_has_token: bool,
    open: ArrayVec<Bracket, 256>,
    /// How many brackets are open beyond those that `open` has room for.
    deeper: usize,
    /// How many square brackets are open.
    squares: usize,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum ScriptMode {
    #[default]
    Code,
    /// After a `/` in code, which the next byte explains.
    Slash,
    String(u8),
    Template,
    Regex,
    /// Between the square brackets of a regular expression.
    Class,
    LineComment,
    BlockComment,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Bracket {
    /// Parentheses or an object, which are an operand.
    Operand,
    /// A condition or a block, which a statement follows.
    Statement,
    /// The `${` of a template.
    Substitution,
}

impl ScriptState {
    /// Writes `data`, with its first character escaped whatever it is if `hides_first`.
    pub(super) fn write(
        &mut self,
        kind: Kind,
        data: &str,
        hides_first: bool,
        out: &mut Quoter<'_>,
    ) -> Result<()> {
        if self.mode == ScriptMode::Slash {
            self.settle_slash();
        }
        if std::mem::take(&mut self.after_backslash) {
            out.put("\\")?;
        }
        match self.mode {
            ScriptMode::Code => self.write_operand(kind, data, hides_first, out)?,
            ScriptMode::Regex if data.is_empty() => out.put("(?:)")?,
            _ if data.is_empty() => return Ok(()),
            ScriptMode::String(_) => write_contents(data, "", hides_first, out)?,
            ScriptMode::Template => write_contents(data, "${}", hides_first, out)?,
            _ => write_contents(data, "!$()*+,-.:=?[]^{|}", hides_first, out)?,
        }
        self.recent = LastBytes::default();
        Ok(())
    }

    fn write_operand(
        &mut self,
        kind: Kind,
        data: &str,
        hides_first: bool,
        out: &mut Quoter<'_>,
    ) -> Result<()> {
        self.word.clear();
        (self.in_word, self.after_operand, self.line_has_token) = (false, true, true);
        if let Some(value) = bare_value(kind, data) {
            let joins = hides_first || (data.starts_with('-') && self.recent.ends_with(b"-"));
            out.put(if joins { " " } else { "" })?;
            return out.put(value);
        }
        out.put("\"")?;
        write_contents(data, "", false, out)?;
        out.put("\"")
    }

    /// Whether the source so far has left no literal, comment or square bracket open.
    pub(super) fn is_outermost(&self) -> bool {
        self.mode == ScriptMode::Code && self.squares == 0
    }

    pub(super) fn read(&mut self, byte: u8) {
        self.recent.push(byte);
        if std::mem::take(&mut self.after_backslash) {
            return self.enter(self.mode);
        }
        match (self.mode, byte) {
            (ScriptMode::Code, _) => self.read_code(byte),
            (ScriptMode::Slash, b'/') => self.enter(ScriptMode::LineComment),
            (ScriptMode::Slash, b'*') => self.enter(ScriptMode::BlockComment),
            (ScriptMode::Slash, _) => {
                self.settle_slash();
                self.read(byte);
            }
            (ScriptMode::LineComment | ScriptMode::BlockComment, _) => self.read_comment(),
            (_, b'\\') => self.after_backslash = true,
            (ScriptMode::String(quote), _) if byte == quote => self.end_operand(),
            (ScriptMode::Template, b'`') | (ScriptMode::Regex, b'/') => self.end_operand(),
            (ScriptMode::Template, b'{') if self.recent.ends_with(b"${") => {
                self.push(Bracket::Substitution);
                (self.mode, self.after_operand) = (ScriptMode::Code, false);
            }
            (ScriptMode::Regex, b'[') => self.mode = ScriptMode::Class,
            (ScriptMode::Class, b']') => self.mode = ScriptMode::Regex,
            _ => {}
        }
    }

    fn read_comment(&mut self) {
        let ends_line = self.ends_line();
        self.line_has_token &= !ends_line;
        let ends_block = self.recent.ends_with(b"*/");
        if (self.mode == ScriptMode::LineComment && ends_line)
            || (self.mode == ScriptMode::BlockComment && ends_block)
        {
            self.enter(ScriptMode::Code);
        }
    }

    fn ends_line(&self) -> bool {
        ["\n", "\r", "\u{2028}", "\u{2029}"].iter().any(|end| self.recent.ends_with(end.as_bytes()))
    }

    fn read_code(&mut self, byte: u8) {
        let is_word = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'#' | 0x80..);
        let was_in_word = std::mem::replace(&mut self.in_word, is_word);
        match byte {
            _ if is_word => self.read_word(byte, was_in_word),
            ..=b' ' => self.line_has_token &= !self.ends_line(),
            b'/' => self.mode = ScriptMode::Slash,
            b'-' if self.recent.ends_with(b"<!--") => self.enter(ScriptMode::LineComment),
            b'>' if self.recent.ends_with(b"-->") && !self.line_has_token => {
                self.enter(ScriptMode::LineComment);
            }
            _ => self.read_punctuation(byte),
        }
    }

    fn read_word(&mut self, byte: u8, was_in_word: bool) {
        if !was_in_word && self.word[..] != *b"." {
            self.word.clear();
        }
        if !self.word.is_full() {
            self.word.push(byte);
        }
        (self.after_operand, self.line_has_token) = (true, true);
    }

    fn read_punctuation(&mut self, byte: u8) {
        let after_operand = self.divides();
        let word = std::mem::take(&mut self.word);
        self.line_has_token |= byte != b'-';
        self.after_operand = false;
        match byte {
            b'"' | b'\'' => self.mode = ScriptMode::String(byte),
            b'`' => self.mode = ScriptMode::Template,
            b'(' if is_among(&word, BEFORE_CONDITION) => self.push(Bracket::Statement),
            b'{' if after_operand || !(self.expects_object || word[..] == *b"return") => {
                self.push(Bracket::Statement)
            }
            b'(' | b'{' => self.push(Bracket::Operand),
            b')' | b'}' => self.pop(),
            b'[' => self.squares += 1,
            b']' => (self.after_operand, self.squares) = (true, self.squares.saturating_sub(1)),
            b'.' if word.first().is_some_and(u8::is_ascii_digit) => self.after_operand = true,
            b'.' if !self.recent.ends_with(b"..") => self.word.push(byte),
            b'+' | b'-' if self.recent.ends_with(&[byte; 2]) => {
                self.after_operand = self.was_operand
            }
            _ => {}
        }
        self.was_operand = after_operand && matches!(byte, b'+' | b'-');
        self.expects_object = b"=([,?".contains(&byte);
    }

    fn divides(&self) -> bool {
        self.after_operand && !is_among(&self.word, BEFORE_OPERAND)
    }

    fn settle_slash(&mut self) {
        self.mode = if self.divides() { ScriptMode::Code } else { ScriptMode::Regex };
        self.word.clear();
        (self.after_operand, self.line_has_token) = (false, true);
    }

    fn enter(&mut self, mode: ScriptMode) {
        (self.mode, self.recent) = (mode, LastBytes::default());
    }

    fn end_operand(&mut self) {
        (self.mode, self.after_operand) = (ScriptMode::Code, true);
    }

    fn push(&mut self, bracket: Bracket) {
        self.deeper += usize::from(self.open.try_push(bracket).is_err());
    }

    fn pop(&mut self) {
        let bracket = if self.deeper == 0 { self.open.pop() } else { None };
        self.deeper = self.deeper.saturating_sub(1);
        self.after_operand = bracket == Some(Bracket::Operand);
        if bracket == Some(Bracket::Substitution) {
            self.mode = ScriptMode::Template;
        }
    }
}

/// Writes the contents of a string, escaping the characters of `also` besides the usual ones. The
/// escapes are JSON's too, and leave nothing that has a meaning in HTML.
fn write_contents(data: &str, also: &str, hides_first: bool, out: &mut Quoter<'_>) -> Result<()> {
    let is_special = |at, it: char| match it {
        ..' ' | '"' | '&' | '\'' | '/' | '<' | '>' | '\\' | '`' | '\u{2028}' | '\u{2029}' => true,
        // With a `>` after them, these could end a comment or a CDATA section.
        '-' | ']' if at + 1 == data.len() => true,
        _ => it.is_ascii() && ((hides_first && at == 0) || also.contains(it)),
    };
    out.put_escaped(data, is_special, |out, character| match character {
        '\n' => out.put("\\n"),
        '\r' => out.put("\\r"),
        '\t' => out.put("\\t"),
        '\\' => out.put("\\\\"),
        '/' => out.put("\\/"),
        '\u{2028}' => out.put("\\u2028"),
        '\u{2029}' => out.put("\\u2029"),
        _ => out.put_hex("\\u00", character as u8),
    })
}

/// How data is written outside quotes, unless it is a string there.
fn bare_value(kind: Kind, data: &str) -> Option<&str> {
    match (kind, data) {
        (Kind::Null, "") => Some("null"),
        (Kind::Literal, "") => Some("false"),
        (Kind::String, _) | (_, "") => None,
        (Kind::Literal, "true") | (Kind::Json, _) => Some(data),
        (Kind::Literal, _) => is_json_number(data).then_some(data),
        _ => is_plain_number(data).then_some(data),
    }
}
