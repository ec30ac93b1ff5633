//! Reads the text of an alist as a flat run of tokens, so that no depth can exhaust the stack.

use mhtml_eval::{Call, Result, Text, is_space};

#[derive(Debug)]
pub(super) enum AlistToken {
    Open,
    Close,
    Dot,
    String(Text),
}

impl AlistToken {
    pub(super) fn as_string(&self) -> Option<&Text> {
        match self {
            Self::String(string) => Some(string),
            _ => None,
        }
    }
}

/// The tokens of the first datum if it is a list, balanced and with its dots resolved.
pub(super) fn first_list(call: &Call<'_>, text: &Text) -> Result<Vec<AlistToken>> {
    call.watch().check()?;
    let mut lexer = AlistLexer { text, mask: &text.masked(), at: 0 };
    let Some(AlistToken::Open) = lexer.token()? else { return Ok(Vec::new()) };
    let mut list = OpenList { tokens: vec![AlistToken::Open], open: vec![0], last_closed: 0 };
    while !list.open.is_empty() {
        if list.tokens.len() == list.tokens.capacity() {
            call.reserve(3 * size_of_val(&*list.tokens))?;
        }
        list.push(lexer.token()?.unwrap_or(AlistToken::Close));
    }
    list.tokens.retain(|token| !matches!(token, AlistToken::Dot));
    Ok(list.tokens)
}

/// A list that is being read.
struct OpenList {
    tokens: Vec<AlistToken>,
    /// Where each list that is still open starts.
    open: Vec<usize>,
    /// Where the list that was closed last starts.
    last_closed: usize,
}

impl OpenList {
    fn push(&mut self, token: AlistToken) {
        match token {
            AlistToken::Open => self.open.push(self.tokens.len()),
            AlistToken::Close => {
                self.splice_tail();
                self.last_closed = self.open.pop().unwrap_or(0);
            }
            AlistToken::Dot | AlistToken::String(_) => {}
        }
        self.tokens.push(token);
    }

    /// Makes `(a . (b c)` read as `(a b c`, by turning the inner parentheses into dots.
    fn splice_tail(&mut self) {
        if let ([.., AlistToken::Dot], [open, .., close @ AlistToken::Close]) =
            self.tokens.split_at_mut(self.last_closed)
        {
            (*open, *close) = (AlistToken::Dot, AlistToken::Dot);
        }
    }
}

struct AlistLexer<'a> {
    text: &'a Text,
    mask: &'a [u8],
    at: usize,
}

impl AlistLexer<'_> {
    fn token(&mut self) -> Result<Option<AlistToken>> {
        while let Some(first) = self.peek() {
            let start = self.at;
            self.at += first.len_utf8();
            return Ok(Some(match first {
                '(' => AlistToken::Open,
                ')' => AlistToken::Close,
                '"' => AlistToken::String(self.quoted(start)?),
                '.' if self.peek().is_none_or(ends_word) => AlistToken::Dot,
                ';' => {
                    self.at = self.text[start..].find('\n').map_or(self.text.len(), |n| start + n);
                    continue;
                }
                _ if ends_word(first) => continue,
                _ => AlistToken::String(self.string(start, |_, character| ends_word(character))?),
            }));
        }
        Ok(None)
    }

    /// The string whose quote is at `quote`. Data cannot close one that the page opened.
    fn quoted(&mut self, quote: usize) -> Result<Text> {
        let mask = self.mask;
        let closes = |at: usize, character| character == '"' && mask[at] == mask[quote];
        let string = self.string(quote + 1, closes)?;
        self.at = self.text.len().min(self.at + 1);
        Ok(string)
    }

    /// The text from `start` to where `ends` says, with its escapes resolved.
    fn string(&mut self, mut start: usize, ends: impl Fn(usize, char) -> bool) -> Result<Text> {
        let mut string = Text::new();
        self.at = start;
        while let Some(character) = self.peek().filter(|&character| !ends(self.at, character)) {
            let at = self.at;
            self.at += character.len_utf8();
            if character == '\\' && !self.is_data_before_source_quote(at) {
                string.push_slice(self.text, start..at)?;
                string.push(&self.escaped())?;
                start = self.at;
            }
        }
        string.push(&self.text.slice(start..self.at))?;
        Ok(string)
    }

    /// What the character after a backslash stands for.
    fn escaped(&mut self) -> Text {
        let start = self.at;
        let is_crlf = self.text[start..].starts_with("\r\n");
        self.at += if is_crlf { 2 } else { self.peek().map_or(0, char::len_utf8) };
        let written = self.text.slice(start..self.at);
        match written.as_str() {
            "n" | "r" => written.derive("\n"),
            "t" => written.derive("\t"),
            "f" => written.derive("\x0C"),
            "\n" | "\r" | "\r\n" => Text::new(),
            _ => written,
        }
    }

    fn is_data_before_source_quote(&self, at: usize) -> bool {
        !self.mask[at].is_ascii() && self.mask.get(at + 1) == Some(&b'"')
    }

    fn peek(&self) -> Option<char> {
        self.text[self.at..].chars().next()
    }
}

fn ends_word(character: char) -> bool {
    is_space(character) || matches!(character, '(' | ')' | '"' | '\'' | ';')
}
