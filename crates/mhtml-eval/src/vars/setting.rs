//! Variables that change how tags behave, and that most pages never set.

/// A variable of the package `mhtml` that a tag consults at every call. While the page has never
/// made it, [`Call::setting`](crate::Call::setting) costs one comparison.
#[derive(Debug, Clone, Copy)]
pub struct Setting {
    pub(crate) name: &'static str,
    pub(crate) bucket: u8,
}

impl Setting {
    /// The variable `mhtml::name`. The name must be ASCII.
    pub const fn new(name: &'static str) -> Self {
        Self { name, bucket: bucket(name) }
    }
}

pub(super) const fn bucket(name: &str) -> u8 {
    let (mut bucket, mut rest) = (0_u8, name.as_bytes());
    while let [byte, tail @ ..] = rest {
        bucket = bucket.wrapping_mul(31).wrapping_add(byte.to_ascii_uppercase());
        rest = tail;
    }
    bucket
}
