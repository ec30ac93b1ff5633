//! Making arrays.

use std::iter;

use mhtml_eval::{ArgumentRole, Array, Block, Call, Error, Gives, Ref, Result, Tag, Text, Value};

use super::{index, items};
use crate::shared::elements::{self, unsigned};

pub(super) const ARRAY_OF: Tag = Tag::simple("array-of", "[ITEM...] into=", array_of)
    .gives(Gives::List("ITEM"))
    .doc("Gives the items. With whole arrays as items, it joins them end to end.")
    .examples(&[
        ("<array-of fore \"\" aft into=decks><array-size decks>", "3"),
        (
            "<array-of jib main into=sails><array-of <get-var-once sails[]> mizzen>",
            "jib\nmain\nmizzen",
        ),
    ]);

fn array_of(call: &mut Call<'_>) -> Result<Value> {
    let items = items::from(call, 0)?;
    elements::give(call, items)
}

pub(super) const ARRAY_RANGE: Tag = Tag::simple("array-range", "FROM TO step= into=", array_range)
    .argument_roles(&[("FROM TO step=", ArgumentRole::Number)])
    .gives(Gives::List(""))
    .doc(
        "Gives the integers FROM to TO, both included, downwards if FROM is the greater. `step=` is \
         the distance between them, by default 1.",
    )
    .examples(&[("<array-range -1 1>", "-1\n0\n1"), ("<array-range 20 5 step=7>", "20\n13\n6")]);

fn array_range(call: &mut Call<'_>) -> Result<Value> {
    let from = index::integer(call, call.arg(0), "an index")?;
    let to = index::integer(call, call.arg(1), "an index")?;
    let step = index::keyword(call, "step", "a step")?.map_or(1, i64::unsigned_abs);
    let Some(steps) = from.abs_diff(to).checked_div(step) else {
        let error = Error::new("the step of a range cannot be 0");
        return Err(error.at(call.arg("step").and_then(Block::location)));
    };
    let advance =
        if from <= to { i64::saturating_add_unsigned } else { i64::saturating_sub_unsigned };
    let count = usize::try_from(steps).unwrap_or(usize::MAX).saturating_add(1);
    let mut range = Array::new();
    range.extend((0..count).map(|taken| advance(from, taken as u64 * step).into()))?;
    call.watch().check()?;
    elements::give(call, range)
}

pub(super) const ARRAY_NEW: Tag = Tag::simple("array-new", "[ITEM...] size= fill=", array_new)
    .doc(
        "Makes an array of the items under a fresh name, and gives that name: a reference, which \
         works from any package. `size=` pads the array with `fill=`, by default `0`. It lasts \
         until the page ends or it is unset.",
    )
    .examples(&[
        ("<array-join <array-new x size=3 fill=-> \" \">", "x - -"),
        ("<array-of <array-new a b> <array-new c d> into=grid><array-ref grid 1 0>", "c"),
    ]);

/// How many arrays this render has made with `array-new`.
#[derive(Default)]
struct Made(u64);

fn array_new(call: &mut Call<'_>) -> Result<Value> {
    let mut array = items::from(call, 0)?;
    let size = index::keyword(call, "size", "a size")?.map_or(0, unsigned);
    let fill = call.arg("fill").map_or(Ok(0_i64.into()), |fill| call.value(fill))?;
    array.extend(iter::repeat_n(fill, size.saturating_sub(array.len())))?;
    call.watch().check()?;

    let Made(count) = call.state();
    *count += 1;
    let name = Text::source(&format!("*arrays*::{count}"));
    call.replace(&Ref::whole(&name), array);
    Ok(name.into())
}
