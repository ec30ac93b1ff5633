//! Records that a page writes out.

use std::collections::HashSet;

use mhtml_eval::{
    ArgumentRole, Block, Call, Charge, Fields, Gives, Node, Record, Result, Shape, Site, Tag, Text,
    Value,
};

pub(super) const MAKE_RECORD: Tag =
    Tag::compiled("make-record", Shape::Simple, "[NAME=VALUE...]", make_record)
        .argument_roles(&[("NAME", ArgumentRole::Text)])
        .gives(Gives::Record)
        .doc(
            "Gives a record with these fields, in this order. `NAME[]=` makes a list of the lines \
             of VALUE. A record that has no fields is blank.",
        )
        .examples(&[(
            "<set-var ship=<make-record Name=Tern sails[]=\"jib\\nmain\">><get-var ship.name>: <get-var ship.sails[1]>",
            "Tern: main",
        )]);

fn make_record(site: Site) -> Node {
    let Some((fields, lists)) = fixed_shape(&site) else { return site.run(make_field_by_field) };
    site.run(move |call| {
        let _charge = Charge::of::<Value>(lists.len())?;
        let pairs = call.pairs().zip(&lists);
        let values = pairs.map(|((_, value), is_list)| field_value(call, value, *is_list));
        Ok(Record::new(&fields, values.collect::<Result<Vec<_>>>()?).into())
    })
}

/// The names, which all the records of this call then share, and which of them are of lists. There
/// are none unless all are written out and differ.
fn fixed_shape(site: &Site) -> Option<(Fields, Vec<bool>)> {
    let field = |(name, value): (&Block, Option<&Block>)| {
        Some(split_name(value.and(name.constant())?.text().ok()?))
    };
    let (names, lists): (Vec<_>, _) = site.pairs().map(field).collect::<Option<_>>()?;
    let are_distinct = HashSet::<&Text>::from_iter(&names).len() == names.len();
    are_distinct.then(|| (Fields::new(names.iter().map(Text::as_str)), lists))
}

fn make_field_by_field(call: &mut Call<'_>) -> Result<Value> {
    let mut record = Record::default();
    for (name, value) in call.pairs() {
        if value.is_none() {
            return Err(name.error("a field is written as NAME=VALUE"));
        }
        let (name, is_list) = split_name(call.text(name)?);
        record.set(&name, field_value(call, value, is_list)?)?;
    }
    Ok(record.into())
}

/// The name without a final `[]`, and whether it had one. In data that is part of the name.
fn split_name(name: Text) -> (Text, bool) {
    match name.masked().strip_suffix(b"[]").map(<[u8]>::len) {
        Some(length) => (name.slice(0..length), true),
        None => (name, false),
    }
}

/// What `set-var` would store.
fn field_value<'a>(call: &mut Call<'a>, value: Option<&'a Block>, is_list: bool) -> Result<Value> {
    let value = call.value(value)?;
    match value.as_lines() {
        _ if is_list => value.split_lines().map(Value::list),
        Some(lines) if lines.len() == 1 => Ok(lines.element(0)),
        Some(_) => value.text().map(Value::from),
        None => Ok(value),
    }
}
