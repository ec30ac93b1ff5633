//! The section `highlight`: colours for the code in Markdown.

mod classes;
mod parser;
mod spans;
mod themes;

use mhtml_eval::Section;

pub(crate) use spans::mark_up;

/// The tag that gives the style sheet for highlighted code.
pub const SECTION: Section = Section::new("highlight", &[themes::HIGHLIGHT_CSS]).repeatable().doc(
    "With this section, a fenced block of Markdown that names a language, by its name or its file \
     extension, is highlighted. Its parts are put in `span`s with the classes `hl-comment`, \
     `hl-string`, `hl-constant`, `hl-keyword`, `hl-function`, `hl-type`, `hl-tag`, `hl-attribute`, \
     `hl-variable`, `hl-heading`, `hl-inserted` and `hl-deleted`.\n\n\
     The grammars are those that the program `bat` collects, and are loaded when the first such \
     block is met. A block in a language that is not among them stays plain, and so does the rest \
     of a block from a line of more than 2,000 bytes on.",
);
