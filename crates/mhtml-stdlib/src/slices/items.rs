//! Spreads ITEM arguments into elements.

use mhtml_eval::{Array, Block, Call, Result, Value};

/// The elements that the arguments from position `first` on stand for.
pub(super) fn from(call: &mut Call<'_>, first: usize) -> Result<Array> {
    let mut items = Array::new();
    for argument in call.args().iter().skip(first) {
        spread(call, argument, &mut items)?;
    }
    Ok(items)
}

/// Evaluates one argument, and adds its elements to `items`. Those that another tag gave are
/// passed on as they are, so that records stay records and empty elements keep their places.
pub(super) fn spread<'a>(
    call: &mut Call<'a>,
    argument: &'a Block,
    items: &mut Array,
) -> Result<()> {
    let value = call.value(argument)?;
    if call.is_expression(argument) {
        return match value.as_list() {
            Some(list) => items.extend(list.iter().cloned()),
            None => items.push(value),
        };
    }
    if is_nothing(&value)? {
        let is_written_empty = argument.constant().is_some();
        return if is_written_empty { items.push(value) } else { Ok(()) };
    }
    match value.as_lines().or(value.as_list()) {
        Some(elements) => {
            call.watch().check()?;
            elements.iter().try_for_each(|element| push_lines(element, items))
        }
        None => push_lines(&value, items),
    }
}

fn push_lines(value: &Value, items: &mut Array) -> Result<()> {
    match value.as_text().map(|_| value.text()).transpose()?.filter(|text| text.contains('\n')) {
        Some(text) => {
            text.split_terminator('\n').try_for_each(|line| items.push(text.subtext(line).into()))
        }
        None => items.push(value.clone()),
    }
}

/// Whether the text is empty. Only a blank value is spelled out to see.
fn is_nothing(value: &Value) -> Result<bool> {
    Ok(value.as_record().is_none() && value.is_blank() && value.text()?.is_empty())
}
