//! The content of a binary variable.

use std::ops::Deref;

use triomphe::Arc;

use crate::ledger::{self, Charge};
use crate::{Kind, Result, Text};

/// A run of bytes that is source or data as a whole. It is cheap to clone and reads as a `[u8]`.
#[derive(Debug, Clone)]
pub struct Bytes(Arc<Run>);

#[derive(Debug)]
struct Run {
    bytes: Vec<u8>,
    is_data: bool,
    _charge: Charge,
}

impl Bytes {
    /// Takes over `bytes`. They are data if anything that they were made from was.
    pub fn new(bytes: Vec<u8>, is_data: bool) -> Self {
        let _charge = Charge::new(size_of::<Run>() + bytes.capacity());
        Self(Arc::new(Run { bytes, is_data, _charge }))
    }

    /// Whether the bytes came from outside.
    pub fn is_data(&self) -> bool {
        self.0.is_data
    }

    /// The bytes read as UTF-8, with U+FFFD for what is not. It fails at the memory limit.
    pub fn to_text(&self) -> Result<Text> {
        let growth = if str::from_utf8(self).is_ok() { 1 } else { '\u{FFFD}'.len_utf8() };
        ledger::check(growth * self.len())?;
        let kind = if self.is_data() { Kind::Data } else { Kind::Source };
        Ok(Text::of(kind, String::from_utf8_lossy(self)))
    }
}

impl From<&Text> for Bytes {
    fn from(text: &Text) -> Self {
        Self::new(text.as_bytes().to_vec(), text.has_data())
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0.bytes
    }
}
