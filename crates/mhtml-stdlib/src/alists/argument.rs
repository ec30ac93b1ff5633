//! Alists as arguments: to read, and to change in their variables.

use mhtml_eval::{Alist, Array, Call, Fields, Record, Result, Text, Value};

use super::key::AlistKey;
use super::recent;
use crate::shared::alist;

/// One change to an alist.
pub(super) enum Edit {
    Set(AlistKey, Value),
    Remove(Text),
}

/// The entries of the first argument, which is an ALIST.
pub(super) fn alist(call: &mut Call<'_>) -> Result<Alist> {
    let value = alist::argument(call)?;
    recent::read(call, &value)
}

/// Changes the alist in the variable that the first argument names, unless `plan` gives no edits.
/// A variable that holds something else is left alone.
pub(super) fn change<'a>(
    call: &mut Call<'a>,
    plan: impl FnOnce(&mut Call<'a>, &Alist) -> Result<Option<Vec<Edit>>>,
) -> Result<Value> {
    let Some(name) = alist::as_name(&call.value(0)?)? else { return Ok(Value::EMPTY) };
    let held = call.get(&name);
    let alist = alist::read_list(call, &held)?.or_else(|| held.is_blank().then(Alist::default));
    let Some(mut alist) = alist else { return Ok(Value::EMPTY) };
    let Some(edits) = plan(call, &alist)? else { return Ok(Value::EMPTY) };

    // Once nothing else holds the entries, they can change in place.
    let record = held.as_record().cloned();
    drop(held);
    call.set(&name, Value::EMPTY)?;
    let edited = edits.iter().try_for_each(|edit| match edit {
        Edit::Set(key, value) => key.set(&mut alist, value),
        Edit::Remove(name) => alist.remove(name).map(drop),
    });
    let changed = match record {
        Some(original) => record_like(&original, alist)?.into(),
        None => alist.into_value()?,
    };
    call.set(&name, changed).and(edited).map(|()| Value::EMPTY)
}

/// The entries as a record, so that paths still lead into it. The fields that `original` has keep
/// their spelling and their order, and its lists stay lists.
fn record_like(original: &Record, mut alist: Alist) -> Result<Record> {
    let field = |elements: Array, was_list: bool| match elements.len() {
        1 if !was_list => elements.element(0),
        _ => Value::list(elements),
    };
    let mut fields: Vec<(Text, Value)> = Vec::new();
    for (name, value) in original.iter() {
        let was_list = value.as_list().is_some();
        fields
            .extend(alist.remove(name)?.map(|elements| (name.clone(), field(elements, was_list))));
    }
    fields.extend(
        alist.iter().map(|(name, elements)| (name.clone(), field(elements.clone(), false))),
    );
    let names = Fields::new(fields.iter().map(|(name, _)| name.as_str()));
    Ok(Record::new(&names, fields.into_iter().map(|(_, value)| value)))
}
