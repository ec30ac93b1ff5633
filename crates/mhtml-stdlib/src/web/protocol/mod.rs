//! The way from an HTTP or CGI request to a page, and back.
//!
//! Nothing here touches the network, so any server can use it, as [`Request`] shows.

mod caching;
pub mod cgi;
mod charset;
mod form;
mod forwarded;
mod multipart;
mod origin;
mod rejection;
mod request;
mod response;
mod script;

pub use rejection::Rejection;
pub use request::Request;
pub use response::{personal_headers, respond};
