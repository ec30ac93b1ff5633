//! Small capitals, as they were written before CSS had them.

use mhtml_eval::{Call, Result, Tag, Text, Value, is_space};

use super::markup::{escape, run_length, view};
use crate::shared::splice::push_range;

pub(super) const SMALL_CAPS: Tag = Tag::container(
    "small-caps",
    "upper= lower= other= upper-size= lower-size= other-size=",
    small_caps,
)
.doc(
    "Gives the body in capitals, inside `<FONT>` elements. What was in lower case has the size \
         `lower=`, by default -1. What was in upper case has `upper=`, and digits and signs have \
         `other=`, both by default +0. Each keyword may end in `-size`. Tags and entities are left \
         alone. A new page does better with the CSS `font-variant: small-caps`.",
)
.examples(&[(
    "<small-caps lower=-2>Oban</small-caps>",
    "<FONT SIZE=\"+0\">O</FONT><FONT SIZE=\"-2\">BAN</FONT>",
)]);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum LetterCase {
    Upper,
    Lower,
    Other,
}

impl LetterCase {
    fn of(character: char) -> Self {
        match character {
            _ if character.is_uppercase() => Self::Upper,
            _ if character.is_lowercase() => Self::Lower,
            _ => Self::Other,
        }
    }
}

fn small_caps(call: &mut Call<'_>) -> Result<Value> {
    let (upper, lower) = (opener(call, "upper", "+0")?, opener(call, "lower", "-1")?);
    let other = opener(call, "other", "+0")?;
    let text = call.text(call.body())?;
    let (view, mut written, mut start) = (view(&text), Text::new(), 0);
    while start < text.len() {
        let (rest, markup) = (&text[start..], &view[start..]);
        let case = rest.chars().next().map_or(LetterCase::Other, LetterCase::of);
        let tag = tag_length(markup);
        let end = start + tag.unwrap_or_else(|| length_in_one_size(rest, markup, case));
        call.watch().pace(end - start)?;
        if tag.is_some() || rest.starts_with(is_space) {
            push_range(&mut written, &text, start..end)?;
        } else {
            let run = text.slice(start..end);
            let (opener, run) = match case {
                LetterCase::Upper => (&upper, run),
                LetterCase::Lower => (&lower, run.map_parts(str::to_uppercase)?),
                LetterCase::Other => (&other, run),
            };
            written.push(opener)?;
            written.push(&run)?;
            written.push_str("</FONT>")?;
        }
        start = end;
    }
    Ok(written.into())
}

fn opener(call: &mut Call<'_>, keyword: &str, usual: &'static str) -> Result<Text> {
    let argument = call.arg(keyword).or_else(|| call.arg(format!("{keyword}-size").as_str()));
    let size = call.text(argument)?.trimmed();
    let size = if size.is_empty() { usual.into() } else { escape(&size, &[(b'"', "&quot;")])? };
    Text::from("<FONT SIZE=\"").concat(&size)?.concat(&"\">".into())
}

fn starts_tag(markup: &[u8]) -> bool {
    matches!(markup, [b'<', b'/' | b'!' | b'a'..=b'z' | b'A'..=b'Z', ..])
}

/// The length of the tag that `markup` starts with. One that is not closed takes all the rest.
fn tag_length(markup: &[u8]) -> Option<usize> {
    let mut is_quoted = false;
    let ends_tag = |byte: &u8| {
        is_quoted ^= *byte == b'"';
        *byte == b'>' && !is_quoted
    };
    starts_tag(markup).then(|| markup.iter().position(ends_tag).map_or(markup.len(), |at| at + 1))
}

/// How much of `text` is in this `case`. White space has the size of what is before it, if any.
fn length_in_one_size(text: &str, markup: &[u8], case: LetterCase) -> usize {
    let mut at = text.len() - text.trim_start_matches(is_space).len();
    if at > 0 {
        return at;
    }
    while let Some(character) = text[at..].chars().next()
        && !starts_tag(&markup[at..])
        && (LetterCase::of(character) == case || is_space(character))
    {
        at += entity_length(&text.as_bytes()[at..]).unwrap_or(character.len_utf8());
    }
    at
}

fn entity_length(text: &[u8]) -> Option<usize> {
    let name = text.strip_prefix(b"&")?;
    let length = run_length(name, |it| it.is_ascii_alphanumeric() || it == '#');
    (name.get(length) == Some(&b';')).then_some(length + 2)
}
