//! Changing an array in place.

use std::iter;

use mhtml_eval::{ArgumentRole, Call, Gives, Result, Tag, Value};

use crate::shared::elements::{self, unsigned};

pub(super) const ARRAY_APPEND: Tag = Tag::simple("array-append", "ITEM ARRAYVAR", array_append)
    .changes("ARRAYVAR")
    .argument_roles(&[("ITEM", ArgumentRole::Value)])
    .gives(Gives::List("ARRAYVAR ITEM"))
    .doc("Adds ITEM at the end. It is one element, even if it is blank or has several lines.")
    .examples(&[("<array-append fig fruit><array-append plum fruit><get-var fruit[1]>", "plum")]);

fn array_append(call: &mut Call<'_>) -> Result<Value> {
    let item = call.value(0)?;
    if let Some(name) = call.array_name(1)? {
        call.array_mut(&name).push(item)?;
    }
    Ok(Value::EMPTY)
}

pub(super) const ARRAY_ADD_UNIQUE: Tag = Tag::simple("array-add-unique", "ITEM ARRAYVAR caseless= tellme=", array_add_unique)
    .changes("ARRAYVAR")
    .argument_roles(&[("ITEM", ArgumentRole::Value)])
    .gives(Gives::List("ARRAYVAR ITEM"))
    .doc(
        "Adds ITEM at the end, unless the array has it already. `caseless=true` ignores letter \
         case. With `tellme=true` it gives `true` if it added the item.",
    )
    .examples(&[(
        "<array-add-unique Oak trees>[<array-add-unique oak trees caseless=true tellme=true>] <array-size trees>",
        "[] 1",
    )]);

fn array_add_unique(call: &mut Call<'_>) -> Result<Value> {
    let item = call.value(0)?;
    let Some(name) = call.array_name(1)? else { return Ok(Value::EMPTY) };
    let (caseless, tell) = (call.test("caseless")?, call.test("tellme")?);
    let is_new = call.position(&name, &item.text()?, caseless)?.is_none();
    if is_new {
        call.array_mut(&name).push(item)?;
    }
    Ok((is_new && tell).into())
}

pub(super) const ARRAY_CONCAT: Tag =
    Tag::simple("array-concat", "RECEIVER [CONTRIBUTOR...]", array_concat)
        .changes("RECEIVER")
        .reads("CONTRIBUTOR")
        .gives(Gives::List("RECEIVER CONTRIBUTOR"))
        .doc("Adds the elements of each array CONTRIBUTOR at the end of the array RECEIVER.")
        .examples(&[(
            "<set-var am[]=\"7\\n9\" pm[]=\"14\\n18\"><array-concat am pm><comma-separated am>",
            "7, 9, 14 and 18",
        )]);

fn array_concat(call: &mut Call<'_>) -> Result<Value> {
    let Some(receiver) = call.array_name(0)? else { return Ok(Value::EMPTY) };
    for contributor in call.args().iter().skip(1) {
        let contributed = elements::named(call, contributor)?;
        call.array_mut(&receiver).extend(contributed.iter().cloned())?;
    }
    Ok(Value::EMPTY)
}

pub(super) const ARRAY_DELETE_INDEX: Tag = Tag::simple(
    "array-delete-index",
    "INDEX ARRAYVAR",
    array_delete_index,
)
.changes("ARRAYVAR")
.argument_roles(&[("INDEX", ArgumentRole::Number)])
.gives(Gives::List("ARRAYVAR"))
.doc("Removes the element at INDEX and closes the gap. An INDEX outside the array removes none.")
.examples(&[(
    "<set-var fleet[]=\"Tern\\nGull\\nSkua\"><array-delete-index 1 fleet><comma-separated fleet>",
    "Tern and Skua",
)]);

fn array_delete_index(call: &mut Call<'_>) -> Result<Value> {
    let index = call.integer(0)?.and_then(|index| usize::try_from(index).ok());
    if let (Some(index), Some(name)) = (index, call.array_name(1)?)
        && index < call.array(&name)?.len()
    {
        call.array_mut(&name).remove(index)?;
    }
    Ok(Value::EMPTY)
}

pub(super) const ARRAY_SHIFT: Tag = Tag::simple("array-shift", "AMOUNT ARRAYVAR start=", array_shift)
    .changes("ARRAYVAR")
    .argument_roles(&[("AMOUNT start=", ArgumentRole::Number)])
    .gives(Gives::List("ARRAYVAR"))
    .doc(
        "Moves the elements from `start=` on (by default all) by AMOUNT places. A positive AMOUNT \
         opens a gap of empty elements; a negative one removes up to that many. Nothing happens if \
         the start is past the last element.",
    )
    .examples(&[
        ("<set-var queue[]=\"Tern\\nGull\\nSkua\"><array-shift -1 queue><get-var queue[0]>", "Gull"),
        ("<set-var row[]=\"a\\nb\"><array-shift 2 row start=1><foreach x row>[<get-var x>]</foreach>", "[a][][][b]"),
    ]);

fn array_shift(call: &mut Call<'_>) -> Result<Value> {
    let amount = call.integer(0)?.unwrap_or(0);
    let Some(name) = call.array_name(1)? else { return Ok(Value::EMPTY) };
    let start = call.integer("start")?.map_or(0, unsigned);
    if start < call.array(&name)?.len() {
        let removed = start..start.saturating_add(unsigned(amount.saturating_neg()));
        call.array_mut(&name).splice(removed, iter::repeat_n(Value::EMPTY, unsigned(amount)))?;
    }
    Ok(Value::EMPTY)
}

pub(super) const ARRAY_REVERSE: Tag = Tag::simple("array-reverse", "ARRAYVAR", array_reverse)
    .changes("ARRAYVAR")
    .gives(Gives::List("ARRAYVAR"))
    .doc("Reverses the order of the elements.")
    .examples(&[(
        "<set-var legs[]=\"out\\nback\"><array-reverse legs><get-var legs[]>",
        "back\nout",
    )]);

fn array_reverse(call: &mut Call<'_>) -> Result<Value> {
    if let Some(name) = call.array_name(0)?
        && call.array(&name)?.len() > 1
    {
        call.array_mut(&name).reverse()?;
    }
    Ok(Value::EMPTY)
}
