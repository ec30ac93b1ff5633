//! Variables to and from the query of a URL.

use std::borrow::Cow;

use mhtml_eval::{
    ArgumentRole, Array, Call, Charge, Cut, Error, Gives, Kind, Package, Ref, Result, Tag, Text,
    Value, Variable,
};
use percent_encoding::percent_decode_str;

use crate::shared::text::expect_utf8;
use crate::shared::url;

pub(super) const CGI_ENCODE: Tag =
    Tag::simple("cgi-encode", "[VAR...] preserve-case= strip=", cgi_encode)
        .argument_roles(&[("VAR", ArgumentRole::EncodedName)])
        .doc(
            "Gives a query string with `NAME=ELEMENT` for each element of each variable, sorted by \
         name. Names are in upper case unless `preserve-case=true`, and lose their package with \
         `strip=true`. In an expression it takes a record instead, as in `cgi-encode({q: words})`, and \
         keeps the names and their order.",
        )
        .examples(&[(
            "<set-var q=\"salt & rope\" page=2><cgi-encode q page preserve-case=true>",
            "page=2&q=salt+%26+rope",
        )]);

fn cgi_encode(call: &mut Call<'_>) -> Result<Value> {
    if call.is_in_expression() {
        return encode_records(call);
    }
    let _charge = Charge::of::<[Text; 4]>(call.args().len())?;
    let names = call.args().iter().map(|name| call.text(name)).collect::<Result<Vec<_>>>()?;
    let (preserve_case, strip) = (call.test("preserve-case")?, call.test("strip")?);
    let mut fields = Vec::new();
    for name in &names {
        let shown = name
            .split_once("::")
            .filter(|_| strip)
            .map_or(name.clone(), |(_, bare)| name.subtext(bare));
        let upper = shown.map_parts(str::to_uppercase)?;
        fields.push((
            upper.clone(),
            if preserve_case { shown } else { upper },
            call.array(&Ref::whole(name))?,
        ));
    }
    fields.sort_by(|(a, ..), (b, ..)| a.cmp(b));

    let mut query = Text::new();
    for (_, name, elements) in &fields {
        push_field(call, &mut query, name, elements)?;
    }
    Ok(query.into())
}

/// A value has no name, so an expression gives the fields of a record.
fn encode_records(call: &mut Call<'_>) -> Result<Value> {
    let mut query = Text::new();
    for argument in call.args() {
        let value = call.value(argument)?;
        let record = value.as_record().ok_or_else(|| {
            Error::new("in an expression, <cgi-encode> wants a record")
                .with_hint("write cgi-encode({q: words})")
        })?;
        for (name, value) in record.iter() {
            push_field(call, &mut query, name, &Variable::new(value.clone())?.elements())?;
        }
    }
    Ok(query.into())
}

fn push_field(call: &Call<'_>, query: &mut Text, name: &Text, elements: &Array) -> Result<()> {
    elements.iter().try_for_each(|element| {
        query.push_str(if query.is_empty() { "" } else { "&" })?;
        push_encoded(call, query, name)?;
        query.push_str("=")?;
        push_encoded(call, query, &element.text()?)
    })
}

fn push_encoded(call: &Call<'_>, query: &mut Text, text: &Text) -> Result<()> {
    call.reserve(3 * text.len())?;
    let kind = if text.has_data() { Kind::UrlEncoded } else { Kind::Source };
    query.push_as(kind, &url::encode(text, const { &url::all_but(b".-_@: ") }).replace(' ', "+"))
}

pub(super) const CGI_DECODE: Tag = Tag::simple("cgi-decode", "QUERY [PACKAGE]", cgi_decode)
    .cut(Cut::Words)
    .argument_roles(&[("PACKAGE", ArgumentRole::PackageOrCurrent)])
    .gives(Gives::Nothing)
    .doc(
        "Appends each value of a query string to the variable of its name, in PACKAGE or the \
         current one. Names are taken literally, so a query cannot reach another package.",
    )
    .examples(&[("<cgi-decode to=Port+Ellen&seats=2 form><get-var form::to>", "Port Ellen")]);

fn cgi_decode(call: &mut Call<'_>) -> Result<Value> {
    let query = call.text(0)?;
    let package = call.package(1)?.unwrap_or(Package::CURRENT);
    call.reserve(2 * query.len())?;
    expect_utf8(&Cow::from(percent_decode_str(&query)))?;
    for (name, value) in url::fields(query.as_bytes()) {
        call.tick()?;
        call.array_mut(&Ref::new(&package, &query.derive(name)))
            .allow_scalar()
            .push(query.derive(value).into())?;
    }
    Ok(Value::EMPTY)
}
