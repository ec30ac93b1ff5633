//! A text as a row of characters.

use mhtml_eval::{ArgumentRole, Array, Call, Gives, Ref, Result, Role, Tag, Text, Value};

use crate::shared::elements::unsigned;
use crate::shared::number::Number;

/// The bytes that the first `count` characters take, or all of them if there are fewer.
#[inline]
pub(super) fn offset(text: &str, count: usize) -> usize {
    let prefix = &text.as_bytes()[..count.min(text.len())];
    if prefix.is_ascii() {
        return prefix.len();
    }
    text.char_indices().nth(count).map_or(text.len(), |(offset, _)| offset)
}

/// The number of characters.
#[inline]
pub(super) fn length(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.chars().count() }
}

/// The first `count` characters.
#[inline]
pub(super) fn first(text: &Text, count: usize) -> Text {
    text.slice(0..offset(text, count))
}

pub(super) const STRING_LENGTH: Tag = Tag::simple("string-length", "STRING", string_length)
    .role(Role::Counts)
    .argument_roles(&[("STRING", ArgumentRole::Value)])
    .gives(Gives::Count)
    .doc("Gives the number of characters in STRING, white space included.")
    .examples(&[("<string-length \"crème brûlée\">", "12")]);

fn string_length(call: &mut Call<'_>) -> Result<Value> {
    Ok(length(&call.text(0)?).into())
}

pub(super) const SUBSTRING: Tag = Tag::simple("substring", "STRING [START] [END]", substring)
    .argument_roles(&[("STRING", ArgumentRole::Value), ("START END", ArgumentRole::Number)])
    .doc(
        "Gives the characters from offset START up to, but not including, END; by default from the \
         first to the last. Each is a number or the name of a variable that holds one. If START is \
         the greater, they change places.",
    )
    .examples(&[
        ("<substring lighthouse 0 5>", "light"),
        ("<set-var cut=5><substring lighthouse cut>", "house"),
    ]);

fn substring(call: &mut Call<'_>) -> Result<Value> {
    let text = call.text(0)?;
    let start = position(call, 1)?.unwrap_or(0);
    let end = position(call, 2)?.unwrap_or(usize::MAX);
    let from = offset(&text, start.min(end));
    Ok(text.slice(from..from + offset(&text[from..], start.abs_diff(end))).into())
}

/// An argument that is a number or, unless it is data, the name of a variable.
#[inline]
fn position(call: &mut Call<'_>, argument: usize) -> Result<Option<usize>> {
    if let Some(integer) = call.arg(argument).and_then(|it| it.constant()?.as_integer()) {
        return Ok(Some(unsigned(integer)));
    }
    let given = call.value(argument)?;
    let number = match given.as_text() {
        _ if given.is_blank() => None,
        Some(name)
            if !name.has_data()
                && Number::parse(name).is_none()
                && !call.is_expression(argument) =>
        {
            call.lookup(&Ref::parse(name))
        }
        _ => Some(given),
    };
    number.map(|number| Ok(call.integer_in(&number)?.map_or(0, unsigned))).transpose()
}

pub(super) const CHAR_OFFSETS: Tag = Tag::simple(
    "char-offsets",
    "STRING CHAR caseless=",
    char_offsets,
)
.doc(
    "Gives each offset in STRING of the first character of CHAR, with a newline after each. \
         `caseless=true` ignores letter case.",
)
.examples(&[("<char-offsets Alabama a caseless=true>", "0\n2\n4\n6\n")]);

fn char_offsets(call: &mut Call<'_>) -> Result<Value> {
    let (text, wanted, caseless) = (call.text(0)?, call.text(1)?, call.test("caseless")?);
    let Some(wanted) = wanted.chars().next() else { return Ok(Value::EMPTY) };
    let mut offsets = Text::new();
    for (offset, character) in text.chars().enumerate() {
        call.watch().pace(size_of::<char>())?;
        if character == wanted || (caseless && character.to_lowercase().eq(wanted.to_lowercase())) {
            offsets.push(&Value::from(offset).text()?)?;
            offsets.push_str("\n")?;
        }
    }
    let offsets = Value::from(offsets);
    if call.is_in_expression() { offsets.split_lines().map(Value::list) } else { Ok(offsets) }
}

pub(super) const STRING_TO_ARRAY: Tag =
    Tag::simple("string-to-array", "STRING ARRAYVAR", string_to_array)
        .sets("ARRAYVAR")
        .argument_roles(&[("STRING", ArgumentRole::Value)])
        .doc("Makes ARRAYVAR an array of the characters of STRING, white space included.")
        .examples(&[("<string-to-array año letters><get-var letters[1]>", "ñ")]);

fn string_to_array(call: &mut Call<'_>) -> Result<Value> {
    let text = call.text(0)?;
    if let Some(name) = call.array_name(1)? {
        let mut characters = Array::new();
        characters
            .extend(text.matches(|_| true).map(|character| text.subtext(character).into()))?;
        call.replace(&name, characters);
    }
    Ok(Value::EMPTY)
}
