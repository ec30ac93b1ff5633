//! Adding and removing elements in place.

use foldhash::HashMap;
use mhtml_eval::{ArgumentRole, Array, Call, Cut, Gives, Result, Tag, Text, Value};

use super::index::SignedIndex;
use super::{element, items};
use crate::shared::set;

pub(super) const ARRAY_SPLICE: Tag = Tag::simple(
    "array-splice",
    "ARRAYVAR FROM TO [ITEM...]",
    array_splice,
)
.cut(Cut::Words)
.changes("ARRAYVAR")
.argument_roles(&[("FROM TO", ArgumentRole::Number)])
.gives(Gives::List("ARRAYVAR ITEM"))
.doc(
    "Makes the array: its elements before FROM, the items, and its elements after TO. So it \
         replaces FROM to TO, or inserts if TO is just before FROM. If TO is earlier still, the \
         elements between the two appear twice.",
)
.examples(&[
    ("<array-of a b c d into=row><array-splice row 1 -2 X><array-join row>", "aXd"),
    ("<array-of a b c d into=row><array-splice row 2 1 X Y><array-join row>", "abXYcd"),
]);

fn array_splice(call: &mut Call<'_>) -> Result<Value> {
    let name = call.array_name(0)?;
    let (from, to) = (SignedIndex::of(call, call.arg(1))?, SignedIndex::of(call, call.arg(2))?);
    let mut items = items::from(call, 3)?;
    let Some(name) = name else { return Ok(Value::EMPTY) };
    call.watch().check()?;

    let array = call.array_mut(&name);
    let (start, end) = (from.start(array.len()), to.end(array.len()));
    items.extend((end..start).map(|repeated| array.element(repeated)))?;
    array.splice(start..end.max(start), items.iter().cloned())?;
    Ok(Value::EMPTY)
}

pub(super) const ARRAY_PUSH: Tag = Tag::simple("array-push", "ARRAYVAR [ITEM...]", array_push)
    .cut(Cut::Words)
    .changes("ARRAYVAR")
    .gives(Gives::List("ARRAYVAR ITEM"))
    .doc("Adds the items at the end.")
    .examples(&[(
        "<array-push fleet Tern><array-push fleet Gull Skua><array-join fleet />",
        "Tern/Gull/Skua",
    )]);

fn array_push(call: &mut Call<'_>) -> Result<Value> {
    add(call, |array, items| array.extend(items.iter().cloned()))
}

pub(super) const ARRAY_PUSH_FRONT: Tag =
    Tag::simple("array-push-front", "ARRAYVAR [ITEM...]", array_push_front)
        .cut(Cut::Words)
        .changes("ARRAYVAR")
        .gives(Gives::List("ARRAYVAR ITEM"))
        .doc("Adds the items, in their order, at the start.")
        .examples(&[(
            "<array-push fleet Skua><array-push-front fleet Tern Gull><array-join fleet />",
            "Tern/Gull/Skua",
        )]);

fn array_push_front(call: &mut Call<'_>) -> Result<Value> {
    add(call, |array, items| items.iter().rev().try_for_each(|item| array.push_front(item.clone())))
}

fn add(call: &mut Call<'_>, put: impl FnOnce(&mut Array, &Array) -> Result<()>) -> Result<Value> {
    if let (Some(name), items) = (call.array_name(0)?, items::from(call, 1)?) {
        put(call.array_mut(&name), &items)?;
    }
    Ok(Value::EMPTY)
}

pub(super) const ARRAY_POP: Tag =
    Tag::simple("array-pop", "ARRAYVAR into=", |call| take(call, SignedIndex::LAST))
        .changes("ARRAYVAR")
        .doc("Removes the last element and gives it. An empty array gives nothing.")
        .examples(&[(
            "<array-of Tern Gull into=fleet><array-pop fleet> <array-size fleet>",
            "Gull 1",
        )]);

pub(super) const ARRAY_POP_FRONT: Tag =
    Tag::simple("array-pop-front", "ARRAYVAR into=", |call| take(call, SignedIndex::FIRST))
        .changes("ARRAYVAR")
        .doc("Removes the first element and gives it, as quickly as `array-pop` does the last.")
        .examples(&[(
            "<array-of Tern Gull into=fleet><array-pop-front fleet> <array-size fleet>",
            "Tern 1",
        )]);

fn take(call: &mut Call<'_>, index: SignedIndex) -> Result<Value> {
    let Some(name) = call.array_name(0)? else { return element::give(call, None) };
    // Looking first leaves a variable that is unset, or binary, as it is.
    let length = call.array(&name)?.len();
    let taken = match index.position(length).filter(|_| length > 0) {
        Some(position) => call.array_mut(&name).remove(position)?,
        None => None,
    };
    element::give(call, taken)
}

pub(super) const ARRAY_REMOVE: Tag =
    Tag::simple("array-remove", "ARRAYVAR [ITEM...]", array_remove)
        .cut(Cut::Words)
        .changes("ARRAYVAR")
        .gives(Gives::List("ARRAYVAR"))
        .doc("Removes, for each item, the first element that equals it, if there is one.")
        .examples(&[(
            "<array-of tea jam tea into=orders><array-remove orders tea rye><array-join orders />",
            "jam/tea",
        )]);

fn array_remove(call: &mut Call<'_>) -> Result<Value> {
    let (Some(name), items) = (call.array_name(0)?, items::from(call, 1)?) else {
        return Ok(Value::EMPTY);
    };
    let (array, mut due) = (call.array(&name)?, tally(call, &items)?);
    let kept = set::select(array.iter(), |text| match due.get_mut(&text) {
        Some(0) | None => true,
        Some(count) => {
            *count -= 1;
            false
        }
    })?;
    if kept.len() < array.len() {
        call.replace(&name, kept);
    }
    Ok(Value::EMPTY)
}

/// How often each text is among `items`.
fn tally(call: &Call<'_>, items: &Array) -> Result<HashMap<Text, usize>> {
    call.reserve(2 * items.len() * size_of::<(Text, usize)>())?;
    let mut counts = HashMap::default();
    for item in items.iter() {
        *counts.entry(item.text()?).or_default() += 1;
    }
    Ok(counts)
}
