//! Finding and cutting at a literal text.

use mhtml_eval::{ArgumentRole, Array, Call, Gives, Result, Tag, Value};

use crate::shared::compare::folded;
use crate::shared::elements;

pub(super) const STRING_CONTAINS: Tag =
    Tag::simple("string-contains?", "TEXT PART caseless=", string_contains)
        .argument_roles(&[("TEXT", ArgumentRole::Value)])
        .doc(
            "Gives `true` if PART occurs in TEXT. PART is no pattern, so it may be whatever a \
             visitor typed. `caseless=true` ignores letter case.",
        )
        .examples(&[(
            "[<string-contains? \"Tea (hot)\" \"(h\">] [<string-contains? Tea t>] [<string-contains? Tea t caseless=true>]",
            "[true] [] [true]",
        )]);

fn string_contains(call: &mut Call<'_>) -> Result<Value> {
    let (mut text, mut part) = (call.text(0)?, call.text(1)?);
    if call.test("caseless")? {
        // A sigma has another lower case at the end of a word, and a part may end anywhere.
        let fold = |text| folded(text).map_parts(|part| part.replace('ς', "σ"));
        (text, part) = (fold(&text)?, fold(&part)?);
    }
    Ok(text.contains(part.as_str()).into())
}

pub(super) const STRING_SPLIT: Tag =
    Tag::simple("string-split", "TEXT SEPARATOR into=", string_split)
        .argument_roles(&[("TEXT", ArgumentRole::Value)])
        .gives(Gives::List(""))
        .doc(
            "Gives the pieces of TEXT between its SEPARATORs, empty ones too, one a line or, with \
         `into=VAR`, as that array. SEPARATOR is no pattern, and an empty one cuts TEXT into its \
         characters. An empty TEXT has no pieces.",
        )
        .examples(&[(
            "<string-split 10.0..7 . into=parts><array-size parts>: <get-var parts[3]>",
            "4: 7",
        )]);

fn string_split(call: &mut Call<'_>) -> Result<Value> {
    let (text, separator, mut pieces) = (call.text(0)?, call.text(1)?, Array::new());
    let may_be_empty = !separator.is_empty() && !text.is_empty();
    for piece in text.split(separator.as_str()).filter(|piece| may_be_empty || !piece.is_empty()) {
        call.tick()?;
        pieces.push(if piece.is_empty() { text.derive("") } else { text.subtext(piece) }.into())?;
    }
    elements::give(call, pieces)
}
