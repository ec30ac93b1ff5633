//! Cuts the text of an expression into tokens. Only source is read, so no value can add an operator.

use std::ops::Range;

use mhtml_eval::{Error, ErrorKind, Text, Value, excerpt};
use mhtml_syntax::{INERT, Piece, Scanner, escape, is_space};

use super::types;
use crate::shared::exact::operand;

/// The bytes of an expression that are meant.
pub(super) type Span = Range<usize>;

/// Why an expression cannot be read, and where.
pub(super) type Fault = (Error, Span);

/// The signs of two characters. Some are not ours, but are worth a word of advice.
const PAIRS: [&str; 12] = ["==", "!=", "<=", ">=", "//", "??", "&&", "||", "**", "<>", "=>", "?."];

pub(super) struct ExprToken {
    pub(super) sort: TokenKind,
    pub(super) span: Span,
}

pub(super) enum TokenKind {
    /// A numeral, a text in quotes, or data.
    Constant(Value),
    /// A word of the grammar, or the name of a variable, a field or a tag.
    Name,
    Tag,
    Sign,
    End,
}

pub(super) fn fault(message: impl Into<String>, span: Span) -> Fault {
    (Error::with_kind(ErrorKind::Syntax, message), span)
}

/// The tokens of `text`, of which the last is the end.
pub(super) fn cut(text: &Text) -> Result<Vec<ExprToken>, Fault> {
    let mask = text.masked();
    let (mut lexer, mut tokens) = (Lexer { text, mask: &mask, at: 0 }, Vec::<ExprToken>::new());
    loop {
        lexer.skip_space();
        let (start, last) = (lexer.at, tokens.last());
        if start == mask.len() {
            let end = last.map_or(0, |it| it.span.end);
            tokens.push(ExprToken { sort: TokenKind::End, span: end..end });
            return Ok(tokens);
        }
        let sort = lexer.token(last.map_or(&[], |it| &mask[it.span.clone()]))?;
        tokens.push(ExprToken { sort, span: start..lexer.at });
    }
}

struct Lexer<'a> {
    text: &'a Text,
    mask: &'a [u8],
    at: usize,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.mask[self.at..]
    }

    fn skip(&mut self, belongs: impl Fn(u8) -> bool) {
        self.at += self.rest().iter().take_while(|it| belongs(**it)).count();
    }

    fn skip_space(&mut self) {
        self.skip(is_space);
        while self.rest().starts_with(b";;;") {
            self.skip(|byte| byte != b'\n');
            self.skip(is_space);
        }
    }

    /// Reads the token that follows the one which is written `last`.
    fn token(&mut self, last: &[u8]) -> Result<TokenKind, Fault> {
        let (start, scanner) = (self.at, Scanner::new(self.mask));
        // After a dot, digits are the name of a field.
        let ends_operand = |it: &u8| it.is_ascii_alphanumeric() || b")]}".contains(it);
        let may_have_field = self.mask[..start].last().is_some_and(ends_operand);
        Ok(match *self.rest() {
            [INERT, ..] => {
                self.skip(|byte| byte == INERT);
                TokenKind::Constant(self.text.slice(start..self.at).into())
            }
            [b'0'..=b'9', ..] if last != b"." => self.numeral()?,
            [b'.', b'0'..=b'9', ..] if !may_have_field => self.numeral()?,
            [quote @ (b'\'' | b'"'), ..] => self.quoted(quote)?,
            [b'<', ..] if scanner.opens_operand(start) => {
                let unclosed = |_| fault("no `>` ends this tag", start..start + 1);
                self.at = scanner.tag_end(start).map_err(unclosed)? + 1;
                TokenKind::Tag
            }
            _ if self.name() => TokenKind::Name,
            _ => {
                let is_pair = PAIRS.iter().any(|pair| self.rest().starts_with(pair.as_bytes()));
                self.at = self.text.ceil_char_boundary(start + 1 + usize::from(is_pair));
                TokenKind::Sign
            }
        })
    }

    /// The length of the letter or digit at `at`, if one is there.
    fn letter(&self, at: usize) -> Option<usize> {
        // A word processor's quotes and dashes, and the signs of mathematics, are no letters.
        let is_sign = |it| matches!(it, '\u{80}'..='\u{a9}' | '×' | '÷' | '\u{2000}'..='\u{200b}' | '\u{2010}'..='\u{22ff}');
        let next = self
            .mask
            .get(at)
            .filter(|it| **it != INERT)
            .and_then(|_| self.text[at..].chars().next())?;
        let is_letter =
            next == '_' || next.is_ascii_alphanumeric() || !(next.is_ascii() || is_sign(next));
        is_letter.then_some(next.len_utf8())
    }

    /// Passes a name with its package, and says whether there was one.
    fn name(&mut self) -> bool {
        let carets = self.rest().iter().take_while(|it| **it == b'^').count();
        let prefix = match &self.rest()[carets..] {
            [b':', b':', ..] if carets > 0 => carets + "::".len(),
            [b'%', b'%', ..] if carets == 0 => "%%".len(),
            _ => 0,
        };
        if self.letter(self.at + prefix).is_none() {
            return false;
        }
        self.at += prefix;
        loop {
            let link =
                ["", "-", "::"].into_iter().filter(|it| self.rest().starts_with(it.as_bytes()));
            match link.map(str::len).find_map(|link| Some(link + self.letter(self.at + link)?)) {
                Some(length) => self.at += length,
                None => break,
            }
        }
        self.at += usize::from(self.rest().starts_with(b"?("));
        true
    }

    fn numeral(&mut self) -> Result<TokenKind, Fault> {
        let (start, is_digit) = (self.at, |byte: u8| byte.is_ascii_digit());
        self.skip(is_digit);
        if let [b'.', b'0'..=b'9', ..] = self.rest() {
            self.at += 1;
            self.skip(is_digit);
        }
        if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] =
            self.rest()
        {
            self.at += 2;
            self.skip(is_digit);
        }
        let (span, written) = (start..self.at, self.text.slice(start..self.at));
        let number =
            operand::number(&written.clone().into()).map_err(|error| (error, span.clone()))?;
        let value = number.ok().and_then(|number| number.into_value(None));
        value
            .map(TokenKind::Constant)
            .ok_or_else(|| (operand::too_long(&format!("`{}`", excerpt(&written))), span))
    }

    fn quoted(&mut self, quote: u8) -> Result<TokenKind, Fault> {
        let (start, mut content) = (self.at, Text::new());
        self.at += 1;
        loop {
            let from = self.at;
            self.skip(|byte| byte != quote && byte != b'\\');
            let span = start..self.at;
            content.push_slice(self.text, from..self.at).map_err(|error| (error, span.clone()))?;
            let pushed = match *self.rest() {
                [b'\\', next, ..] if next.is_ascii() => {
                    self.at += 2;
                    match escape(self.mask, self.at - 2, true) {
                        Piece::Copied(span) => content.push_slice(self.text, span),
                        Piece::Escaped(character) => content.push_str(character),
                    }
                }
                [b'\\', _, ..] => {
                    self.at += 1;
                    Ok(())
                }
                [end, ..] if end == quote => {
                    self.at += 1;
                    return Ok(TokenKind::Constant(types::text(content)));
                }
                _ => return Err(fault("this text has no closing quote", span)),
            };
            pushed.map_err(|error| (error, span))?;
        }
    }
}
