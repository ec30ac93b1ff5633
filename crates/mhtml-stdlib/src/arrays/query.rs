//! Asking about an array without changing it.

use mhtml_eval::{ArgumentRole, Array, Call, Function, Gives, Result, Role, Tag, Text, Value};

use crate::shared::elements::{self, unsigned};

pub(super) const ARRAY_SIZE: Tag = Tag::simple("array-size", "ARRAYVAR", array_size)
    .role(Role::Counts)
    .gives(Gives::Count)
    .doc("Gives the number of elements, empty ones included. An unset variable has 0.")
    .examples(&[("<set-var berth[2]=taken><array-size berth>", "3")]);

fn array_size(call: &mut Call<'_>) -> Result<Value> {
    // This is how a page asks whether there are any elements, so the array need not be set.
    let array = call.array_name(0)?.map(|name| call.array(&name)).transpose()?;
    Ok(array.map_or(0, |it| it.len()).into())
}

pub(super) const ARRAY_MEMBER: Tag = Tag::simple(
    "array-member",
    "ITEM ARRAYVAR caseless= compare=FUNC",
    array_member,
)
.argument_roles(&[("ITEM", ArgumentRole::Value)])
.doc(
    "Gives the index of the first element that equals ITEM, or nothing. `caseless=true` ignores \
         letter case. `compare=` names a tag to decide instead: it is called with the item and an \
         element, and with `caseless=true` if that is on, and any true result is a match.",
)
.examples(&[
    ("<set-var days[]=\"Mon\\nTue\\nWed\"><array-member Wed days>", "2"),
    ("<set-var loads[]=\"5\\n40\\n90\"><array-member 30 loads compare=lt>", "1"),
]);

fn array_member(call: &mut Call<'_>) -> Result<Value> {
    let item = call.value(0)?;
    let Some(name) = call.array_name(1)? else { return Ok(Value::EMPTY) };
    let caseless = call.test("caseless")?;
    let Some(compare) = call.function("compare")? else {
        return Ok(call.position(&name, &item.into_text()?, caseless)?.into());
    };
    let array = call.array(&name)?;
    Ok(position_by(call, &compare, &item, &array, caseless)?.into())
}

fn position_by(
    call: &mut Call<'_>,
    compare: &Function,
    item: &Value,
    array: &Array,
    caseless: bool,
) -> Result<Option<usize>> {
    let keyword = caseless.then(|| ("caseless", Value::from(true)));
    for (index, element) in array.iter().enumerate() {
        if call.invoke(compare, &[item.clone(), element.clone()], keyword.as_slice())?.is_true() {
            return Ok(Some(index));
        }
    }
    Ok(None)
}

pub(super) const ARRAY_SECTION: Tag = Tag::simple(
    "array-section",
    "ARRAYVAR [BEG] [END] into=",
    array_section,
)
.argument_roles(&[("BEG END", ArgumentRole::Number)])
.gives(Gives::List("ARRAYVAR"))
.doc(
    "Gives the elements from index BEG to index END, both included and by default all. If BEG \
         is the greater they come in reverse. With `into=VAR` they are stored there instead.",
)
.examples(&[
    ("<set-var notes[]=\"do\\nre\\nmi\\nfa\"><array-section notes 1 2>", "re\nmi"),
    ("<set-var notes[]=\"do\\nre\\nmi\\nfa\"><array-section notes 9 2>", "fa\nmi"),
]);

fn array_section(call: &mut Call<'_>) -> Result<Value> {
    let array = elements::named(call, 0)?;
    let beg = call.integer(1)?.map_or(0, unsigned);
    let end = call.integer(2)?.map_or(usize::MAX, unsigned);
    let indices = beg.min(end)..beg.max(end).saturating_add(1).min(array.len());
    let section = indices.map(|index| array.element(index));
    elements::give(call, if beg <= end { section.collect() } else { section.rev().collect() })
}

pub(super) const COMMA_SEPARATED: Tag = Tag::simple("comma-separated", "ARRAYVAR", comma_separated)
    .doc("Gives the elements as an English list, with commas and a final \"and\".")
    .examples(&[(
        "<set-var kit[]=\"map\\nrope\\ntorch\"><comma-separated kit>",
        "map, rope and torch",
    )]);

fn comma_separated(call: &mut Call<'_>) -> Result<Value> {
    let array = elements::named(call, 0)?;
    let mut list = Text::new();
    for (index, element) in array.iter().enumerate() {
        list.push_str(match index {
            0 => "",
            _ if index == array.len() - 1 => " and ",
            _ => ", ",
        })?;
        list.push(&element.text()?)?;
    }
    Ok(list.into())
}
