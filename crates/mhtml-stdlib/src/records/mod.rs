//! The section `records`: making and changing records, and working on arrays of them.

mod fields;
mod group;
mod make;
mod pages;
mod sort;
mod transform;

use mhtml_eval::Section;

/// The tags that make records, and filter, sort and group arrays.
pub const SECTION: Section = Section::new(
    "records",
    &[
        make::MAKE_RECORD,
        fields::RECORD_GET,
        fields::RECORD_SET,
        fields::RECORD_UNSET,
        fields::RECORD_KEYS,
        fields::FOREACH_FIELD,
        transform::ARRAY_FILTER,
        transform::ARRAY_MAP,
        sort::SORT_BY,
        group::GROUP_BY,
        pages::PAGINATE,
    ],
)
.repeatable()
.doc(
    "Making and changing records, and working on arrays of them. A record keeps the spelling and \
     the order of its names. Reading or setting a field takes the same time however many there \
     are, so a record also serves as a dictionary. Changing a record changes no copy of it.\n\n\
     If `ship` holds a record, `<set-var ship.port=Oban>` sets its field, and so do `increment`, \
     `unset-var` and the array tags. VAR, ARRAYVAR and FIELD may all be such dotted paths. A tag \
     that gives elements gives them one a line or, with `into=VAR`, stores them as that array.",
);
