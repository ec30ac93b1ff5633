//! Bodies of the type `multipart/form-data`.

use std::convert::Infallible;
use std::fmt::Display;

use futures_util::{FutureExt, stream};
use http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use mhtml_eval::{Error, Result};
use multer::{Field, Multipart};

use super::Rejection;

/// One field or uploaded file. Its headers are in the form's charset, as its text is.
pub(super) struct FormPart {
    pub(super) disposition: Vec<u8>,
    pub(super) content_type: Vec<u8>,
    pub(super) bytes: Vec<u8>,
}

/// Hands each part of `body` to `take`.
pub(super) fn read(
    content_type: &str,
    body: &[u8],
    mut take: impl FnMut(FormPart) -> Result<()>,
) -> Result<()> {
    let boundary = parameter(content_type, "boundary").filter(|it| !it.is_empty());
    let boundary = boundary.ok_or_else(|| malformed("it names no boundary"))?;
    let mut parts = Multipart::new(stream::iter([Ok::<_, Infallible>(body.to_vec())]), boundary);
    while let Some(field) = at_once(parts.next_field())? {
        take(part(field)?)?;
    }
    Ok(())
}

/// The headers are left unread. `multer` would rewrite the type, minds the letter case of parameters,
/// and loses a file's name that is not UTF-8 and a field's name that follows one with ` name` in it.
fn part(field: Field<'_>) -> Result<FormPart> {
    let header = |name| field.headers().get(name).map_or(Vec::new(), |it| it.as_bytes().to_vec());
    let (disposition, content_type) = (header(CONTENT_DISPOSITION), header(CONTENT_TYPE));
    Ok(FormPart { disposition, content_type, bytes: at_once(field.bytes())?.into() })
}

/// The whole body is there, so there is never anything to wait for.
fn at_once<T>(reading: impl Future<Output = multer::Result<T>>) -> Result<T> {
    reading.now_or_never().unwrap_or(Err(multer::Error::IncompleteStream)).map_err(malformed)
}

fn malformed(cause: impl Display) -> Error {
    Rejection::malformed(format!("the multipart form is malformed: {cause}"))
}

/// The value of `wanted` in a header of the form `kind; a=b; c="d"`.
pub(super) fn parameter(header: &str, wanted: &str) -> Option<String> {
    let mut rest = header;
    loop {
        let (names, value) = rest.split_once('=')?;
        let (value, after) = match value.trim_start().strip_prefix('"') {
            Some(quoted) => unquote(quoted),
            None => {
                let (word, after) = value.split_once(';').unwrap_or((value, ""));
                (word.trim().to_owned(), after)
            }
        };
        if names.rsplit(';').next()?.trim().eq_ignore_ascii_case(wanted) {
            return Some(value);
        }
        rest = after;
    }
}

/// The text up to the closing quote, and what follows that. Browsers send a backslash as it is and
/// other clients escape a quote with one, so it escapes only a quote that cannot be the last.
fn unquote(text: &str) -> (String, &str) {
    let is_last = |at: usize| matches!(text[at + 1..].trim_start().as_bytes(), [] | [b';', ..]);
    let mut quotes = text.match_indices('"').map(|(at, _)| at);
    let end = quotes.find(|&at| !text[..at].ends_with('\\') || is_last(at)).unwrap_or(text.len());
    (text[..end].replace("\\\"", "\""), text.get(end + 1..).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parameters_are_read_as_clients_write_them() {
        for (header, name, file_name) in [
            (r#"form-data; name="a"; filename="""#, "a", Some("")),
            (r#"form-data; filename="my name=x; y.txt"; name="a""#, "a", Some("my name=x; y.txt")),
            ("form-data; flag; NAME = a ; FileName=b.txt", "a", Some("b.txt")),
            (r#"form-data; name="a\"; filename="C:\b \"c\".txt""#, "a\\", Some(r#"C:\b "c".txt"#)),
            (r#"form-data; name="open"#, "open", None),
        ] {
            assert_eq!(parameter(header, "name").as_deref(), Some(name), "{header}");
            assert_eq!(parameter(header, "filename").as_deref(), file_name, "{header}");
        }
    }
}
