//! Variables that change how tags behave, and that most pages never set.

/// A request alone sets dozens of variables of `mhtml`, and none should share a setting's bucket.
const BUCKETS: u16 = 1024;

/// A variable of the package `mhtml` that a tag consults at every call. While the page has never
/// made it, [`Call::setting`](crate::Call::setting) costs one comparison.
#[derive(Debug, Clone, Copy)]
pub struct Setting {
    pub(crate) name: &'static str,
    bucket: u16,
}

impl Setting {
    /// The variable `mhtml::name`. The name must be ASCII.
    pub const fn new(name: &'static str) -> Self {
        Self { name, bucket: bucket(name) }
    }
}

/// A bit for each bucket of names in which a variable has been made.
#[derive(Debug, Clone, Copy)]
pub(super) struct SettingFilter([u8; BUCKETS as usize / 8]);

impl SettingFilter {
    pub(super) const EMPTY: Self = Self([0; _]);

    pub(super) fn add(&mut self, name: &str) {
        let bucket = bucket(name);
        self.0[usize::from(bucket / 8)] |= 1 << (bucket % 8);
    }

    #[inline(always)]
    pub(super) fn may_have(&self, Setting { bucket, .. }: Setting) -> bool {
        self.0[usize::from(bucket / 8)] & 1 << (bucket % 8) != 0
    }
}

const fn bucket(name: &str) -> u16 {
    let (mut hash, mut rest) = (0_u16, name.as_bytes());
    while let [byte, tail @ ..] = rest {
        hash = hash.wrapping_mul(31).wrapping_add(byte.to_ascii_uppercase() as u16);
        rest = tail;
    }
    hash % BUCKETS
}
