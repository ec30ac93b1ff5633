//! The order of the values in one column.

mod collation;
mod numbers;
mod times;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

use mhtml_eval::{Call, Charge, Result, Text, Value};

use crate::shared::column::{is_trim, trim};
use crate::shared::numeral::Numeral;

/// So many digits of a numeral are compared. They fit in 128 bits.
const MOST_DIGITS: usize = 38;

type WriteKey = fn(&str, &mut Vec<u8>) -> Result<()>;

/// For each element, bytes that compare as its value does.
pub(crate) struct Keys {
    keys: Vec<SortKey>,
    bytes: Vec<u8>,
    is_reversed: bool,
    _charge: Charge,
}

struct SortKey {
    class: SortClass,
    /// The first bytes, which settle most comparisons.
    start: u64,
    range: Range<usize>,
}

/// The sorts of value. They come in this order in both directions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum SortClass {
    Number,
    Time,
    Words,
    Blank,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Manner {
    pub(crate) is_reversed: bool,
    pub(crate) is_caseless: bool,
}

/// The indices of `count` elements, sorted by each of the `columns` in turn.
pub(crate) fn sorted(call: &Call<'_>, columns: &[Keys], count: usize) -> Result<Vec<usize>> {
    let mut order = Vec::from_iter(0..count);
    order.sort_by(|&a, &b| {
        columns.iter().fold(Ordering::Equal, |order, keys| order.then_with(|| keys.compare(a, b)))
    });
    call.watch().check().map(|()| order)
}

impl Keys {
    /// Each of the `cells` is the [`text`] of an element's value.
    pub(crate) fn of(call: &mut Call<'_>, cells: &[Cow<'_, Text>], manner: Manner) -> Result<Self> {
        let _cells_charge = Charge::of::<(Value, SortKey)>(cells.len())?;
        let texts = || cells.iter().map(|text| text.as_str()).filter(|text| !text.is_empty());
        call.watch().pace(texts().map(|text| size_of::<SortKey>() + text.len()).sum())?;
        let are_numerals = texts().all(|text| Numeral::parse(text).is_some());
        let has_figures = !are_numerals && texts().any(may_be_figure);
        let figures = if has_figures { figures(call, cells)? } else { Vec::new() };
        let (usual, write): (_, WriteKey) = match () {
            () if are_numerals => (SortClass::Number, write_number),
            () if texts().all(collation::is_plain) => {
                (SortClass::Words, collation::write_plain_key)
            }
            () => (SortClass::Words, collation::write_key),
        };
        let (mut keys, mut bytes) =
            (Vec::with_capacity(cells.len()), Vec::with_capacity(16 * cells.len()));
        for (index, cell) in cells.iter().enumerate() {
            let (text, start) = (cell.as_str(), bytes.len());
            call.watch().pace(collation::MOST_GROWTH * text.len())?;
            call.reserve(2 * start + collation::MOST_GROWTH * text.len())?;
            let class = match figures.get(index) {
                _ if text.is_empty() => SortClass::Blank,
                Some(Some((class, it))) => write_number(it, &mut bytes).map(|()| *class)?,
                _ if manner.is_caseless => {
                    write(&text.to_lowercase(), &mut bytes).map(|()| usual)?
                }
                _ => write(text, &mut bytes).map(|()| usual)?,
            };
            keys.push(SortKey::of(class, &bytes, start));
        }
        let _charge = Charge::of::<u8>(size_of_val(&keys[..]) + bytes.capacity())?;
        Ok(Self { keys, bytes, is_reversed: manner.is_reversed, _charge })
    }

    /// How the element at `a` stands to that at `b`.
    #[inline(always)]
    fn compare(&self, a: usize, b: usize) -> Ordering {
        let (a, b) = (&self.keys[a], &self.keys[b]);
        if a.class != b.class {
            return a.class.cmp(&b.class);
        }
        let whole = |key: &SortKey| &self.bytes[key.range.clone()];
        let order = a.start.cmp(&b.start).then_with(|| whole(a).cmp(whole(b)));
        if self.is_reversed { order.reverse() } else { order }
    }
}

impl SortKey {
    /// The key that is the end of `bytes`, from `from` on.
    fn of(class: SortClass, bytes: &[u8], from: usize) -> Self {
        let mut start = [0; size_of::<u64>()];
        start.iter_mut().zip(&bytes[from..]).for_each(|(place, byte)| *place = *byte);
        Self { class, start: u64::from_be_bytes(start), range: from..bytes.len() }
    }
}

/// The text of a value, with all of a number that is shown rounded, and no white space at its ends.
#[inline]
pub(crate) fn text(value: Option<Cow<'_, Value>>) -> Result<Cow<'_, Text>> {
    let text = match value {
        Some(value) if let Some(real) = value.as_real() => {
            Cow::Owned(Text::source(&real.to_string()))
        }
        Some(Cow::Borrowed(value)) if let Some(text) = value.as_text() => Cow::Borrowed(text),
        value => Cow::Owned(value.unwrap_or_default().text()?),
    };
    Ok(if is_trim(&text) { text } else { Cow::Owned(text.subtext(trim(&text))) })
}

/// Whether it could be an amount or a date. No currency has four letters, as `item12` does.
fn may_be_figure(text: &str) -> bool {
    let letters = text.bytes().take_while(u8::is_ascii_alphabetic).count();
    let digit = text.as_bytes()[letters..].iter().position(u8::is_ascii_digit);
    digit.is_some_and(|at| at > 0 || letters < 4)
}

/// For each cell that is an amount or a date, a numeral that compares as it does.
fn figures(
    call: &mut Call<'_>,
    cells: &[Cow<'_, Text>],
) -> Result<Vec<Option<(SortClass, String)>>> {
    let has_digit = |cell: &Text| cell.bytes().any(|byte| byte.is_ascii_digit());
    call.reserve(cells.iter().map(|cell| 4 * (size_of::<String>() + cell.len())).sum())?;
    let texts = Vec::from_iter(cells.iter().map(|cell| &**cell).filter(|cell| has_digit(cell)));
    let times = times::read(call, &texts)?;
    let others = texts.iter().zip(&times).filter(|(_, time)| time.is_none());
    let mut numbers = numbers::read(call, &Vec::from_iter(others.map(|it| *it.0)))?.into_iter();
    let mut figures = times.into_iter().map(|time| match time {
        Some(time) => Some((SortClass::Time, time)),
        None => Some((SortClass::Number, numbers.next()??)),
    });
    Ok(cells.iter().map(|cell| has_digit(cell).then(|| figures.next()?)?).collect())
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
