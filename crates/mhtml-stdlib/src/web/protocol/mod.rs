//! The way from an HTTP or CGI request to a page, and back.
//!
//! Nothing here touches the network, so any server can use it, as [`Request`] shows.

pub mod cgi;
mod charset;
mod form;
mod multipart;
mod request;
mod response;

pub use request::Request;
pub use response::respond;
