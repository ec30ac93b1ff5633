//! From an argument to a number.

use mhtml_eval::{Block, Call, Operand, Ref, Result, Site, Text, Value, is_space};

use crate::shared::number::Number;

/// A number, and whether it was written with a point.
#[derive(Debug, Clone, Copy)]
pub(super) struct Figure {
    pub(super) number: Number,
    pub(super) dotted: bool,
}

/// The arguments of a call that has two, unless the result of one could name a variable.
pub(super) fn pair(site: &Site) -> Option<[Operand; 2]> {
    let sorted = |argument: &Block| match argument.constant() {
        Some(word) if is_name(word) => Some(Operand::Variable(site.place(argument))),
        None if !argument.written().is_ok_and(|it| it.starts_with('<')) => None,
        _ => Some(Operand::Argument(argument.clone())),
    };
    let [left, right] = site.args() else { return None };
    Some([sorted(left)?, sorted(right)?])
}

impl Figure {
    pub(super) fn read(call: &mut Call<'_>, argument: &Block) -> Result<Self> {
        let value = value(call, argument)?.unwrap_or_default();
        Self::given(call, &value)
    }

    /// An operand that the page gave, with a warning if it is misread.
    #[inline]
    pub(super) fn given(call: &mut Call<'_>, value: &Value) -> Result<Self> {
        match Self::plain(value) {
            Some(figure) => Ok(figure),
            None => Self::parse_given(call, value),
        }
    }

    /// The result of an earlier step.
    #[inline]
    pub(super) fn of(value: &Value) -> Result<Self> {
        Self::plain(value).map_or_else(|| value.text().map(|text| Self::parse(&text).0), Ok)
    }

    /// The operand, if the value is a number beyond doubt.
    #[inline(always)]
    fn plain(value: &Value) -> Option<Self> {
        let number = match value.as_integer() {
            Some(integer) => Number::Integer(integer),
            None => decimal_number(value)?,
        };
        Some(Self { number, dotted: matches!(number, Number::Real(_)) })
    }

    #[inline(never)]
    fn parse_given(call: &mut Call<'_>, value: &Value) -> Result<Self> {
        let text = &value.text()?;
        let (operand, is_numeral) = Self::parse(text);
        // Nearly every operand passes this, and is not read a second time.
        if !(is_numeral && operand.number.real().abs() < i64::MAX as f64) {
            operand.number.vouch_for(call, text)?;
        }
        Ok(operand)
    }

    /// The operand, and whether all of the text is a numeral.
    fn parse(text: &Text) -> (Self, bool) {
        let numeral = Number::parse(text);
        let number = numeral.unwrap_or_else(|| leading_integer(text.trim_start_matches(is_space)));
        (Self { number, dotted: number.is_dotted(text) }, numeral.is_some())
    }
}

#[inline]
fn decimal_number(value: &Value) -> Option<Number> {
    /// Up to here every integer is exact as a real.
    const EXACT: u64 = 1 << 53;

    match value.as_hundredths() {
        Some(count) => (count.unsigned_abs() <= EXACT).then(|| Number::Real(count as f64 / 100.0)),
        None => Number::parse_short(value.as_text()?),
    }
}

/// The decimal or hex integer that a text starts with, of any size.
fn leading_integer(text: &str) -> Number {
    let is_hex = text
        .trim_start_matches(['+', '-'])
        .get(..2)
        .is_some_and(|it| it.eq_ignore_ascii_case("0x"));
    Number::leading(if is_hex { text } else { text.split(['.', 'e', 'E']).next().unwrap_or(text) })
}

/// The value of an operand. There is none if it names a variable that is unset.
pub(super) fn value(call: &mut Call<'_>, argument: &Block) -> Result<Option<Value>> {
    match argument.constant() {
        Some(constant) if is_name(constant) => {
            call.reference(argument)?.map_or(Ok(None), |name| variable(call, &name))
        }
        _ => call.value(argument).and_then(|value| indexed_or_itself(call, argument, value)),
    }
}

fn variable(call: &mut Call<'_>, name: &Ref<'_>) -> Result<Option<Value>> {
    call.expect_set(name).map(|()| call.lookup(name))
}

/// Whether a word without tags is a variable's name. Data is only ever a number.
pub(super) fn is_name(word: &Value) -> bool {
    word.as_text().is_some_and(|text| {
        let may_be_numeral = text.as_bytes().first().is_some_and(|&first| first <= b'9');
        !(text.has_data() || (may_be_numeral && Number::parse(text).is_some()))
    })
}

/// A result is not a name, except that of a word such as `row[<add i 1>]`.
fn indexed_or_itself(call: &mut Call<'_>, argument: &Block, value: Value) -> Result<Option<Value>> {
    match value.as_text() {
        Some(text)
            if argument.constant().is_none()
                && text.masked().contains(&b'[')
                && !argument.written()?.starts_with('<') =>
        {
            variable(call, &Ref::parse(text))
        }
        _ => Ok(Some(value)),
    }
}
