//! Charsets other than UTF-8, in a response and in a form.

use encoding_rs::{EUC_JP, Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use http::header::CONTENT_TYPE;
use mhtml_eval::{Call, Error, Escape, Output, Result, Setting, Text, excerpt};

use super::{Rejection, multipart};
use crate::shared::{paths, url};
use crate::web::head::Head;
use crate::web::media;

const FORM_CHARSET: Setting = Setting::new("form-charset");

/// The bytes of a body, in the charset that `head` names. If it names none, that is the one of the
/// body's XML declaration, or else `usual`, and a type of text is given its name.
pub(super) fn encode(output: Output, head: &mut Head, usual: &'static Encoding) -> Result<Vec<u8>> {
    let content_type = head.content_type().unwrap_or_default().to_owned();
    let (is_text, mut bytes) = (output.is_text(), output.into_bytes());
    let escape = media::escape(&content_type, &"".into());
    // A line that only loads data leaves a line break, and nothing may stand before a declaration.
    if is_text && escape == Escape::Xml && bytes.trim_ascii_start().starts_with(b"<?xml") {
        bytes.drain(..bytes.len() - bytes.trim_ascii_start().len());
    }
    let charset = match multipart::parameter(&content_type, "charset") {
        Some(_) if !is_text => return Ok(bytes),
        Some(label) => named(&label)?,
        None => {
            let essence = media::essence(&content_type);
            let charset = match escape {
                _ if !is_text || essence.ends_with("json") => UTF_8,
                Escape::Xml => of_xml(&bytes).unwrap_or(UTF_8),
                _ => usual,
            };
            let needs_label = essence.starts_with("text/") || essence.ends_with("script");
            if needs_label && (is_text || str::from_utf8(&bytes).is_ok()) {
                let label = charset.name().to_ascii_lowercase();
                let labelled = format!("{}; charset={label}", content_type.trim_end_matches(';'));
                head.set(CONTENT_TYPE, &Text::source(&labelled))?;
            }
            charset
        }
    };
    if charset == UTF_8 { Ok(bytes) } else { convert(&url::lossy(bytes), charset, escape) }
}

pub(super) fn named(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Error::new(format!("there is no charset `{}`", excerpt(label)))
            .with_hint("name one such as utf-8, windows-1252 or shift_jis")
    })
}

fn convert(text: &str, charset: &'static Encoding, escape: Escape) -> Result<Vec<u8>> {
    // `encoding_rs` has no encoder for UTF-16, and would write UTF-8 in its place.
    if charset == UTF_16LE || charset == UTF_16BE {
        let bytes = if charset == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        return Ok("\u{FEFF}".encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect());
    }
    let mut lacked = None;
    let spelled = escape.spell_out(text, |it| {
        // These would be written as `\` and `~`, and a backslash undoes the escaping of a script.
        let is_mistaken = (charset == SHIFT_JIS || charset == EUC_JP) && "¥‾".contains(it);
        let lacks = is_mistaken || charset.encode(it.encode_utf8(&mut [0; 4])).2;
        lacked = lacked.or(lacks.then_some(it));
        lacks
    });
    if let Some(character) = lacked.filter(|_| escape == Escape::None) {
        let name = charset.name();
        return Err(Error::new(format!("the charset {name} lacks `{character}`"))
            .with_hint("plain text has no other way to write it, so send it with charset=utf-8"));
    }
    Ok(charset.encode(&spelled).0.into_owned())
}

/// The charset that an XML declaration names.
fn of_xml(document: &[u8]) -> Option<&'static Encoding> {
    let declaration = document.trim_ascii_start().strip_prefix(b"<?xml")?;
    let declaration = str::from_utf8(declaration.split(|&byte| byte == b'>').next()?).ok()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes())
}

/// The charset in which browsers send the site's forms.
pub(super) fn of_forms(call: &mut Call<'_>) -> Result<&'static Encoding> {
    let said = paths::setting(call, FORM_CHARSET)?.trimmed();
    if said.is_empty() { Ok(UTF_8) } else { named(&said).map(Encoding::output_encoding) }
}

/// The charset that a client names in a `Content-Type`.
pub(super) fn sent_in(content_type: &str) -> Result<Option<&'static Encoding>> {
    let label = multipart::parameter(content_type, "charset").filter(|label| !label.is_empty());
    let charset = label.map(|label| named(&label)).transpose();
    charset.map_err(|error| Rejection::malformed(error.message()))
}
