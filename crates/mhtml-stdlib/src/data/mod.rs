//! The section `data`: reading data files, and escaping by hand.

mod csv_row;
#[cfg(feature = "markdown")]
mod document;
mod escaping;
mod file;
mod folder;
mod format;
#[cfg(feature = "markdown")]
mod front_matter;
mod header;
mod json;
mod layout;
mod load;
mod packing;
mod reading;
mod repeats;
mod rows;
mod sample;
mod separator;
mod table;
mod thousands;
mod to_json;
mod toml;
mod totals;
#[cfg(feature = "yaml")]
mod yaml;

#[cfg(feature = "posts")]
pub(crate) use self::{
    document::{RenderedBody, split_date},
    file::{Loaded, failure},
    folder::read_each,
    front_matter::FrontMatter,
    layout::Layout,
    reading::{Reading, place},
};
#[cfg(feature = "yaml")]
pub(crate) use self::{format::Format, load::parse_text};
pub use load::{read_file, store};
use mhtml_eval::Section;

/// The tags that read data files and say how data is written.
pub const SECTION: Section = Section::new(
    "data",
    &[
        load::LOAD_DATA,
        load::PARSE_JSON,
        escaping::RAW,
        escaping::HTML_ESCAPE,
        escaping::URL_ENCODE,
        to_json::TO_JSON,
        csv_row::CSV_ROW,
    ],
)
.doc(
    "Reading data files, and escaping by hand. Text from outside the page is *data*: it is never \
     evaluated, and it is escaped for the place in the HTML where it lands.\n\n\
     An object or a table's row is a *record*. A name with dots that names no variable is a path \
     into one, such as `order.lines[0].price`. Fields ignore letter case, unless two differ in \
     nothing else. A missing one is empty.",
);
