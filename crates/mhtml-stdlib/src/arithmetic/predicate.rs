//! Whether a text is a number.

use mhtml_eval::{Call, Result, Tag, Value};

use crate::shared::number::Number;

pub(super) const IS_INTEGER: Tag = Tag::simple("integer?", "TEXT base=", is_integer)
    .doc(
        "Gives `true` if TEXT is an integer of any size in `base=`, from 2 to 36 and by default 10. \
         Base 0 takes hex after `0x`, octal after `0` and otherwise decimal. TEXT is never a name.",
    )
    .examples(&[("[<integer? -40>] [<integer? 4.5>] [<integer? c0ffee base=16>]", "[true] [] [true]")]);

fn is_integer(call: &mut Call<'_>) -> Result<Value> {
    let text = call.text(0)?.trimmed();
    Ok(spells_integer(&text, call.integer("base")?.unwrap_or(10)).into())
}

pub(super) const IS_REAL: Tag = Tag::simple("real?", "TEXT", is_real)
    .doc("Gives `true` if TEXT is a decimal number with an exponent or a digit after its point.")
    .examples(&[("[<real? 4.5>] [<real? 4e5>] [<real? 45>]", "[true] [true] []")]);

fn is_real(call: &mut Call<'_>) -> Result<Value> {
    Ok(spells_real(&call.text(0)?.trimmed()).into())
}

pub(super) const IS_NUMBER: Tag = Tag::simple("number?", "TEXT base=", is_number)
    .doc("Gives `true` if `integer?` or `real?` does. Here base 0 means any of 8, 10 and 16.")
    .examples(&[("[<number? 4.5>] [<number? 45>] [<number? 45px>]", "[true] [true] []")]);

fn is_number(call: &mut Call<'_>) -> Result<Value> {
    let text = call.text(0)?.trimmed();
    let base = call.integer("base")?.unwrap_or(10);
    Ok((spells_real(&text) || spells_integer(&text, if base == 0 { 16 } else { base })).into())
}

fn spells_integer(text: &str, base: i64) -> bool {
    let text = text.strip_prefix(['+', '-']).unwrap_or(text);
    let text = text.strip_suffix('.').unwrap_or(text);
    let hex = text.strip_prefix('0').and_then(|rest| rest.strip_prefix(['x', 'X']));
    let (digits, base) = match (base, hex) {
        (0 | 16, Some(digits)) => (digits, 16),
        (0, None) => (text, if text.starts_with('0') { 8 } else { 10 }),
        (2..=36, _) => (text, base as u32),
        _ => return false,
    };
    !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(base))
}

fn spells_real(text: &str) -> bool {
    Number::parse(text).is_some() && !spells_integer(text, 10) && !text.contains(['x', 'X'])
}
