//! Names of variables, packages and tags, which ignore letter case.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::BitOr;

use triomphe::Arc;
use wide::u8x16;

use super::{Kind, Text};
use crate::limits::Charge;

const HEAD: usize = 16;

/// Making a name cannot fail at the memory limit, so a longer one is [`abridged`].
const LONGEST: usize = 64 << 10;

/// A name in upper case. Most fit in two machine words, so that making, copying and comparing
/// one is as cheap as with an interned symbol, and there is no table to share or to bound.
#[derive(Clone)]
pub(crate) struct Name {
    /// The bytes of a short name. Of a long one, its first eight and a strong hash of all.
    head: [u64; 2],
    /// The whole name, if it leaves no padding in the head.
    whole: Option<Arc<Whole>>,
}

struct Whole {
    text: Text,
    _charge: Charge,
}

impl Name {
    #[inline(always)]
    pub(crate) fn new(name: &str) -> Self {
        /// The bits that only a byte beyond ASCII has.
        const HIGH: u128 = u128::MAX / 0xFF * 0x80;

        let bytes = first_bytes(name.as_bytes());
        if name.len() < HEAD && bytes & HIGH == 0 {
            Self { head: head(bytes, name.len()), whole: None }
        } else {
            Self::from_long(name)
        }
    }

    fn from_long(name: &str) -> Self {
        let upper = if name.len() <= LONGEST { name.to_uppercase() } else { abridged(name) };
        let head = head(first_bytes(upper.as_bytes()), upper.len());
        if upper.len() < HEAD {
            return Self { head, whole: None };
        }
        // With its top bit clear, the hash does not end in padding.
        let head = [head[0], digest(&upper) >> 1];
        let (text, _charge) = (Text::of(Kind::Source, upper), Charge::new(size_of::<Whole>()));
        Self { head, whole: Some(Arc::new(Whole { text, _charge })) }
    }

    /// The name that `bytes` spell, unless some of them are masked data.
    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        str::from_utf8(bytes).ok().map(Self::new)
    }

    pub(crate) fn to_text(&self) -> Text {
        if let Some(whole) = &self.whole {
            return whole.text.clone();
        }
        let bytes = self.head.map(u64::to_le_bytes);
        let valid = bytes.as_flattened().utf8_chunks().next().map(|chunk| chunk.valid());
        Text::source(valid.unwrap_or_default())
    }

    /// The name as a message spells it.
    pub(crate) fn to_lowercase(&self) -> String {
        self.to_text().to_lowercase()
    }

    /// Whether it could also be read as a path, such as `row.total`.
    pub(crate) fn has_path_punctuation(&self) -> bool {
        self.has_any(*b".[")
    }

    pub(crate) fn has_any<const N: usize>(&self, punctuation: [u8; N]) -> bool {
        let head =
            u8x16::from((u128::from(self.head[0]) << 64 | u128::from(self.head[1])).to_ne_bytes());
        let in_head =
            punctuation.map(|it| head.simd_eq(u8x16::splat(it))).into_iter().reduce(BitOr::bitor);
        match &self.whole {
            None => in_head.is_some_and(|found| found.to_bitmask() != 0),
            Some(whole) => whole.text.bytes().any(|byte| punctuation.contains(&byte)),
        }
    }

    /// One of 64 bits, so that a word can tell that a name is not among a few others.
    pub(crate) fn bit(&self) -> u64 {
        const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;
        1 << ((self.head[0] ^ self.head[1].rotate_left(29)).wrapping_mul(MIXER) >> 58)
    }

    /// A clone, unless the name is long.
    pub(crate) fn short_copy(&self) -> Option<Self> {
        self.whole.is_none().then_some(Self { head: self.head, whole: None })
    }

    /// What [`has_head_of`](Self::has_head_of) compares.
    pub(crate) fn head(&self) -> [u64; 2] {
        self.head
    }

    /// For a short name, this is equality. Nobody can make a long one that passes for a given other.
    pub(crate) fn has_head_of(&self, other: &Self) -> bool {
        self.head[0] == other.head[0] && self.head[1] == other.head[1]
    }

    #[cold]
    #[inline(never)]
    fn same_whole(&self, other: &Self) -> bool {
        self.whole.as_ref().map(|it| &it.text) == other.whole.as_ref().map(|it| &it.text)
    }
}

/// The start of a name and a hash of all of it, in which ASCII ignores case. That is short enough
/// to be its own name.
#[cold]
fn abridged(name: &str) -> String {
    let start = &name[..name.floor_char_boundary(LONGEST / 4)];
    format!("{}-{:X}", start.to_uppercase(), digest(name))
}

fn digest(name: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    name.as_bytes().chunks(LONGEST).for_each(|chunk| hasher.write(&chunk.to_ascii_uppercase()));
    hasher.finish()
}

/// Up to [`HEAD`] bytes as one number, the first lowest. Reads that overlap need no loop.
fn first_bytes(bytes: &[u8]) -> u128 {
    let last_at = |width: usize| 8 * (bytes.len() - width);
    if let Some(first) = bytes.first_chunk() {
        u128::from_le_bytes(*first)
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        u128::from(u64::from_le_bytes(*first)) | u128::from(u64::from_le_bytes(*last)) << last_at(8)
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        (u64::from(u32::from_le_bytes(*first)) | u64::from(u32::from_le_bytes(*last)) << last_at(4))
            .into()
    } else {
        bytes.iter().rfold(0_u32, |word, &byte| word << 8 | u32::from(byte)).into()
    }
}

/// The first bytes in upper case, padded with 0xFF, which occurs in no UTF-8 text.
fn head(bytes: u128, length: usize) -> [u64; 2] {
    let padding = if length < HEAD { u128::MAX << (8 * length) } else { 0 };
    let bytes = u8x16::from((bytes | padding).to_le_bytes());
    let letter = bytes - u8x16::splat(b'a');
    let is_lower = letter.min(u8x16::splat(b'z' - b'a')).simd_eq(letter);
    let upper = u128::from_le_bytes((bytes ^ (is_lower & u8x16::splat(b'a' ^ b'A'))).to_array());
    [upper as u64, (upper >> 64) as u64]
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.has_head_of(other) && (self.whole.is_none() || self.same_whole(other))
    }
}

impl Eq for Name {}

impl Hash for Name {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.head[0]);
        state.write_u64(self.head[1]);
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text())
    }
}
