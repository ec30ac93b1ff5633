//! Fields by their exact names.

use mhtml_eval::{
    ArgumentRole, Array, Call, Error, Gives, Record, Ref, Result, Role, Tag, Value, Variable,
    excerpt,
};

use crate::shared::elements;

pub(super) const RECORD_GET: Tag = Tag::simple("record-get", "VAR KEY", record_get)
    .reads("VAR")
    .doc(
        "Gives the field whose name is exactly KEY, or nothing. Unlike in a path, letter case \
         counts, and dots, brackets and spaces are ordinary characters. A list gives its elements.",
    )
    .examples(&[(
        "<record-set depth \"St. Abbs\" 12><record-get depth \"St. Abbs\">[<record-get depth \"st. abbs\">]",
        "12[]",
    )]);

fn record_get(call: &mut Call<'_>) -> Result<Value> {
    let (name, key) = (variable(call, 0)?, call.text(1)?);
    let field = held(call, &name, 0)?.and_then(|record| record.get(&key)).unwrap_or_default();
    Ok(field.as_list().cloned().map_or(field, Value::lines))
}

pub(super) const RECORD_SET: Tag = Tag::simple("record-set", "VAR KEY [VALUE]", record_set)
    .changes("VAR")
    .argument_roles(&[("KEY", ArgumentRole::Key)])
    .gives(Gives::Nothing)
    .doc(
        "Sets the field whose name is exactly KEY. A new one comes last. If VAR is unset or blank, \
         it becomes a record. The elements of an array, as VALUE, make a list.",
    )
    .examples(&[(
        "<record-set fare adult 4><record-set fare dog 0><record-set fare adult 5><record-keys fare> <get-var fare.adult>",
        "adult\ndog 5",
    )]);

fn record_set(call: &mut Call<'_>) -> Result<Value> {
    let (name, key, value) = (variable(call, 0)?, call.text(1)?, call.value(2)?);
    let record = held(call, &name, 0)?.unwrap_or_default();
    change(call, &name, record, |record| record.set(&key, value))
}

pub(super) const RECORD_UNSET: Tag = Tag::simple("record-unset", "VAR KEY", record_unset)
    .changes("VAR")
    .doc("Takes out the field whose name is exactly KEY, if there is one.")
    .examples(&[(
        "<set-var crew=<make-record mate=Ann cook=Bo>><record-unset crew mate><record-keys crew>",
        "cook",
    )]);

fn record_unset(call: &mut Call<'_>) -> Result<Value> {
    let (name, key) = (variable(call, 0)?, call.text(1)?);
    let Some(record) = held(call, &name, 0)? else { return Ok(Value::EMPTY) };
    change(call, &name, record, |record| {
        record.remove(&key);
        Ok(())
    })
}

pub(super) const RECORD_KEYS: Tag = Tag::simple("record-keys", "VAR into=", record_keys)
    .reads("VAR")
    .gives(Gives::List(""))
    .doc("Gives the names of the fields as they were written, in order.")
    .examples(&[("<set-var tide=<make-record High=4 low=1>><record-keys tide>", "High\nlow")]);

fn record_keys(call: &mut Call<'_>) -> Result<Value> {
    let record = expected(call, 0)?;
    let mut keys = Array::new();
    keys.extend(record.iter().map(|(name, _)| name.clone().into()))?;
    call.watch().pace(keys.len() * size_of::<Value>())?;
    elements::give(call, keys)
}

pub(super) const FOREACH_FIELD: Tag =
    Tag::container("foreach-field", "KEYVAR VALUEVAR VAR", foreach_field)
        .sets("KEYVAR VALUEVAR")
        .reads("VAR")
        .role(Role::Loops)
        .doc(
            "Evaluates the body once for each field, in order, with KEYVAR set to its name and \
             VALUEVAR to its value. `break` and `return` work as in `foreach`. The body may change \
             the record without disturbing the walk.",
        )
        .examples(&[(
            "<set-var fare=<make-record Adult=4 Child=2>><foreach-field who cost fare><li><get-var who>: <get-var cost></foreach-field>",
            "<li>Adult: 4<li>Child: 2",
        )]);

fn foreach_field(call: &mut Call<'_>) -> Result<Value> {
    let variables = [call.array_name(0)?, call.array_name(1)?];
    let record = expected(call, 2)?;
    call.run_loop(|call| {
        for (key, value) in record.iter() {
            call.tick()?;
            for (name, value) in variables.iter().zip([key.clone().into(), value.clone()]) {
                if let Some(name) = name {
                    call.replace(name, Variable::new(value)?);
                }
            }
            call.emit(call.body())?;
        }
        Ok(())
    })
}

fn variable<'a>(call: &mut Call<'a>, position: usize) -> Result<Ref<'a>> {
    call.reference(position)?.ok_or_else(|| Error::new("the name of the record is missing"))
}

/// The record that an argument names, and that the page expects to be set.
fn expected(call: &mut Call<'_>, position: usize) -> Result<Record> {
    let name = variable(call, position)?;
    call.expect_set(&name)?;
    Ok(held(call, &name, position)?.unwrap_or_default())
}

/// The record at `name`, which is the argument at `position`. A blank value is none.
fn held(call: &mut Call<'_>, name: &Ref<'_>, position: usize) -> Result<Option<Record>> {
    let value = call.get(name);
    if value.as_record().is_some() || value.is_blank() {
        return Ok(value.as_record().cloned());
    }
    let error = Error::new(format!("this holds `{}`, which is no record", excerpt(&value.text()?)));
    Err(error.at(call.arg(position).and_then(|argument| argument.location())))
}

/// The variable lets go of its record while that changes, so that the record is not copied.
fn change(
    call: &mut Call<'_>,
    name: &Ref<'_>,
    mut record: Record,
    change: impl FnOnce(&mut Record) -> Result<()>,
) -> Result<Value> {
    call.set(name, Value::EMPTY)?;
    let changed = change(&mut record);
    call.set(name, record.into()).and(changed).map(|()| Value::EMPTY)
}
