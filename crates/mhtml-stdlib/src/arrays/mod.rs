//! The section `arrays`: building, searching, walking and sorting arrays.

mod edit;
mod foreach;
mod query;
mod sets;
mod sort;

use mhtml_eval::Section;

/// The tags that treat a variable as an array.
pub const SECTION: Section = Section::new(
    "arrays",
    &[
        foreach::FOREACH,
        query::ARRAY_SIZE,
        query::ARRAY_MEMBER,
        query::ARRAY_SECTION,
        query::COMMA_SEPARATED,
        edit::ARRAY_APPEND,
        edit::ARRAY_ADD_UNIQUE,
        edit::ARRAY_CONCAT,
        edit::ARRAY_DELETE_INDEX,
        edit::ARRAY_SHIFT,
        edit::ARRAY_REVERSE,
        sets::ARRAY_UNION,
        sets::ARRAY_INTERSECTION,
        sort::SORT,
        sort::CORRELATED_SORT,
    ],
)
.repeatable()
.doc(
    "Building, searching, walking and sorting arrays. Every variable is an array: `a[2]` is its \
     third element, `a[i]` takes the index from the variable `i`, and `a[]` is all the elements, \
     one a line. An unset variable has none. ARRAYVAR is an array's name, not its value, and a tag \
     that gives elements gives them one a line.",
);
