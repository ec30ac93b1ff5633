//! The section `web`, what a site's files and paths mean, and the way from an HTTP request to a page
//! and back.
//!
//! The feature `web` has all of it. `web-tags` leaves out `Request`, `respond` and `cgi`, and with
//! them the crates that read forms.

// Parts of a response are read and sent only by the protocol.
#![cfg_attr(not(feature = "web"), allow(dead_code, unused_macros))]

#[macro_use]
mod names;

mod cookies;
mod emit;
mod file;
mod file_rules;
mod head;
mod links;
mod media;
mod obsolete;
mod paths;
mod printed;
#[cfg(feature = "web")]
mod protocol;
mod set_cookie;
mod setters;
mod standard;
mod values;

use mhtml_eval::Section;

#[cfg(any(feature = "sql", feature = "database", feature = "sessions"))]
pub(crate) use self::printed::has_error_status;
#[cfg(all(feature = "sessions", feature = "web"))]
pub(crate) use self::{cookies::replace_cookie, head::note_session};
pub use emit::{Emission, Outlet, emit_into};
pub use file::render_file;
pub use file_rules::FileRules;
pub use paths::{encode_path, set_path_variables};
#[cfg(feature = "web")]
pub use protocol::{Rejection, Request, cgi, personal_headers, respond};

pub use crate::shared::base_url::BaseUrl;

/// The tags that shape the response to a request.
pub const SECTION: Section = Section::new(
    "web",
    &[
        setters::SET_STATUS,
        setters::SET_HEADER,
        cookies::SET_COOKIE,
        cookies::GET_COOKIE,
        setters::WRITE_DOWNLOAD_FILE,
        emit::EMIT_PAGE,
        emit::EMIT_FILE,
        links::URL,
        links::PAGE_URL,
        obsolete::NON_EXECUTABLE,
        obsolete::POST_SECURE,
    ],
)
.doc(
    "Answering a web request. The fields of a form are the variables of `posted::`, and all text \
     from a request is data: it is never evaluated, and it is escaped where it lands.\n\n\
     A request that would change something, and that a browser says comes from another origin, \
     gets 403 before any page runs. So a form needs no token against forgery.\n\n\
     The tags that set a part of the response work from anywhere in the page. Outside a request \
     they do nothing.",
);
