//! The section `slices`: literals, ranges, indices from either end, and nested arrays.

mod build;
mod edit;
mod element;
mod index;
mod items;
mod select;

use mhtml_eval::Section;

/// The tags that build, cut and splice arrays.
pub const SECTION: Section = Section::new(
    "slices",
    &[
        build::ARRAY_OF,
        build::ARRAY_RANGE,
        build::ARRAY_NEW,
        element::ARRAY_REF,
        element::ARRAY_STORE,
        select::ARRAY_PICK,
        select::ARRAY_SLICE,
        select::ARRAY_DIFFERENCE,
        select::ARRAY_UNIQUE,
        select::ARRAY_JOIN,
        edit::ARRAY_SPLICE,
        edit::ARRAY_PUSH,
        edit::ARRAY_PUSH_FRONT,
        edit::ARRAY_POP,
        edit::ARRAY_POP_FRONT,
        edit::ARRAY_REMOVE,
    ],
)
.repeatable()
.doc(
    "Building, cutting and splicing arrays. An INDEX, FROM or TO is a number or the name of a \
     variable that holds one; it is rounded, and a negative one counts from the end. An ITEM is \
     one element for each of its lines: `\"\"` is one empty element, and what evaluates to nothing \
     is none. A tag that gives elements gives them one a line or, with `into=VAR`, stores them \
     exactly as that array. An element that holds an array's name is a reference, and makes a \
     nested array.",
);
