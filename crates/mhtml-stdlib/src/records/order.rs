//! The order of the values in one column.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use mhtml_eval::{Array, Call, Charge, Result, Text, Value};

use super::collation;
use crate::shared::column::Column;
use crate::shared::numeral::Numeral;

/// So many digits of a numeral are compared. They fit in 128 bits.
const MOST_DIGITS: usize = 38;

/// For each element, bytes that compare as its value does.
pub(super) struct Keys {
    /// A blank value has none.
    keys: Vec<Option<Key>>,
    bytes: Vec<u8>,
    is_reversed: bool,
    _charge: Charge,
}

struct Key {
    /// The first bytes, which settle most comparisons.
    start: u64,
    range: Range<usize>,
}

impl Keys {
    pub(super) fn of(call: &Call<'_>, column: &Column, array: &Array) -> Result<Self> {
        let _cells_charge = Charge::of::<(Value, Key)>(array.len())?;
        let cells: Result<Vec<_>> = array.iter().map(|it| text(column.cell(call, it))).collect();
        let cells = cells?;
        let texts = || cells.iter().flatten().map(|text| text.trim_ascii());
        call.watch().pace(texts().map(|text| size_of::<Key>() + text.len()).sum())?;
        let write: fn(&str, &mut Vec<u8>) -> Result<()> = match () {
            () if texts().all(|it| Numeral::parse(it).is_some()) => write_number,
            () if texts().all(collation::is_plain) => collation::write_plain_key,
            () => collation::write_key,
        };
        let (mut keys, mut bytes) =
            (Vec::with_capacity(cells.len()), Vec::with_capacity(16 * cells.len()));
        for cell in &cells {
            let start = bytes.len();
            if let Some(text) = cell {
                call.watch().pace(collation::MOST_GROWTH * text.len())?;
                call.reserve(2 * start + collation::MOST_GROWTH * text.len())?;
                write(text.trim_ascii(), &mut bytes)?;
            }
            keys.push(cell.as_ref().map(|_| Key::of(&bytes, start)));
        }
        let _charge = Charge::of::<u8>(size_of_val(&keys[..]) + bytes.capacity())?;
        Ok(Self { keys, bytes, is_reversed: column.is_reversed, _charge })
    }

    /// How the element at `a` stands to that at `b`.
    #[inline(always)]
    pub(super) fn compare(&self, a: usize, b: usize) -> Ordering {
        match (&self.keys[a], &self.keys[b]) {
            (Some(a), Some(b)) => {
                let whole = |key: &Key| &self.bytes[key.range.clone()];
                let order = a.start.cmp(&b.start).then_with(|| whole(a).cmp(whole(b)));
                if self.is_reversed { order.reverse() } else { order }
            }
            (a, b) => a.is_none().cmp(&b.is_none()),
        }
    }
}

impl Key {
    /// The key that is the end of `bytes`, from `from` on.
    fn of(bytes: &[u8], from: usize) -> Self {
        let mut start = [0; size_of::<u64>()];
        start.iter_mut().zip(&bytes[from..]).for_each(|(place, byte)| *place = *byte);
        Self { start: u64::from_be_bytes(start), range: from..bytes.len() }
    }
}

/// The text of a cell, unless it is blank.
fn text(cell: Option<Cow<'_, Value>>) -> Result<Option<Cow<'_, Text>>> {
    let text = match cell {
        Some(Cow::Borrowed(value)) if let Some(text) = value.as_text() => Cow::Borrowed(text),
        Some(value) => Cow::Owned(value.text()?),
        None => return Ok(None),
    };
    Ok(Some(text).filter(|text| !text.is_blank()))
}

/// Writes the sign, then where the first digit stands from the point, and then the digits.
fn write_number(text: &str, key: &mut Vec<u8>) -> Result<()> {
    let Some(numeral) = Numeral::parse(text) else { return Ok(()) };
    let count = numeral.significant().count();
    let sign: i8 = match count {
        0 => 0,
        _ if numeral.is_negative => -1,
        _ => 1,
    };
    let leading = numeral.significant().take(MOST_DIGITS);
    let digits = leading.fold(0, |digits, digit| digits * 10 + i128::from(digit));
    let digits = digits * 10_i128.pow(MOST_DIGITS.saturating_sub(count) as u32) * i128::from(sign);
    let magnitude = (count as i64 - numeral.places()) * i64::from(sign);
    // Nearly all magnitudes fit in a byte, which leaves room for digits in the start of a key.
    let usual = i8::try_from(magnitude).ok().filter(|it| ![i8::MIN, i8::MAX].contains(it));
    let byte = usual.unwrap_or(if magnitude < 0 { i8::MIN } else { i8::MAX });
    // With its top bit flipped, a signed number compares as its bytes do.
    key.extend([sign, byte].map(|it| (it ^ i8::MIN).cast_unsigned()));
    key.extend(usual.is_none().then(|| (magnitude ^ i64::MIN).to_be_bytes()).into_iter().flatten());
    key.extend((digits ^ i128::MIN).to_be_bytes());
    Ok(())
}
