//! The section `database`: records by key, in a file that the page names.

mod file;
mod keys;
mod query;
mod records;
mod sort;

use mhtml_eval::Section;

/// The tags of the manual's "Database Commands".
pub const SECTION: Section = Section::new(
    "database",
    &[
        file::WITH_OPEN_DATABASE,
        records::SAVE_RECORD,
        records::SAVE_PACKAGE,
        records::LOAD_RECORD,
        records::DELETE_RECORD,
        keys::FIRST_KEY,
        keys::NEXT_KEY,
        keys::UNIQUE_KEY,
        query::QUERY,
    ],
)
.doc(
    "Records by key, in a file that the page names. A record is some variables, and all that is \
     read from one is data. Keys mind letter case, and come in sorted order.\n\n\
     A tag that succeeds gives `true`. One that cannot, as for a missing key, gives nothing and adds \
     the cause to `system-error-output`. A damaged file, a full disk or a change to a file that is \
     not open for writing ends the page.",
);
