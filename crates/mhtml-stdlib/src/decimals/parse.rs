//! Reads numbers as people write them.

use mhtml_eval::{ArgumentRole, Call, Error, Kind, Result, Tag, Text, Value, excerpt};

use crate::shared::amount;

pub(super) const PARSE_NUMBER: Tag = Tag::simple("parse-number", "TEXT point= alt=", parse_number)
    .argument_roles(&[("TEXT", ArgumentRole::Value)])
    .doc(
        "Gives the numeral for an amount as people write it. It may \
         have a currency sign or a common code such as `EUR` on either side, and a minus on either \
         side or parentheses around it. Its point is `.`, unless `point=` is `,`. The other of \
         those two, a space or an apostrophe may stand between its thousands, but only where \
         thousands are: so `7,25` is no number unless the comma is its point.\n\n\
         If TEXT is blank or no amount, the tag gives `alt=`, which may be empty. Without that, data \
         such as `n/a` is an error, and a blank or the page's own text gives nothing. Data that is \
         a percentage, or an amount with the other point, is an error even with `alt=`.",
    )
    .example_files(&[("fee.json", r#"{"fee": "n/a"}"#)])
    .examples(&[
        ("<parse-number \"$ 12,400.50\"> <parse-number (8.00)>", "12400.50 -8.00"),
        ("[<parse-number \"7,25 €\">] [<parse-number \"7,25 €\" point=,>]", "[] [7.25]"),
        ("<load-data fee.json><parse-number <get-var fee> alt=0>", "0"),
    ]);

fn parse_number(call: &mut Call<'_>) -> Result<Value> {
    let (value, given) = (call.value(0)?, call.text("point")?);
    let (text, is_given) = (value.text()?, !given.is_blank());
    let (point, other) = match given.trim() {
        "" | "." => ('.', ','),
        "," => (',', '.'),
        other => return Err(Error::new(format!("point= is `.` or `,`, not `{}`", excerpt(other)))),
    };
    call.reserve(2 * text.len())?;
    let written = text.trim();
    if let Some(real) = value.as_real().filter(|_| !is_given && text.has_data()) {
        return Ok(give(call, &text, real.to_string()));
    } else if let Some(numeral) = amount::numeral(written, point) {
        return Ok(give(call, &text, numeral));
    }
    if !text.has_data() || written.is_empty() {
        return call.value("alt");
    }
    let fault = format!("`{}` is no number", excerpt(written));
    // `alt=` is for a missing figure, and must not take the place of one that is there.
    if amount::readings(written.trim_end_matches('%')).contains(&true) {
        let advice = match written.ends_with('%') {
            true => "take the `%` off first".into(),
            false => format!("if `{other}` is its point, say point={other}"),
        };
        return Err(call.bad_value(&text, format!("{fault}; {advice}")));
    }
    match call.arg("alt") {
        Some(alt) => call.value(alt),
        None => Err(call
            .bad_value(&text, fault)
            .with_hint("to allow for such a value, say alt=0 or alt=\"\"")),
    }
}

/// The `numeral` that `text` spells. To an expression, data is a number only if it has that type.
fn give(call: &Call<'_>, text: &Text, numeral: String) -> Value {
    if call.is_in_expression() && text.has_data() {
        let zeros = numeral.trim_start_matches('-').as_bytes().windows(2);
        let zeros = zeros.take_while(|pair| pair[0] == b'0' && pair[1].is_ascii_digit()).count();
        return Text::of(Kind::Literal, numeral.replacen('0', "", zeros)).into();
    }
    text.derive(numeral).into()
}
