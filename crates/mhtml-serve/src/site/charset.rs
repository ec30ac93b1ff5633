//! Names the charset of a text that is sent as it is, so that a browser need not guess.

use axum::http::HeaderValue;

/// `content_type` with the name of UTF-8, if it is a type of text that has no parameters.
pub(super) fn labelled(content_type: HeaderValue) -> HeaderValue {
    let bare = content_type.as_bytes().to_ascii_lowercase();
    let is_text = bare.starts_with(b"text/") || bare.ends_with(b"script");
    if !is_text || bare.contains(&b';') {
        return content_type;
    }
    let label = [content_type.as_bytes(), b"; charset=utf-8"].concat();
    HeaderValue::from_bytes(&label).unwrap_or(content_type)
}
