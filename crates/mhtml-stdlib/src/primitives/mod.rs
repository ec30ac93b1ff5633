//! The section `primitives`: building and inspecting code.

mod backquote;
mod by_name;
mod definition;
mod evaluate;
mod read;

use mhtml_eval::Section;

/// The low-level tags that treat code as text.
pub const SECTION: Section = Section::new(
    "primitives",
    &[
        evaluate::EVAL,
        evaluate::APPLY,
        evaluate::QUOTE_FOR_SET_VAR,
        backquote::BACKQUOTE_EXPR,
        backquote::BACKQUOTE_EVAL,
        read::READ_SEXP,
        read::THE_PAGE,
        read::POINT,
        by_name::CANONICALIZE_VAR,
        by_name::CANONICALIZE_VARS,
        definition::FUNCTION_ARGUMENTS,
        definition::FUNCTION_DOCUMENTATION,
        definition::FUNCTION_DEF,
        definition::FUNCTION_ALIST,
    ],
)
.repeatable()
.doc(
    "Building and inspecting code. TEXT is all that stands between a tag's name and its `>`, with \
     its quotes and spacing. Data stays data throughout: none of these tags evaluates it, or lets \
     it choose what is called.",
);
