//! From the text of a page to the bytes of its file.

use mhtml_eval::{Error, Escape, Result};
use mhtml_host::Encoding;
use mhtml_stdlib::web::FileRules;

/// The bytes of the file at `path`. JSON and scripts have no way to name a charset, and so are UTF-8.
/// This fails for plain text with a character that `encoding` lacks.
pub fn encode(path: &str, text: String, encoding: Encoding) -> Result<Vec<u8>> {
    let is_lacking =
        |it: &char| !it.is_ascii() && encoding.encode(it.to_string()).starts_with(b"&#");
    match FileRules::escape_in(path) {
        Escape::Script => Ok(text.into_bytes()),
        Escape::None if encoding == Encoding::default() => Ok(text.into_bytes()),
        Escape::None if let Some(character) = text.chars().find(is_lacking) => {
            let message = format!("{path} has `{character}`, which {} lacks", encoding.name());
            Err(Error::new(message)
                .with_hint("plain text has no other way to write it, so build in UTF-8"))
        }
        _ => Ok(encoding.encode_document(text)),
    }
}

/// A file cannot send the header that `<redirect>` prints, so the browser is told in HTML.
pub(super) fn redirection(output: &str) -> Option<String> {
    let address = output.strip_prefix("Location: ")?.lines().next()?.replace('&', "&amp;");
    Some(format!(
        "<!doctype html>\n<meta charset=\"utf-8\">\n<title>Moved</title>\n\
         <meta http-equiv=\"refresh\" content=\"0; url={address}\">\n"
    ))
}
