//! Paragraphs from blank lines.

use mhtml_eval::{Call, Result, Tag, Text, Value, is_space};

use super::markup::{run_length, view};
use crate::shared::splice::Splice;

const MARKER: &str = "\n<p>\n";

pub(super) const PLAIN_TEXT: Tag =
    Tag::container("plain-text", "first-char= nobr= nolower=", plain_text)
        .doc(
            "Evaluates the body, and puts a line `<p>` before it and in place of each blank line. \
         `nobr=true` leaves out the one before it. `first-char=` is an opening tag in which to \
         wrap the letter or digit that starts each paragraph; with `nolower=true`, only a capital \
         letter is wrapped.",
        )
        .examples(&[
            ("<plain-text>Fog.\n\nRain.</plain-text>", "\n<p>\nFog.\n<p>\nRain."),
            ("<plain-text first-char=\"<em>\" nobr=true>Fog.</plain-text>", "<em>F</em>og."),
        ]);

fn plain_text(call: &mut Call<'_>) -> Result<Value> {
    let opener = call.text("first-char")?;
    let (no_break, no_lower) = (call.test("nobr")?, call.test("nolower")?);
    let mut text = mark_paragraphs(&Text::from(MARKER).concat(&call.text(call.body())?)?)?;
    if !opener.is_blank() {
        let is_initial = if no_lower { char::is_uppercase } else { char::is_alphanumeric };
        text = wrap_initials(call, &text, &opener, is_initial)?;
    }
    Ok(if no_break { text.slice(MARKER.len()..text.len()) } else { text }.into())
}

/// Makes a marker of each two newlines that have only spaces and tabs between them.
fn mark_paragraphs(text: &Text) -> Result<Text> {
    let (mut splice, view, mut at) = (Splice::new(text), view(text), 0);
    while let Some(gap) = view[at..].iter().position(|&byte| byte == b'\n') {
        let start = at + gap;
        at = start + 1 + run_length(&view[start + 1..], |it| matches!(it, ' ' | '\t'));
        if view.get(at) == Some(&b'\n') {
            at += 1;
            splice.cut(start..at)?.push_str(MARKER)?;
        }
    }
    splice.finish()
}

/// Evaluates the first character after each marker, between `opener` and its closer.
fn wrap_initials(
    call: &mut Call<'_>,
    text: &Text,
    opener: &Text,
    is_initial: fn(char) -> bool,
) -> Result<Text> {
    let (mut splice, view, closer) = (Splice::new(text), view(text), closer(opener)?);
    let markers = text.match_indices(MARKER).map(|(at, _)| at);
    for marker in markers.filter(|&at| view[at..].starts_with(MARKER.as_bytes())) {
        let start = text.len() - text[marker + MARKER.len()..].trim_start_matches(is_space).len();
        if let Some(initial) = text[start..].chars().next().filter(|&it| is_initial(it)) {
            call.tick()?;
            let range = start..start + initial.len_utf8();
            let source = opener.concat(&text.slice(range.clone()))?.concat(&closer)?;
            let wrapped = call.capture(|call| call.rescan(source.into()))?;
            splice.cut(range)?.push(&wrapped.into_text()?)?;
        }
    }
    splice.finish()
}

/// The closing tag for `opener`, or nothing if that is no tag.
fn closer(opener: &Text) -> Result<Text> {
    let mask = opener.masked();
    let Some(after_bracket) = mask.strip_prefix(b"<") else { return Ok(Text::new()) };
    let length = run_length(after_bracket, |it| !is_space(it) && it != '>');
    Text::from("</").concat(&opener.slice(1..1 + length))?.concat(&">".into())
}
