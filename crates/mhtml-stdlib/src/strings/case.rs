//! Letter case.

use arrayvec::ArrayString;
use mhtml_eval::{ArgumentRole, Call, Kind, Result, Tag, Text, Value};

/// An ASCII text of up to this many bytes is converted on the stack.
const SHORT: usize = u64::BITS as usize;

pub(super) const UPCASE: Tag = Tag::simple("upcase", "STRING", upcase)
    .argument_roles(&[("STRING", ArgumentRole::Value)])
    .doc("Gives STRING in upper case, any markup in it included.")
    .examples(&[("<upcase \"Große Straße\">", "GROSSE STRASSE")]);

fn upcase(call: &mut Call<'_>) -> Result<Value> {
    convert(call, str::make_ascii_uppercase, str::to_uppercase)
}

pub(super) const DOWNCASE: Tag = Tag::simple("downcase", "STRING", downcase)
    .argument_roles(&[("STRING", ArgumentRole::Value)])
    .doc("Gives STRING in lower case, any markup in it included.")
    .examples(&[("<downcase \"Île de RÉ\">", "île de ré")]);

fn downcase(call: &mut Call<'_>) -> Result<Value> {
    convert(call, str::make_ascii_lowercase, str::to_lowercase)
}

pub(super) const CAPITALIZE: Tag = Tag::simple("capitalize", "STRING", capitalize)
    .argument_roles(&[("STRING", ArgumentRole::Value)])
    .doc(
        "Gives STRING with the first of each run of letters in upper case, and the rest in lower. \
         Anything but a letter ends a run, even an apostrophe.",
    )
    .examples(&[("<capitalize \"stow-on-the-WOLD\">", "Stow-On-The-Wold")]);

fn capitalize(call: &mut Call<'_>) -> Result<Value> {
    // A run of letters may go on from one part of the text into the next.
    let mut in_run = false;
    convert(call, capitalize_ascii, |part| capitalize_part(part, &mut in_run))
}

/// For a text of at most [`SHORT`] bytes.
fn capitalize_ascii(text: &mut str) {
    text.make_ascii_lowercase();
    let letters =
        text.bytes().rfold(0, |bits: u64, byte| bits << 1 | u64::from(byte.is_ascii_lowercase()));
    let mut initials = letters & !(letters << 1);
    while initials != 0 {
        let at = initials.trailing_zeros() as usize;
        text[at..=at].make_ascii_uppercase();
        initials &= initials - 1;
    }
}

fn capitalize_part(part: &str, in_run: &mut bool) -> String {
    let mut converted = String::with_capacity(part.len());
    for piece in part.split_inclusive(|character: char| !character.is_alphabetic()) {
        let run = piece.trim_end_matches(|character: char| !character.is_alphabetic());
        // The run is lowered whole, since a Greek sigma has its own form at the end of a word.
        let (lower, first) = (run.to_lowercase(), run.chars().next().filter(|_| !*in_run));
        let skipped = first.into_iter().flat_map(char::to_lowercase).count();
        converted.extend(first.into_iter().flat_map(char::to_uppercase));
        converted.extend(lower.chars().skip(skipped));
        converted.push_str(&piece[run.len()..]);
        *in_run = run.len() == piece.len();
    }
    converted
}

/// Converts the first argument: by `ascii` if it can, and else part by part.
#[inline]
fn convert(
    call: &mut Call<'_>,
    ascii: impl FnOnce(&mut str),
    unicode: impl FnMut(&str) -> String,
) -> Result<Value> {
    let text = call.text(0)?;
    if let Ok(mut short) = ArrayString::<SHORT>::from(&text)
        && short.is_ascii()
        && let Some(kind @ (Kind::Source | Kind::Data)) = sole_kind(&text)
    {
        ascii(&mut short);
        return Ok(Text::of(kind, &*short).into());
    }
    call.reserve(text.len())?;
    text.map_parts(unicode).map(Value::from)
}

fn sole_kind(text: &Text) -> Option<Kind> {
    if !text.has_data() {
        return Some(Kind::Source);
    }
    text.parts().next().filter(|(_, part)| part.len() == text.len()).map(|(kind, _)| kind)
}
