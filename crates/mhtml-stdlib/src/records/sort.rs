//! Sorting by fields.

use std::cmp::Ordering;

use mhtml_eval::{Array, Call, Charge, Result, Tag, Value};

use super::order::Keys;
use crate::shared::column::Column;
use crate::shared::elements;

pub(super) const SORT_BY: Tag = Tag::simple("sort-by", "ARRAYVAR [FIELD...]", sort_by)
    .doc(
        "Sorts the array in place by each FIELD in turn, or with none by its elements. `-FIELD` \
         puts the greatest first, and `-` alone does that for the elements. Elements that compare \
         equal keep their order.\n\n\
         A field whose values are all numerals compares as numbers. Any other compares as words do \
         in a dictionary, by the Unicode collation that is common to most languages: accents and \
         letter case count only where the letters are the same. Blank values come last in either \
         direction.",
    )
    .example_files(&[("boats.csv", "Name,Feet\nTern,9\nÅsa,28\nalba,28\n")])
    .examples(&[(
        "<load-data boats.csv boats><sort-by boats -feet name><foreach boat boats><get-var boat.name> </foreach>",
        "alba Åsa Tern ",
    )]);

fn sort_by(call: &mut Call<'_>) -> Result<Value> {
    let Some(name) = call.array_name(0)? else { return Ok(Value::EMPTY) };
    let array = elements::read(call, &name)?;
    let _charge = (Charge::of::<Keys>(call.args().len())?, Charge::of::<[usize; 4]>(array.len())?);
    let mut columns = Vec::new();
    for position in 1..call.args().len().max(2) {
        let column = Column::of(call, call.arg(position), true)?;
        column.expect_in(call, &array)?;
        columns.push(Keys::of(call, &column, &array)?);
    }
    if array.len() > 1 {
        let mut order = Vec::from_iter(0..array.len());
        order.sort_by(|&a, &b| {
            columns
                .iter()
                .fold(Ordering::Equal, |order, keys| order.then_with(|| keys.compare(a, b)))
        });
        call.watch().check()?;
        call.replace(&name, Array::from_iter(order.into_iter().map(|index| array.element(index))));
    }
    Ok(Value::EMPTY)
}
