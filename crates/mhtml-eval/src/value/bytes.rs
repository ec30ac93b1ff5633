//! The content of a binary variable.

use std::ops::Deref;

use triomphe::Arc;

use super::{Kind, Text};
use crate::error::Result;
use crate::limits::{Charge, memory};

/// A run of bytes that is source or data as a whole. It is cheap to clone and reads as a `[u8]`.
#[derive(Debug, Clone)]
pub struct Bytes(Arc<ByteRuns>);

/// The run itself, and any that were put [behind](Bytes::followed_by) it.
#[derive(Debug)]
struct ByteRuns(Arc<Run>, Vec<Arc<Run>>);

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
        Self::of(Arc::new(Run { bytes, is_data, _charge }))
    }

    fn of(run: Arc<Run>) -> Self {
        Self(Arc::new(ByteRuns(run, Vec::new())))
    }

    /// The same bytes, with others behind them. In a variable they are its first element, and an
    /// index reaches the others, as it does the files of one upload.
    #[must_use]
    pub fn followed_by(&self, others: impl IntoIterator<Item = Self>) -> Self {
        let others = others.into_iter().map(|other| other.0.0.clone());
        Self(Arc::new(ByteRuns(self.0.0.clone(), others.collect())))
    }

    pub(crate) fn has_siblings(&self) -> bool {
        !self.0.1.is_empty()
    }

    /// The run at a position, where 0 is this one.
    pub(crate) fn sibling(&self, position: usize) -> Option<Self> {
        let ByteRuns(first, others) = &*self.0;
        position.checked_sub(1).map_or(Some(first), |it| others.get(it)).cloned().map(Self::of)
    }

    /// Whether the bytes came from outside.
    pub fn is_data(&self) -> bool {
        self.0.0.is_data
    }

    /// The bytes read as UTF-8, with U+FFFD for what is not. It fails at the memory limit.
    pub fn to_text(&self) -> Result<Text> {
        let growth = if str::from_utf8(self).is_ok() { 1 } else { '\u{FFFD}'.len_utf8() };
        memory::check(growth * self.len())?;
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
        &self.0.0.bytes
    }
}
