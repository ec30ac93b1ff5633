//! The section `data`: reading data files, and escaping by hand.

mod escaping;
mod header;
mod json;
mod layout;
mod load;
mod reading;
mod rows;
mod sample;
mod separator;
mod table;
mod to_json;
mod toml;

pub use load::{load_file, read_file, store};
use mhtml_eval::Section;

/// The tags that read data files and say how data is written.
pub const SECTION: Section = Section::new(
    "data",
    &[
        load::LOAD_DATA,
        escaping::RAW,
        escaping::HTML_ESCAPE,
        escaping::URL_ENCODE,
        to_json::TO_JSON,
    ],
)
.doc(
    "Reading data files, and escaping by hand. Text from outside the page is *data*: it is never \
     evaluated, and it is escaped for the place in the HTML where it lands.\n\n\
     An object or a table's row is a *record*. A name with dots that names no variable is a path \
     into one, such as `order.lines[0].price`. Fields ignore letter case, unless two differ in \
     nothing else. A missing one is empty.",
);
