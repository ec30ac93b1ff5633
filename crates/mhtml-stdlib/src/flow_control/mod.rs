//! The section `flow-control`: branches, loops and jumps.

mod branch;
mod case;
mod grouping;
mod looping;
mod otherwise;

use mhtml_eval::Section;

/// The tags that decide what is evaluated, and how often.
pub const SECTION: Section = Section::new(
    "flow-control",
    &[
        branch::IF,
        branch::IFEQ,
        branch::IFNEQ,
        branch::WHEN,
        otherwise::CIF,
        otherwise::WHENELSE,
        case::VAR_CASE,
        case::MATCH_CASE,
        grouping::GROUP,
        grouping::CONCAT,
        grouping::WITH,
        looping::WHILE,
        looping::BREAK,
        looping::RETURN,
    ],
)
.repeatable()
.doc(
    "Branches, loops and jumps. A test is true unless its result is blank, or is the number zero from a \
     database, JSON, YAML or TOML. A branch that is not \
     taken is not evaluated; the one that is *chosen* is evaluated once, as if it stood in the \
     page in place of the tag. To loop over an array, see `foreach` in `arrays`.",
);
