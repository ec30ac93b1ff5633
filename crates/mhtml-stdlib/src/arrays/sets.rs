//! Arrays as sets.

use mhtml_eval::{Call, Gives, Result, Tag, Value};

use crate::shared::{elements, set};

pub(super) const ARRAY_UNION: Tag = Tag::simple("array-union", "A B into=", array_union)
    .reads("A B")
    .gives(Gives::List("A B"))
    .doc(
        "Gives each element of either array once, in order of first appearance. With `into=VAR` \
         they are stored there instead.",
    )
    .examples(&[(
        "<set-var mine[]=\"jam\\ntea\" yours[]=\"tea\\nrye\"><array-union mine yours>",
        "jam\ntea\nrye",
    )]);

fn array_union(call: &mut Call<'_>) -> Result<Value> {
    let (a, b) = (elements::named(call, 0)?, elements::named(call, 1)?);
    let union = set::distinct(call, &[&a, &b])?;
    elements::give(call, union)
}

pub(super) const ARRAY_INTERSECTION: Tag = Tag::simple(
    "array-intersection",
    "A B into=",
    array_intersection,
)
.reads("A B")
.gives(Gives::List("A"))
.doc(
    "Gives each element that both arrays have once, in the order of A. With `into=VAR` they \
         are stored there instead.",
)
.examples(&[(
    "<set-var mine[]=\"jam\\ntea\" yours[]=\"tea\\nrye\"><array-intersection mine yours>",
    "tea",
)]);

fn array_intersection(call: &mut Call<'_>) -> Result<Value> {
    let (a, b) = (elements::named(call, 0)?, elements::named(call, 1)?);
    let mut unmatched = set::texts(call, &b)?;
    elements::give(call, set::select(a.iter(), |text| unmatched.remove(&text))?)
}
