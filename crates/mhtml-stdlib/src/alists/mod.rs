//! The section `alists`: packages written as text.

mod access;
mod argument;
mod key;
mod package;
mod recent;

use mhtml_eval::Section;

/// The tags that make, read and change alists.
pub const SECTION: Section = Section::new(
    "alists",
    &[
        access::MAKE_ALIST,
        access::IS_ALIST,
        access::ALIST_GET_VAR,
        access::ALIST_SET_VAR,
        access::ALIST_DEFVAR,
        access::ALIST_UNSET_VAR,
        access::ALIST_VAR_EXISTS,
        access::ALIST_MERGE,
        package::ALIST_PACKAGE_VARS,
        package::ALIST_PACKAGE_NAMES,
        package::ALIST_PACKAGE_DELETE,
        package::PACKAGE_TO_ALIST,
        package::ALIST_TO_PACKAGE,
    ],
)
.repeatable()
.doc(
    "Named arrays written as one text, such as `((\"COLOUR\" . \"red\")(\"SIZES\" \"S\" \"M\"))`. \
     Names ignore letter case, and are written in upper case and sorted. An alist with no entries \
     is empty, and a record is an alist too. ALIST is an alist or the name of a variable that \
     holds one; ALISTVAR is always a name. KEY is an entry's name with an optional index, as for a \
     variable: `k`, `k[2]`, `k[i]` or `k[]`.",
);
