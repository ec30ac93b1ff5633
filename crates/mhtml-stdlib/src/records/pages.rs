//! Cutting an array into pages.

use mhtml_eval::{ArgumentRole, Array, Call, Error, Fields, Gives, Record, Result, Tag, Value};

use crate::shared::elements::{self, unsigned};

pub(super) const PAGINATE: Tag = Tag::simple("paginate", "ARRAYVAR SIZE into=", paginate)
    .argument_roles(&[("SIZE", ArgumentRole::Number)])
    .gives(Gives::Groups("number count previous next"))
    .doc(
        "Gives a record for each page of SIZE elements. It has the page's `number`, from 1, the \
         `count` of pages, its `items`, and the numbers of the `previous` and the `next` page, \
         which are blank at the ends. An empty array gives one page with no items.",
    )
    .examples(&[(
        "<array-range 1 7 into=days><paginate days 3 into=pages><foreach p pages>[<get-var p.number> of <get-var p.count>: <array-join p.items +>]</foreach>",
        "[1 of 3: 1+2+3][2 of 3: 4+5+6][3 of 3: 7]",
    )]);

fn paginate(call: &mut Call<'_>) -> Result<Value> {
    let array = elements::named(call, 0)?;
    let Some(size) = call.integer(1)?.map(unsigned).filter(|size| *size > 0) else {
        let error = Error::new("the size of a page must be a number of 1 or more");
        return Err(error.at(call.arg(1).and_then(|size| size.location())));
    };
    let fields = Fields::new(["number", "count", "items", "previous", "next"]);
    let (count, mut rest, mut pages) =
        (array.len().div_ceil(size).max(1), array.iter(), Array::new());
    for number in 1..=count {
        call.tick()?;
        let mut items = Array::new();
        items.extend(rest.by_ref().take(size).cloned())?;
        let (previous, next) =
            ((number > 1).then(|| number - 1), (number < count).then(|| number + 1));
        let values =
            [number.into(), count.into(), Value::list(items), previous.into(), next.into()];
        pages.push(Record::new(&fields, values).into())?;
    }
    elements::give(call, pages)
}
