//! The operator `~`.

use mhtml_eval::{Call, Error, Kind, Result, Text, Value};

use super::tree::Expr;
use super::types::{self, ValueType};
use crate::shared::exact::formula::Term;

/// A text of this length is no numeral, and is worth growing in place.
const LONG: usize = 256;

pub(super) fn value(call: &mut Call<'_>, operands: &[Expr]) -> Result<Value> {
    joined(&parts(call, operands)?)
}

/// As `value`, but a long text is written. So `<set-var s=<$ s ~ more>>` in a loop is linear.
pub(super) fn write(call: &mut Call<'_>, operands: &[Expr]) -> Result<Value> {
    let parts = parts(call, operands)?;
    if parts.iter().all(|part| part.len() < LONG) {
        return joined(&parts);
    }
    parts.into_iter().try_for_each(|part| call.write(&part.into())).map(|()| Value::EMPTY)
}

fn joined(parts: &[Text]) -> Result<Value> {
    let mut joined = Text::new();
    parts.iter().try_for_each(|part| joined.push(part)).map(|()| types::text(joined))
}

/// The texts of the operands, without the types that they had.
fn parts(call: &mut Call<'_>, operands: &[Expr]) -> Result<Vec<Text>> {
    let part = |operand: &Expr| {
        let value = operand.value(call)?;
        if value.is_collection() {
            let what = ValueType::of(&value).name();
            let error = operand
                .error(call, |it| Error::new(format!("`{it}` is {what}, and `~` joins texts")));
            return Err(error.with_hint("array-join or to-json makes a text of it"));
        }
        let text = value.as_text().cloned().map_or_else(|| value.text(), Ok)?;
        Ok(match value.kind() {
            _ if text.is_empty() => Text::new(),
            Some(Kind::Literal | Kind::String | Kind::Json) => Text::data(&text),
            _ => text,
        })
    };
    operands.iter().map(part).collect()
}
