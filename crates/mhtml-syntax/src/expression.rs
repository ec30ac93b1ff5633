//! Where an expression ends. Inside `<$ ...>` there are two sorts of quotes, and `<` and `>` may compare.

use crate::{MAX_NESTING, Scanner, SyntaxError, is_space};

/// What reading is inside of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Expression,
    /// A text in an expression, with its quote.
    Text(u8),
    /// A tag that is an operand.
    Tag,
    /// The quotes of an argument.
    Quotes,
}

impl Scanner<'_> {
    /// Whether `<$` and white space stand at `at`.
    #[inline]
    pub fn opens_expression(&self, at: usize) -> bool {
        matches!(self.bytes.get(at..), Some(&[b'<', b'$', next, ..]) if is_space(next))
    }

    /// Whether the `<` at `at`, in an expression, opens a tag. In `a < b` and `a<b` it compares.
    pub fn opens_operand(&self, at: usize) -> bool {
        let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
        let ends_operand =
            |byte: &u8| is_letter(byte) || byte.is_ascii_digit() || b"_)]}'\">".contains(byte);
        self.opens_expression(at)
            || (self.bytes.get(at + 1).is_some_and(|it| is_letter(it) || b"%_".contains(it))
                && !self.bytes[..at].last().is_some_and(ends_operand))
    }

    /// The offset after the expression that opens at `start`.
    ///
    /// One that `is_quoted` stands in the quotes of an argument. If it has escapes outside its texts,
    /// as in `"<$ \"a\">"`, they are meant for the argument, and this is the offset of the first.
    pub(crate) fn pass_expression(
        &self,
        start: usize,
        is_quoted: bool,
    ) -> Result<usize, SyntaxError> {
        let mut outer = Vec::new();
        let (mut inside, mut at) = (Inside::Expression, start + "<$".len());
        loop {
            let byte = *self.bytes.get(at).ok_or(SyntaxError::NoEnd)?;
            let next = match (inside, byte) {
                (Inside::Expression | Inside::Tag, b'\\') => {
                    match outer.iter().rposition(|it| *it == Inside::Quotes) {
                        Some(level) => (inside, _) = (Inside::Quotes, outer.truncate(level)),
                        None if is_quoted => return Ok(at),
                        None => at += 2,
                    }
                    continue;
                }
                (_, b'\\') => {
                    at += 2;
                    continue;
                }
                (_, b';') if self.is_comment(at) => {
                    at = self.line_end(at);
                    continue;
                }
                (Inside::Text(quote), _) if byte == quote => Move::Out,
                (Inside::Text(_), _) => Move::On,
                (_, b'<') if self.opens_expression(at) => Move::Into(Inside::Expression),
                (Inside::Expression, b'\'' | b'"') => Move::Into(Inside::Text(byte)),
                (Inside::Expression, b'<') if self.opens_operand(at) => Move::Into(Inside::Tag),
                (Inside::Expression, b'>') if !is_space(self.bytes[at - 1]) => Move::Out,
                (Inside::Tag, b'<') => Move::Into(Inside::Tag),
                (Inside::Tag, b'"') => Move::Into(Inside::Quotes),
                (Inside::Tag, b'>') | (Inside::Quotes, b'"') => Move::Out,
                _ => Move::On,
            };
            at += 1;
            match next {
                Move::On => {}
                Move::Into(_) if outer.len() == MAX_NESTING => return Err(SyntaxError::TooDeep),
                Move::Into(inner) => outer.push(std::mem::replace(&mut inside, inner)),
                Move::Out => match outer.pop() {
                    Some(enclosing) => inside = enclosing,
                    None => return Ok(at),
                },
            }
        }
    }
}

enum Move {
    On,
    Into(Inside),
    Out,
}

#[cfg(test)]
mod tests {
    use crate::Scanner;

    #[test]
    fn an_enclosing_tag_ends_after_the_expression() {
        for expression in [
            "<$ n > 3>",
            "<$ n >= 3 and n<9 and 1 <2>",
            r#"<$ '>' ~ '"' ~ "it's" ~ 'a\'b'>"#,
            "<$ <pad it's <$ a > b>> ~ <f \">\">>",
            "<$ a ;;; it's >\n + 1>",
        ] {
            for text in [expression.to_owned(), format!("<if {expression} \"{expression}\">")] {
                let page = format!("{text}> more>");
                assert_eq!(Scanner::new(page.as_bytes()).tag_end(0), Ok(text.len() - 1), "{text}");
            }
        }
    }

    #[test]
    fn escaped_quotes_belong_to_the_argument() {
        let text = r#"<if a "<$ s == \"b\">">"#;
        assert_eq!(Scanner::new(text.as_bytes()).tag_end(0), Ok(text.len() - 1));
    }
}
