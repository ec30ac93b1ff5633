//! Alists as arguments: to read, and to change in their variables.

use mhtml_eval::{Array, Call, Fields, Record, Ref, Result, Text, Value, is_space};

use crate::shared::alist::Alist;

/// The first argument as an ALIST: an alist, or the name of a variable that holds one.
pub(super) fn alist(call: &mut Call<'_>) -> Result<Alist> {
    let argument = call.value(0)?;
    let value = as_name(&argument)?.map_or(argument, |name| call.get(&name));
    Alist::read(call, &value)
}

/// Lets `edit` change the alist in the variable that the first argument names, and stores it if
/// `edit` says so. A variable that holds something else is left alone.
pub(super) fn change<'a>(
    call: &mut Call<'a>,
    edit: impl FnOnce(&mut Call<'a>, &mut Alist) -> Result<bool>,
) -> Result<Value> {
    let Some(name) = as_name(&call.value(0)?)? else { return Ok(Value::EMPTY) };
    let held = call.get(&name);
    let alist = Alist::read_list(call, &held)?.or_else(|| held.is_blank().then(Alist::default));
    if let Some(mut alist) = alist
        && edit(call, &mut alist)?
    {
        let changed = match held.as_record() {
            Some(original) => record_like(original, alist)?.into(),
            None => alist.write()?.into(),
        };
        call.set(&name, changed)?;
    }
    Ok(Value::EMPTY)
}

fn as_name(argument: &Value) -> Result<Option<Ref<'static>>> {
    if argument.is_blank() || argument.as_record().is_some() {
        return Ok(None);
    }
    let text = argument.text()?;
    Ok((!text.trim_start_matches(is_space).starts_with('(')).then(|| Ref::parse(&text)))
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
    fields.extend(alist.into_entries().map(|(name, elements)| (name, field(elements, false))));
    let names = Fields::new(fields.iter().map(|(name, _)| name.as_str()));
    Ok(Record::new(&names, fields.into_iter().map(|(_, value)| value)))
}
