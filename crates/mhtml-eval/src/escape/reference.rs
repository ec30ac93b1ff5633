//! Character references in source, which a browser decodes before it reads a URL or a script.

use super::element::Word;

/// How much of a reference the source ends in. Data must not finish it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Unfinished {
    #[default]
    No,
    Ampersand,
    Name,
}

impl Unfinished {
    pub(super) fn read(&mut self, source: &[u8]) {
        let last = source.iter().rposition(|byte| !byte.is_ascii_alphanumeric() && *byte != b'#');
        *self = match last {
            Some(at) if source[at] != b'&' => Self::No,
            Some(at) if at + 1 == source.len() => Self::Ampersand,
            None if *self == Self::No || source.is_empty() => *self,
            _ => Self::Name,
        };
    }
}

/// Stands for any character beyond ASCII, but for the two that end a line of script.
const OTHER: u8 = 0xFF;

/// The names of the characters that matter to a URL or a script.
#[rustfmt::skip]
const NAMED: &[(&str, u8)] = &[
    ("amp", b'&'), ("AMP", b'&'), ("lt", b'<'), ("LT", b'<'), ("gt", b'>'), ("GT", b'>'),
    ("quot", b'"'), ("QUOT", b'"'), ("apos", b'\''), ("grave", b'`'), ("DiacriticalGrave", b'`'),
    ("Tab", b'\t'), ("NewLine", b'\n'), ("excl", b'!'), ("num", b'#'), ("dollar", b'$'),
    ("lpar", b'('), ("rpar", b')'), ("ast", b'*'), ("midast", b'*'), ("plus", b'+'),
    ("comma", b','), ("period", b'.'), ("sol", b'/'), ("colon", b':'), ("semi", b';'),
    ("equals", b'='), ("quest", b'?'), ("lsqb", b'['), ("lbrack", b'['), ("bsol", b'\\'),
    ("rsqb", b']'), ("rbrack", b']'), ("lcub", b'{'), ("lbrace", b'{'), ("rcub", b'}'),
    ("rbrace", b'}'),
];

/// So many of the first `NAMED` need no semicolon.
const LEGACY: usize = 8;

/// Decodes references in a stream of bytes.
#[derive(Debug, Default)]
pub(super) enum Decoder {
    #[default]
    Outside,
    Name(Word),
    Number {
        radix: u32,
        code: Option<u32>,
    },
}

impl Decoder {
    pub(super) fn read(&mut self, byte: u8, next: &mut impl FnMut(u8)) {
        match self {
            Self::Outside if byte == b'&' => *self = Self::Name(Word::new()),
            Self::Outside => next(byte),
            Self::Name(name) if name.is_empty() && byte == b'#' => {
                *self = Self::Number { radix: 10, code: None };
            }
            Self::Name(name) if byte.is_ascii_alphanumeric() && !name.is_full() => name.push(byte),
            Self::Number { radix: radix @ 10, code: None } if b"xX".contains(&byte) => *radix = 16,
            Self::Number { radix, code } if let Some(digit) = char::from(byte).to_digit(*radix) => {
                *code = Some(code.unwrap_or(0).saturating_mul(*radix).saturating_add(digit));
            }
            _ => {
                if !(self.finish(byte, next) && byte == b';') {
                    self.read(byte, next);
                }
            }
        }
    }

    /// Ends any reference, as data does.
    pub(super) fn flush(&mut self, next: &mut impl FnMut(u8)) {
        self.finish(b'&', next);
    }

    /// Passes on what stands before `end`, and says whether that was a reference.
    fn finish(&mut self, end: u8, next: &mut impl FnMut(u8)) -> bool {
        let known = match end {
            b';' => NAMED,
            b'=' => &[],
            _ => &NAMED[..LEGACY],
        };
        let (decoded, spelling) = match &std::mem::take(self) {
            Self::Outside => return false,
            Self::Name(name) => {
                (known.iter().find(|it| it.0.as_bytes() == &name[..]).map(|it| it.1), name.clone())
            }
            Self::Number { code, .. } => (code.map(character), Word::from_iter(*b"#")),
        };
        match decoded {
            Some(byte) => next(byte),
            None => std::iter::once(b'&').chain(spelling).for_each(next),
        }
        decoded.is_some()
    }
}

fn character(code: u32) -> u8 {
    match u8::try_from(code) {
        Ok(byte @ 1..0x80) => byte,
        _ if matches!(code, 0x2028 | 0x2029) => b'\n',
        _ => OTHER,
    }
}

/// The pieces of the text that `escaped` was made from.
pub(crate) fn unescaped(mut escaped: &str) -> impl Iterator<Item = &str> {
    const PAIRS: [(&str, &str); 5] =
        [("&amp;", "&"), ("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&#39;", "'")];
    std::iter::from_fn(move || {
        let next = memchr::memchr(b'&', escaped.as_bytes().get(1..)?);
        let plain = &escaped[..next.map_or(escaped.len(), |at| at + 1)];
        let pair = PAIRS.into_iter().find(|(reference, _)| escaped.starts_with(reference));
        let (read, piece) = pair.unwrap_or((plain, plain));
        escaped = &escaped[read.len()..];
        Some(piece)
    })
}
