//! Goes from one `<` or comment to the next. In HTML they lie so close together that searching
//! anew for each would take longer than the rest of reading.

use wide::u8x16;

use crate::Scanner;

/// How many bytes are looked at together.
const WINDOW: usize = 32;

pub(crate) struct Stops<'a> {
    scanner: Scanner<'a>,
    start: usize,
    /// A bit for each `<` and `;` of the window at `start` that has not been passed.
    marks: u32,
}

impl<'a> Scanner<'a> {
    /// The offset of each `<` and each `;;;` that starts a comment, from `start` on.
    #[inline]
    pub(crate) fn stops(&self, start: usize) -> Stops<'a> {
        Stops { scanner: *self, start, marks: marks(&self.bytes[start..]) }
    }
}

impl Iterator for Stops<'_> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        loop {
            while self.marks == 0 {
                self.start += WINDOW;
                self.marks = marks(self.scanner.bytes.get(self.start..)?);
            }
            let at = self.start + self.marks.trailing_zeros() as usize;
            self.marks &= self.marks - 1;
            if self.scanner.bytes[at] == b'<' || self.scanner.is_comment(at) {
                return Some(at);
            }
        }
    }
}

#[inline(always)]
fn marks(rest: &[u8]) -> u32 {
    let of_half = |half: [u8; 16]| {
        let half = u8x16::from(half);
        (half.simd_eq(u8x16::splat(b'<')) | half.simd_eq(u8x16::splat(b';'))).to_bitmask()
    };
    match rest.as_chunks().0 {
        [low, high, ..] => of_half(*low) | of_half(*high) << 16,
        _ => rest.iter().rfold(0, |marks, byte| marks << 1 | u32::from(b"<;".contains(byte))),
    }
}
