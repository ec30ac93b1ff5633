//! Names of variables, packages and tags, which ignore letter case.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};

use triomphe::Arc;

use super::{Kind, Text};
use crate::limits::Charge;

const HEAD: usize = 16;

/// Making a name cannot fail at the memory limit, so a longer one is [`abridged`].
const LONGEST: usize = 64 << 10;

/// Fills the head of a short name. It occurs in no UTF-8 text.
const PADDING: u8 = 0xFF;

/// A name in upper case. Most fit in two machine words, so that making, copying and comparing
/// one is as cheap as with an interned symbol, and there is no table to share or to bound.
#[derive(Clone)]
pub(crate) struct Name {
    head: [u64; 2],
    /// The whole name, if it leaves no padding in the head.
    whole: Option<Arc<Whole>>,
}

struct Whole {
    text: Text,
    _charge: Charge,
}

impl Name {
    #[inline]
    pub(crate) fn new(name: &str) -> Self {
        if name.len() < HEAD && name.is_ascii() {
            Self { head: head(name), whole: None }
        } else {
            Self::from_long(name)
        }
    }

    fn from_long(name: &str) -> Self {
        let upper = if name.len() <= LONGEST { name.to_uppercase() } else { abridged(name) };
        let head = head(&upper);
        let whole = (upper.len() >= HEAD).then(|| Whole {
            text: Text::of(Kind::Source, upper),
            _charge: Charge::new(size_of::<Whole>()),
        });
        Self { head, whole: whole.map(Arc::new) }
    }

    /// The name that `bytes` spell, unless some of them are masked data.
    #[inline]
    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        str::from_utf8(bytes).ok().map(Self::new)
    }

    pub(crate) fn to_text(&self) -> Text {
        if let Some(whole) = &self.whole {
            return whole.text.clone();
        }
        let bytes = self.head.map(u64::to_ne_bytes);
        let valid = bytes.as_flattened().utf8_chunks().next().map(|chunk| chunk.valid());
        Text::source(valid.unwrap_or_default())
    }

    /// Whether it could also be read as a path, such as `row.total`.
    #[inline]
    pub(crate) fn has_path_punctuation(&self) -> bool {
        match &self.whole {
            None => {
                let bytes = self.head.map(u64::to_ne_bytes);
                bytes.as_flattened().iter().fold(false, |has, it| has | matches!(it, b'.' | b'['))
            }
            Some(whole) => whole.text.contains(['.', '[']),
        }
    }

    /// One of 64 bits, so that a word can tell that a name is not among a few others.
    #[inline]
    pub(crate) fn bit(&self) -> u64 {
        const MIXER: u64 = 0x9E37_79B9_7F4A_7C15;
        1 << ((self.head[0] ^ self.head[1].rotate_left(29)).wrapping_mul(MIXER) >> 58)
    }

    #[inline]
    pub(crate) fn is_short(&self) -> bool {
        self.whole.is_none()
    }

    /// For a short name, this is equality.
    #[inline]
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
    let mut hasher = DefaultHasher::new();
    name.as_bytes().chunks(LONGEST).for_each(|chunk| hasher.write(&chunk.to_ascii_uppercase()));
    let start = &name[..name.floor_char_boundary(LONGEST / 4)];
    format!("{}-{:X}", start.to_uppercase(), hasher.finish())
}

#[inline]
fn head(name: &str) -> [u64; 2] {
    let mut bytes = [[PADDING; 8]; 2];
    let length = name.len().min(HEAD);
    let flat = bytes.as_flattened_mut();
    flat[..length].copy_from_slice(&name.as_bytes()[..length]);
    flat.make_ascii_uppercase();
    bytes.map(u64::from_ne_bytes)
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.has_head_of(other) && (self.is_short() || self.same_whole(other))
    }
}

impl Eq for Name {}

impl Hash for Name {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.head[0]);
        state.write_u64(self.head[1]);
        if let Some(whole) = &self.whole {
            whole.text.hash(state);
        }
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text())
    }
}
