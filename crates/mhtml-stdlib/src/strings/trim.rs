//! Trimming and squeezing a variable in place.

use std::collections::BTreeSet;

use mhtml_eval::{Call, Result, Tag, Text, Value, is_space};

use super::characters::first;
use crate::shared::splice::Splice;
use crate::shared::text::rewrite_variable;

pub(super) const TRIM: Tag = Tag::simple("strings::trim", "VAR collapse=", trim)
    .changes("VAR")
    .doc(
        "Removes the white space at both ends of VAR. With `collapse=true`, each run of it inside \
         becomes one space.",
    )
    .examples(&[(
        "<set-var s=\" low  tide \"><strings::trim s collapse=true>[<get-var s>]",
        "[low tide]",
    )]);

fn trim(call: &mut Call<'_>) -> Result<Value> {
    rewrite_variable(call, |call, text| {
        let text = text.trimmed();
        if call.test("collapse")? { squeeze(&text, is_space, &" ".into()) } else { Ok(text) }
    })
}

pub(super) const LEFT_TRIM: Tag = Tag::simple("strings::left-trim", "VAR [CHARS]", left_trim)
    .changes("VAR")
    .doc(
        "Removes from the start of VAR all the characters listed in CHARS, by default white space.",
    )
    .examples(&[("<set-var code=00700><strings::left-trim code 0><get-var code>", "700")]);

fn left_trim(call: &mut Call<'_>) -> Result<Value> {
    rewrite_variable(call, |call, text| {
        Ok(text.subtext(text.trim_start_matches(among(&listed(call)?))))
    })
}

pub(super) const RIGHT_TRIM: Tag = Tag::simple("strings::right-trim", "VAR [CHARS]", right_trim)
    .changes("VAR")
    .doc("Removes from the end of VAR all the characters listed in CHARS, by default white space.")
    .examples(&[("<set-var cry=Land?!!><strings::right-trim cry !?><get-var cry>", "Land")]);

fn right_trim(call: &mut Call<'_>) -> Result<Value> {
    rewrite_variable(call, |call, text| {
        Ok(text.subtext(text.trim_end_matches(among(&listed(call)?))))
    })
}

pub(super) const COLLAPSE: Tag = Tag::simple("strings::collapse", "VAR [CHARS]", collapse)
    .changes("VAR")
    .doc(
        "Replaces each run in VAR of the characters listed in CHARS with the first of CHARS. By \
         default, each run of white space becomes a space.",
    )
    .examples(&[("<set-var slug=a__b-_c><strings::collapse slug -_><get-var slug>", "a-b-c")]);

fn collapse(call: &mut Call<'_>) -> Result<Value> {
    rewrite_variable(call, |call, text| {
        let listed = listed(call)?;
        squeeze(&text, among(&listed), &first(&listed, 1))
    })
}

/// The argument CHARS.
fn listed(call: &mut Call<'_>) -> Result<Text> {
    call.arg(1).map_or_else(|| Ok(" \t\r\n".into()), |listed| call.text(listed))
}

fn among(listed: &str) -> impl Fn(char) -> bool + use<> {
    let mut set = BTreeSet::new();
    set.extend(listed.chars());
    move |character| set.contains(&character)
}

/// Replaces each run of the characters that `belong` with `single`.
fn squeeze(text: &Text, belongs: impl Fn(char) -> bool, single: &Text) -> Result<Text> {
    let (mut splice, mut end) = (Splice::new(text), 0);
    while let Some(start) = text[end..].find(&belongs).map(|gap| end + gap) {
        end = text.len() - text[start..].trim_start_matches(&belongs).len();
        if single.has_data() {
            splice.cut(start..end)?.push(single)?;
        } else {
            splice.respell(start..end, single)?;
        }
    }
    splice.finish()
}
