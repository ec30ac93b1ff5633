//! The server's own pages.

use axum::http::StatusCode;

const STYLE: &str = include_str!("notice.css");

/// A short page that says only what `status` means.
pub(crate) fn notice(status: StatusCode) -> Vec<u8> {
    let sentence = match status {
        StatusCode::FOUND => "This page has another address.",
        StatusCode::BAD_REQUEST => "The request could not be understood.",
        StatusCode::FORBIDDEN => "This form was sent from another site.",
        StatusCode::NOT_FOUND => "There is nothing at this address.",
        StatusCode::METHOD_NOT_ALLOWED => "This file can only be read.",
        StatusCode::REQUEST_TIMEOUT => "The request took too long to arrive.",
        StatusCode::PAYLOAD_TOO_LARGE => "What was sent is too large.",
        StatusCode::TOO_MANY_REQUESTS => "There were too many wrong passwords. Wait a minute.",
        StatusCode::NOT_IMPLEMENTED => "This method is not served here.",
        StatusCode::SERVICE_UNAVAILABLE => "The server cannot answer just now. Try again soon.",
        _ => "This page could not be made.",
    };
    let title = status.to_string();
    document(&title, "", &format!("<h1>{title}</h1>\n<p>{sentence}</p>"))
}

/// A whole page. The other arguments are markup.
pub(crate) fn document(title: &str, style: &str, main: &str) -> Vec<u8> {
    let page = format!(
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{STYLE}{style}</style>\n<main>\n{main}\n</main>\n"
    );
    page.into_bytes()
}
