//! The sum of an array.

use std::borrow::Cow;

use mhtml_eval::{ArgumentRole, Array, Call, Error, Node, Result, Shape, Site, Tag, Value};

use super::places::Places;
use crate::shared::column::Selector;
use crate::shared::elements;
use crate::shared::exact::operand::{self, Unfit};
use crate::shared::exact::{Exact, ExactOperator, Short};

pub(super) const ARRAY_SUM: Tag = Tag::compiled(
    "array-sum",
    Shape::Simple,
    "ARRAYVAR [FIELD] times= places=",
    array_sum,
)
.argument_roles(&[("FIELD times=", ArgumentRole::Field), ("places=", ArgumentRole::Number)])
.doc(
    "Gives the exact sum of the elements, or of FIELD in each of them. Blank values are passed \
         over. Any other that is no numeral is an error, which gives the line of a table's row.\n\n\
         `times=` names a second field by which each value is multiplied first, as a price is by a \
         quantity. That may be blank only where the value is. `places=` is as for `calc`.",
)
.example_files(&[("dues.csv", "Boat,Nights,Fee\nTern,3,0.10\nSkua,,\nGull,2,1200.2\n")])
.examples(&[
    ("<load-data dues.csv dues><array-sum dues fee places=2>", "1200.30"),
    ("<load-data dues.csv dues><array-sum dues fee times=nights>", "2400.7"),
]);

fn array_sum(site: Site) -> Node {
    let (times, places) = (site.arg("times").cloned(), Places::of(&site));
    site.run(move |call| {
        let array = elements::named(call, 0)?;
        let column = Selector::of(call, call.arg(1), false)?;
        let factor = times.as_ref().map(|it| Selector::of(call, Some(it), false)).transpose()?;
        let terms = Terms { array: &array, column: &column, factor: factor.as_deref() };
        call.watch().pace(array.len() * size_of::<Value>())?;
        let sum =
            terms.short_sum(call).map_or_else(|| terms.sum(call), |it| Ok(Exact::Short(it)))?;
        places.write(call, sum)
    })
}

struct Terms<'a> {
    array: &'a Array,
    column: &'a Selector,
    factor: Option<&'a Selector>,
}

impl Terms<'_> {
    /// What `sum` would give, if every value and every step is short.
    fn short_sum(&self, call: &Call<'_>) -> Option<Short> {
        let mut sum = Short::ZERO;
        for element in self.array.iter() {
            let mut term = short(call, self.column, element)?;
            if let Some(factor) = self.factor {
                term = term.apply(ExactOperator::Multiply, short(call, factor, element)?)?;
            }
            sum = sum.apply(ExactOperator::Add, term)?;
        }
        Some(sum)
    }

    fn sum(&self, call: &mut Call<'_>) -> Result<Exact> {
        self.column.expect_in(call, self.array)?;
        let mut sum = Exact::ZERO;
        for (index, element) in self.array.iter().enumerate() {
            call.tick()?;
            let mut row = SumRow { call, index, element };
            let Some(number) = row.number(self.column, true)? else { continue };
            let term = match self.factor.map(|it| row.number(it, false)).transpose()?.flatten() {
                Some(factor) => number.apply(ExactOperator::Multiply, factor),
                None => Some(number),
            };
            sum = term
                .and_then(|it| sum.apply(ExactOperator::Add, it))
                .ok_or_else(|| row.overflow(self.column))?;
        }
        Ok(sum)
    }
}

#[inline(always)]
fn short(call: &Call<'_>, column: &Selector, element: &Value) -> Option<Short> {
    match column.cell(call, element)? {
        Cow::Borrowed(cell) => Short::of(cell),
        Cow::Owned(cell) => Short::of(&cell),
    }
}

struct SumRow<'a, 'c> {
    call: &'a mut Call<'c>,
    index: usize,
    element: &'a Value,
}

impl SumRow<'_, '_> {
    fn number(&mut self, column: &Selector, may_be_blank: bool) -> Result<Option<Exact>> {
        let cell = column.cell(self.call, self.element).unwrap_or_default();
        match operand::number(&cell)? {
            Ok(number) => Ok(Some(number)),
            Err(Unfit::Blank) if may_be_blank => Ok(None),
            Err(unfit) => {
                let name = self.name(column);
                Err(unfit.error_in_row(self.call, &cell, &name, Some(self.element)))
            }
        }
    }

    fn overflow(&self, column: &Selector) -> Error {
        operand::too_long(&format!("the sum at `{}`", self.name(column)))
    }

    /// What a message calls one of its values: `sales[3].price`, or `price` if it has a line to give.
    fn name(&self, column: &Selector) -> String {
        let array = self.call.arg(0).and_then(|it| it.written().ok()).unwrap_or_default();
        let has_line = self.element.as_record().is_some_and(|it| it.origin().is_some());
        match column.name() {
            Some(field) if has_line => field.to_owned(),
            Some(field) => format!("{array}[{}].{field}", self.index),
            None => format!("{array}[{}]", self.index),
        }
    }
}
