//! Where a tag ends, and where a container does.

use crate::scanner::ends_name;
use crate::{INERT, MAX_NESTING, Scanner, SyntaxError};

impl Scanner<'_> {
    /// The offsets of each `<`, `>` and `=` that is not quoted, escaped or in a comment. A `<` that
    /// is quoted or escaped comes as [`INERT`], and so does a whole expression.
    pub(crate) fn punctuation(&self, mut at: usize) -> impl Iterator<Item = (usize, u8)> {
        let mut quoted = false;
        std::iter::from_fn(move || {
            loop {
                let byte = *self.bytes.get(at)?;
                at += 1;
                match byte {
                    b'\\' => {
                        at += 1;
                        if self.bytes.get(at - 1) == Some(&b'<') {
                            return Some((at - 1, INERT));
                        }
                    }
                    b'<' if self.opens_expression(at - 1) => {
                        let start = at - 1;
                        at = self.pass_expression(start, quoted).unwrap_or(self.bytes.len());
                        return Some((start, INERT));
                    }
                    b'<' if quoted => return Some((at - 1, INERT)),
                    b'"' => quoted = !quoted,
                    b';' if self.is_comment(at - 1) => at = self.line_end(at),
                    b'<' | b'>' | b'=' if !quoted => return Some((at - 1, byte)),
                    _ => {}
                }
            }
        })
    }

    /// The offset of the `>` that ends the tag whose `<` is at `start`.
    pub fn tag_end(&self, start: usize) -> Result<usize, SyntaxError> {
        if self.opens_expression(start) {
            return self.pass_expression(start, false).map(|after| after - 1);
        }
        let (mut depth, mut deepest) = (1, 1);
        for (at, byte) in self.punctuation(start + 1) {
            match byte {
                b'<' => {
                    depth += 1;
                    deepest = deepest.max(depth);
                }
                b'>' if depth > 1 => depth -= 1,
                b'>' if deepest > MAX_NESTING => return Err(SyntaxError::TooDeep),
                b'>' => return Ok(at),
                _ => {}
            }
        }
        Err(SyntaxError::NoEnd)
    }

    /// The offset of the `<` of the closer for a container `name` whose body starts at `from`.
    pub(crate) fn closer(&self, name: &[u8], mut from: usize) -> Result<usize, SyntaxError> {
        let (mut level, mut deepest) = (1, 1);
        while let Some(at) = self.next_stop(from) {
            from = at + 1;
            if self.bytes[at] == b';' {
                from = self.line_end(at);
            } else if self.has_name(from, name) {
                level += 1;
                deepest = deepest.max(level);
            } else if self.bytes.get(from) == Some(&b'/') && self.has_name(from + 1, name) {
                level -= 1;
                if level == 0 {
                    return if deepest > MAX_NESTING { Err(SyntaxError::TooDeep) } else { Ok(at) };
                }
            }
        }
        Err(SyntaxError::NoCloser)
    }

    /// Whether `name`, in any letter case, stands at `at` with white space or `>` after it.
    fn has_name(&self, at: usize, name: &[u8]) -> bool {
        let rest = &self.bytes[at..];
        if name.is_ascii() {
            return rest.get(name.len()).is_some_and(|&byte| ends_name(byte))
                && rest[..name.len()].eq_ignore_ascii_case(name);
        }
        // A character's other case is at most three times as long.
        let mut window = rest.iter().take(name.len() * 3 + 1);
        window.position(|&byte| ends_name(byte)).is_some_and(|end| fold(&rest[..end]) == fold(name))
    }
}

/// The form in which names are compared.
pub(crate) fn fold(name: &[u8]) -> String {
    String::from_utf8_lossy(name).to_uppercase()
}
