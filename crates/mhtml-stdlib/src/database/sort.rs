//! The order of the records that a query has found.

use std::borrow::Cow;

use mhtml_eval::{Call, Error, Function, Result, Value, excerpt};

use crate::shared::numeral::Numeral;
use crate::shared::order::{self, Keys, Manner};
use crate::shared::text::keyword_choice;

/// The values of `sortorder=`.
const IS_REVERSED: &[(&str, bool)] =
    &[("ascending", false), ("normal", false), ("descending", true), ("reverse", true)];

pub(super) fn words(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').map(str::trim).filter(|word| !word.is_empty())
}

/// The indices of `rows`, which are in order of key and have `width` values each, in the order that
/// the call asks for.
pub(super) fn sorted(call: &mut Call<'_>, rows: &[Vec<Value>], width: usize) -> Result<Vec<usize>> {
    let mut directions = Vec::new();
    for word in words(&call.text("sortorder")?) {
        directions.extend(keyword_choice("sortorder", word, IS_REVERSED)?);
    }
    // Each field has the direction at its own position, or else the last. The key comes last.
    let is_reversed = |field| directions.get(field).or(directions.last()) == Some(&true);
    let mut indices = Vec::from_iter(0..rows.len());
    if let Some(predicate) = call.function("predicate")? {
        if width == 0 {
            return Err(Error::new("predicate= needs sort= to name the fields that it compares"));
        }
        merge_sort(&mut indices, &mut |a, b| is_after(call, &predicate, &rows[a], &rows[b]))?;
        if is_reversed(0) {
            indices.reverse();
        }
        return Ok(indices);
    } else if is_reversed(width) {
        indices.reverse();
    }
    let column = |field: usize| {
        let values = indices.iter().map(|&row| Some(Cow::Borrowed(&rows[row][field])));
        let cells = values.map(order::text).collect::<Result<Vec<_>>>()?;
        Keys::of(call, &cells, Manner { is_reversed: is_reversed(field), is_caseless: true })
    };
    let columns = (0..width).map(column).collect::<Result<Vec<_>>>()?;
    Ok(order::sorted(call, &columns, rows.len())?.into_iter().map(|at| indices[at]).collect())
}

fn is_after(call: &mut Call<'_>, predicate: &Function, a: &[Value], b: &[Value]) -> Result<bool> {
    call.tick()?;
    let answer = call.invoke(predicate, &[a, b].concat(), &[])?.text()?.trimmed();
    if let Some(number) = Numeral::parse(&answer) {
        return Ok(!number.is_negative && number.significant().next().is_some());
    }
    match answer.bytes().next().map(|first| first.to_ascii_lowercase()) {
        Some(b'g' | b'>') => Ok(true),
        Some(b'l' | b'<' | b'-' | b'e' | b'=') | None => Ok(false),
        _ => Err(Error::new(format!(
            "predicate= must give `less`, `equal` or `greater`, not `{}`",
            excerpt(&answer)
        ))),
    }
}

/// A stable sort. The standard one cannot fail, and may panic if the answers do not agree.
fn merge_sort(
    items: &mut Vec<usize>,
    is_after: &mut impl FnMut(usize, usize) -> Result<bool>,
) -> Result<()> {
    if items.len() < 2 {
        return Ok(());
    }
    let mut right = items.split_off(items.len() / 2);
    let mut left = std::mem::take(items);
    merge_sort(&mut left, is_after)?;
    merge_sort(&mut right, is_after)?;
    let mut right = right.into_iter().peekable();
    for item in left {
        while let Some(&other) = right.peek()
            && is_after(item, other)?
        {
            items.extend(right.next());
        }
        items.push(item);
    }
    items.extend(right);
    Ok(())
}
