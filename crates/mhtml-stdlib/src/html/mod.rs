//! The section `html`: helpers that write and tidy markup.

mod forms;
mod markup;
mod paragraphs;
mod small_caps;
mod verbatim;
mod white_space;

use mhtml_eval::Section;

/// The tags that write and tidy HTML.
pub const SECTION: Section = Section::new(
    "html",
    &[
        verbatim::VERBATIM,
        paragraphs::PLAIN_TEXT,
        white_space::CLEANUP_WHITESPACE,
        small_caps::SMALL_CAPS,
        forms::SELECT_OPTION,
        forms::RADIO_BUTTONS,
        forms::CHECKBOXES,
    ],
)
.repeatable()
.doc(
    "Helpers that write and tidy HTML. The form tags write labels as they are, so a label may hold \
     markup, and they compare values as `string-eq` does. Data in any of them is escaped as usual.",
);
