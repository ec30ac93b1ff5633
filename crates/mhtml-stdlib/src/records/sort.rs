//! Sorting by fields.

use mhtml_eval::{ArgumentRole, Array, Call, Charge, Gives, Result, Tag, Value};

use crate::shared::column::Selector;
use crate::shared::date::Order;
use crate::shared::elements;
use crate::shared::order::{self, Keys, Manner};

pub(super) const SORT_BY: Tag = Tag::simple("sort-by", "ARRAYVAR [FIELD...] order=", sort_by)
    .changes("ARRAYVAR")
    .argument_roles(&[("FIELD", ArgumentRole::Field)])
    .gives(Gives::List("ARRAYVAR"))
    .doc(
        "Sorts the array in place by each FIELD in turn, or with none by its elements. `-FIELD` \
         puts the greatest first, and `-` alone does that for the elements. Elements that compare \
         equal keep their order.\n\n\
         Numbers come first, by their value. They may be amounts such as `£1,250.00`, `12,5` or \
         `4%`, or all have the same unit. Dates and times come next, by their instant, and `order=` \
         is as for `date::date-to-time`. Then come other texts, and blank values are last. \
         `-FIELD` reverses the order within each of these four.\n\n\
         Texts compare as words do in a dictionary, by the Unicode collation that is common to most \
         languages: accents and letter case count only where the letters are the same, and `Room 2` \
         is before `Room 10`.",
    )
    .example_files(&[("boats.csv", "Name,Feet\nTern,9\nÅsa,28\nalba,28\n")])
    .examples(&[(
        "<load-data boats.csv boats><sort-by boats -feet name><foreach boat boats><get-var boat.name> </foreach>",
        "alba Åsa Tern ",
    )]);

fn sort_by(call: &mut Call<'_>) -> Result<Value> {
    let Some(name) = call.array_name(0)? else { return Ok(Value::EMPTY) };
    Order::given(call)
        .map_err(|it| it.with_hint("to sort downwards, write `-` before the field"))?;
    let array = elements::read(call, &name)?;
    let _charge = (Charge::of::<Keys>(call.args().len())?, Charge::of::<[usize; 4]>(array.len())?);
    let mut columns = Vec::new();
    for position in 1..call.args().len().max(2) {
        let column = Selector::of(call, call.arg(position), true)?;
        column.expect_in(call, &array)?;
        let cells = array.iter().map(|element| order::text(column.cell(call, element)));
        let cells: Result<Vec<_>> = cells.collect();
        let manner = Manner { is_reversed: column.is_reversed, is_caseless: false };
        columns.push(Keys::of(call, &cells?, manner)?);
    }
    if array.len() > 1 {
        let order = order::sorted(call, &columns, array.len())?;
        call.replace(&name, Array::from_iter(order.into_iter().map(|index| array.element(index))));
    }
    Ok(Value::EMPTY)
}
