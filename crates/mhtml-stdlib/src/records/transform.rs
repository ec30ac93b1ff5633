//! A new array from each element of another.

use mhtml_eval::{ArgumentRole, Array, Call, Error, Gives, Result, Tag, Value};

use crate::shared::elements;

pub(super) const ARRAY_FILTER: Tag =
    Tag::simple("array-filter", "VAR ARRAYVAR TEST into=", array_filter)
        .sets("VAR")
        .argument_roles(&[("VAR", ArgumentRole::Item("ARRAYVAR"))])
        .gives(Gives::List("ARRAYVAR"))
        .doc(
            "Gives the elements for which TEST is true. VAR is set to each in turn, and has its \
         old value again afterwards.",
        )
        .examples(&[(
            "<set-var winds[]=\"3\\n8\\n5\\n9\"><array-filter force winds <gt force 7>>",
            "8\n9",
        )]);

fn array_filter(call: &mut Call<'_>) -> Result<Value> {
    let test = call.arg(2);
    collect(call, |call, element, kept| match call.test(test)? {
        true => kept.push(element.clone()),
        false => Ok(()),
    })
}

pub(super) const ARRAY_MAP: Tag = Tag::simple("array-map", "VAR ARRAYVAR EXPR into=", array_map)
    .sets("VAR")
    .argument_roles(&[("VAR", ArgumentRole::Item("ARRAYVAR"))])
    .gives(Gives::List("EXPR"))
    .doc(
        "Gives the value of EXPR for each element, an empty one too. VAR is set to each in turn, \
         and has its old value again afterwards.",
    )
    .examples(&[(
        "<set-var decks[]=\"a\\nb\"><array-map deck decks \"Deck <upcase <get-var deck>>\">",
        "Deck A\nDeck B",
    )]);

fn array_map(call: &mut Call<'_>) -> Result<Value> {
    let expression = call.arg(2);
    collect(call, |call, _, values| values.push(call.value(expression)?))
}

/// Gives what `add` makes of the elements, with VAR bound to each.
fn collect<'a>(
    call: &mut Call<'a>,
    mut add: impl FnMut(&mut Call<'a>, &Value, &mut Array) -> Result<()>,
) -> Result<Value> {
    let name = call.array_name(0)?.ok_or_else(|| Error::new("the name of VAR is missing"))?;
    let (array, mut results) = (elements::named(call, 1)?, Array::new());
    elements::for_each(call, &name, &array, |call, element| add(call, element, &mut results))?;
    elements::give(call, results)
}
