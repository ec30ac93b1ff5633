//! The section `web`, and the way from an HTTP request to a page and back.
//!
//! Nothing here touches the network, so any server can use it:
//!
//! ```
//! use mhtml_eval::Page;
//! use mhtml_stdlib::web::{self, Request};
//!
//! let page = Page::new("hello", "<set-cookie seen yes><p>Hello, <get-var posted::name>");
//! let received = http::Request::get("/hello.mhtml?name=R%26D").body("")?;
//!
//! let mut session = mhtml_stdlib::builder().build().session();
//! let request = Request::new(&received).for_page("/hello.mhtml", "");
//! request.begin(&mut session)?;
//! request.set_variables(&mut session, "/srv/w".as_ref())?;
//! request.read_form(&mut session)?;
//! session.run(&page)?;
//!
//! let response = web::respond(&mut session, http::StatusCode::OK)?;
//! assert_eq!(response.headers()["set-cookie"], "seen=yes; Path=/; HttpOnly; SameSite=Lax");
//! assert_eq!(response.body(), b"<p>Hello, R&amp;D");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[macro_use]
mod names;

pub mod cgi;
mod charset;
mod cookies;
mod emit;
mod file;
mod file_rules;
mod form;
mod head;
mod links;
mod media;
mod multipart;
mod paths;
mod printed;
mod request;
mod response;
mod setters;
mod values;

use mhtml_eval::Section;

pub use emit::{Emission, EmittedPage, collect_emitted, find_emitted, stream_emitted};
pub use file::render_file;
pub use file_rules::FileRules;
pub use paths::{encode_path, set_path_variables};
pub use request::Request;
pub use response::respond;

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
        links::URL,
        links::PAGE_URL,
        form::NON_EXECUTABLE,
        form::POST_SECURE,
    ],
)
.doc(
    "Answering a web request. The fields of a form are the variables of `posted::`, and all text \
     from a request is data: it is never evaluated, and it is escaped where it lands.\n\n\
     The tags that set a part of the response work from anywhere in the page. Outside a request \
     they do nothing.",
);
