//! Rules out most HTML names without looking them up.

#[derive(Debug, Clone)]
pub(crate) struct NameFilter {
    /// What the names with each first character are like.
    outlines: [NameBits; 128],
    longest: usize,
}

/// A bit for each length, and one for each second character.
#[derive(Debug, Clone, Copy, Default)]
struct NameBits {
    lengths: u32,
    seconds: u32,
}

impl NameBits {
    const ANY: Self = Self { lengths: u32::MAX, seconds: u32::MAX };
}

impl Default for NameFilter {
    fn default() -> Self {
        Self { outlines: [NameBits::default(); _], longest: 0 }
    }
}

impl NameFilter {
    pub(crate) fn add(&mut self, name: &str) {
        self.longest = self.longest.max(name.len());
        let Some(first) = name.bytes().next().filter(u8::is_ascii) else { return };
        let seconds = name.as_bytes().get(1).copied().map_or(u32::MAX, second_bit);
        // Beyond ASCII, another letter case may have another length.
        let lengths = name.is_ascii().then(|| length_bit(name.len()));
        let new = lengths.map_or(NameBits::ANY, |lengths| NameBits { lengths, seconds });
        for first in [first.to_ascii_lowercase(), first.to_ascii_uppercase()] {
            let outline = &mut self.outlines[usize::from(first)];
            outline.lengths |= new.lengths;
            outline.seconds |= new.seconds;
        }
    }

    /// Whether a name that was added may stand where these two bytes do.
    pub(crate) fn admits_start(&self, [first, second]: [u8; 2]) -> bool {
        self.outline(first).seconds & second_bit(second) != 0 || !second.is_ascii()
    }

    pub(crate) fn admits(&self, name: &[u8]) -> bool {
        let Some(&first) = name.first() else { return false };
        name.len() <= 3 * self.longest
            && (self.outline(first).lengths & length_bit(name.len()) != 0 || !name.is_ascii())
    }

    fn outline(&self, first: u8) -> NameBits {
        self.outlines.get(usize::from(first)).copied().unwrap_or(NameBits::ANY)
    }
}

fn length_bit(length: usize) -> u32 {
    1 << length.min(31)
}

/// The low bits of a letter are the same in either case.
fn second_bit(byte: u8) -> u32 {
    1 << (byte % 32)
}
