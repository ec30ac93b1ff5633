//! Base64.

use base64::Engine;
use base64::alphabet::STANDARD;
use base64::engine::general_purpose::{GeneralPurpose, NO_PAD, STANDARD as PADDED};
use mhtml_eval::{Access, ArgumentRole, Bytes, Call, Error, Result, Tag, Value, is_space};

use crate::shared::elements::unsigned;
use crate::shared::text::expect_utf8;

const LINE_LENGTH: usize = 64;

/// Reads digits whose padding has been cut off, and drops their spare bits.
const LENIENT: GeneralPurpose =
    GeneralPurpose::new(&STANDARD, NO_PAD.with_decode_allow_trailing_bits(true));

pub(super) const BASE64ENCODE: Tag =
    Tag::simple("base64encode", "VAR shortlines= short-lines=", encode)
        .reads("VAR")
        .doc(
            "Gives the bytes of VAR in Base64; a text counts as its UTF-8. With `shortlines=N` or \
         `short-lines=N`, a newline follows each N characters. N is rounded up to a multiple of 4, \
         and `true` means 64.",
        )
        .examples(&[
            ("<set-var s=ahoy><base64encode s>", "YWhveQ=="),
            ("<set-var s=ahoy><base64encode s shortlines=4>", "YWhv\neQ==\n"),
        ]);

fn encode(call: &mut Call<'_>) -> Result<Value> {
    let Some(name) = call.reference(0)? else { return Ok(Value::EMPTY) };
    let content = call.get(&name);
    let text;
    let bytes: &[u8] = match content.as_bytes() {
        Some(bytes) => bytes,
        None => {
            text = content.text()?;
            text.as_bytes()
        }
    };
    let per_line = line_length(call)?.map_or(usize::MAX, |length| length.div_ceil(4) * 3);
    let size = bytes.len().div_ceil(3) * 4 + bytes.len() / per_line + 1;
    call.reserve(size)?;
    let mut encoded = String::with_capacity(size);
    for line in bytes.chunks(per_line) {
        PADDED.encode_string(line, &mut encoded);
        encoded.extend((line.len().next_multiple_of(3) == per_line).then_some('\n'));
    }
    Ok(call.derive(encoded).into())
}

fn line_length(call: &mut Call<'_>) -> Result<Option<usize>> {
    let given = call.integer(call.arg("shortlines").or(call.arg("short-lines")))?;
    Ok(given.map(|length| if length > 0 { unsigned(length) } else { LINE_LENGTH }))
}

pub(super) const BASE64DECODE: Tag = Tag::simple("base64decode", "STRING [VAR]", decode)
    .argument_roles(&[("VAR", ArgumentRole::Name(Access::Sets))])
    .doc(
        "Gives the text that STRING spells in Base64 or, with VAR, stores the bytes as that binary \
         variable. White space is skipped, and any other foreign character ends the input.",
    )
    .examples(&[("<base64decode \"YWhv eQ\">", "ahoy")]);

fn decode(call: &mut Call<'_>) -> Result<Value> {
    let (text, name) = (call.text(0)?, call.var_name(1)?);
    call.reserve(2 * text.len())?;
    let bytes = LENIENT.decode(digits(&text)).map_err(|error| Error::new(error.to_string()))?;
    let bytes = Bytes::new(bytes, text.has_data());
    match name {
        None => {
            expect_utf8(&bytes)?;
            return Ok(bytes.to_text()?.into());
        }
        Some(name) if !text.is_blank() => call.replace(&name, bytes),
        Some(_) => {}
    }
    Ok(Value::EMPTY)
}

/// The digits that `text` starts with, less a last one that is too few bits for a byte.
fn digits(text: &str) -> String {
    let is_digit = |it: &char| it.is_ascii_alphanumeric() || matches!(it, '+' | '/');
    let mut digits: String =
        text.chars().filter(|&it| !is_space(it)).take_while(is_digit).collect();
    if digits.len() % 4 == 1 {
        digits.pop();
    }
    digits
}
