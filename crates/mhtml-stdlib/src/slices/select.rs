//! Giving some of an array's elements, and leaving the array as it is.

use mhtml_eval::{ArgumentRole, Array, Call, Cut, Gives, Result, Tag, Value};

use super::index::SignedIndex;
use super::{element, items};
use crate::shared::{elements, set};

pub(super) const ARRAY_PICK: Tag = Tag::simple(
    "array-pick",
    "ARRAYVAR [INDEX...] into=",
    array_pick,
)
.argument_roles(&[("INDEX", ArgumentRole::Number)])
.gives(Gives::List("ARRAYVAR"))
.doc(
    "Gives the element at each INDEX in turn, or an empty one where there is none. An argument \
         may hold several indices, one a line.",
)
.examples(&[
    ("<array-of N E S W into=winds><array-pick winds -1 0>", "W\nN"),
    ("<array-of N E S W into=winds><array-pick winds <array-range 2 0>>", "S\nE\nN"),
]);

fn array_pick(call: &mut Call<'_>) -> Result<Value> {
    let (array, mut picked) = (elements::named(call, 0)?, Array::new());
    for argument in call.args().iter().skip(1) {
        let mut indices = Array::new();
        items::spread(call, argument, &mut indices)?;
        for index in indices.iter() {
            call.tick()?;
            picked.push(
                element::at(&array, SignedIndex::from_value(call, index, argument)?).into(),
            )?;
        }
    }
    elements::give(call, picked)
}

pub(super) const ARRAY_SLICE: Tag = Tag::simple(
    "array-slice",
    "ARRAYVAR FROM [TO] into=",
    array_slice,
)
.argument_roles(&[("FROM TO", ArgumentRole::Number)])
.gives(Gives::List("ARRAYVAR"))
.doc(
    "Gives the elements FROM to TO, both included, as far as the array has them. TO is the last \
         by default. There are none if FROM is after TO.",
)
.examples(&[
    ("<array-of N E S W into=winds><array-slice winds 1 -2>", "E\nS"),
    ("<array-of N E S W into=winds><array-slice winds -2>", "S\nW"),
]);

fn array_slice(call: &mut Call<'_>) -> Result<Value> {
    let (array, from) = (elements::named(call, 0)?, SignedIndex::of(call, call.arg(1))?);
    let to = call.arg(2).map_or(Ok(SignedIndex::LAST), |to| SignedIndex::of(call, Some(to)))?;
    let positions = from.start(array.len())..to.end(array.len());
    let mut slice = Array::new();
    slice.extend(positions.map(|position| array.element(position)))?;
    elements::give(call, slice)
}

pub(super) const ARRAY_DIFFERENCE: Tag = Tag::simple(
    "array-difference",
    "A B into=",
    array_difference,
)
.reads("A B")
.gives(Gives::List("A"))
.doc("Gives the elements of the array A that are not in the array B, repeated ones included.")
.examples(&[(
    "<array-of jam tea rye into=wanted><array-of tea into=bought><array-difference wanted bought>",
    "jam\nrye",
)]);

fn array_difference(call: &mut Call<'_>) -> Result<Value> {
    let (a, b) = (elements::named(call, 0)?, elements::named(call, 1)?);
    let unwanted = set::texts(call, &b)?;
    elements::give(call, set::select(a.iter(), |text| !unwanted.contains(&text))?)
}

pub(super) const ARRAY_UNIQUE: Tag = Tag::simple("array-unique", "ARRAYVAR into=", array_unique)
    .gives(Gives::List("ARRAYVAR"))
    .doc("Gives each element once, in order of first appearance.")
    .examples(&[("<array-of tea jam tea into=orders><array-unique orders>", "tea\njam")]);

fn array_unique(call: &mut Call<'_>) -> Result<Value> {
    let array = elements::named(call, 0)?;
    let distinct = set::distinct(call, &[&array])?;
    elements::give(call, distinct)
}

pub(super) const ARRAY_JOIN: Tag = Tag::simple("array-join", "ARRAYVAR [SEPARATOR]", array_join)
    .cut(Cut::Words)
    .doc("Gives the elements as one text, with SEPARATOR between them.")
    .examples(&[(
        "<array-of Oban Tiree Barra into=route><array-join route \" - \">",
        "Oban - Tiree - Barra",
    )]);

fn array_join(call: &mut Call<'_>) -> Result<Value> {
    let (array, separator) = (elements::named(call, 0)?, call.text(1)?);
    Ok(array.join(&separator)?.into())
}
