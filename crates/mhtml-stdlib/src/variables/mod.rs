//! The section `variables`: storing and fetching values.

mod access;
mod binary;
mod counter;
mod query_string;
mod whole;

use mhtml_eval::Section;

/// The tags that set, get, copy and convert variables.
pub const SECTION: Section = Section::new(
    "variables",
    &[
        access::SET_VAR,
        access::SET_VAR_VERBATIM,
        access::SET_VAR_READONLY,
        access::GET_VAR,
        access::GET_VAR_ONCE,
        access::DEFVAR,
        counter::INCREMENT,
        counter::DECREMENT,
        whole::UNSET_VAR,
        whole::VAR_EXISTS,
        whole::COPY_VAR,
        whole::CONTENT_LENGTH,
        whole::SYMBOL_INFO,
        binary::COERCE_VAR,
        binary::BINARY_CONCAT,
        binary::HEX_TO_CONTENTS,
        binary::CONTENTS_TO_HEX,
        query_string::CGI_ENCODE,
        query_string::CGI_DECODE,
    ],
)
.repeatable()
.doc(
    "Storing and fetching values. A variable is an array of texts, whose element 0 is its plain \
     value, or else a run of bytes. One that does not exist reads as empty.\n\n\
     A REF is `package::name[index]`, where package and index may be left out and letter case \
     does not count. The index is a number, the name of a variable that holds one, or empty for \
     the whole array: reading `a[]` gives the elements one a line, and writing it stores the lines \
     that are not blank, less their indentation. A VAR is a whole variable, and has no index.",
);
