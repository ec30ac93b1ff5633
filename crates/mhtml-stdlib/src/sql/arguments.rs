//! The arguments of a query, and the ways in which they could silently lose what they hold.

use mhtml_eval::{Block, Bytes, Call, Ref, Result, Text, Value};

/// Evaluates STATEMENT.
pub(super) fn statement(call: &mut Call<'_>) -> Result<Text> {
    let text = call.text(0)?;
    if let Some(argument) = call.arg(0).filter(|it| it.constant().is_none()) {
        binary_in(call, argument, false)?;
    }
    Ok(text)
}

/// Evaluates a VALUE.
pub(super) fn value(call: &mut Call<'_>, argument: &Block) -> Result<Value> {
    match call.value(argument)? {
        value if value.as_record().is_some() => Err(argument
            .error("a record cannot be bound as one value")
            .with_hint("give one of its fields, or <to-json NAME>")),
        value if value.is_blank() => {
            Ok(binary_in(call, argument, true)?.map_or(value, Value::from))
        }
        value => Ok(value),
    }
}

/// `get-var` gives nothing for a binary variable. This gives the bytes if such a call is the whole of
/// an argument that `takes_bytes`, and warns of one anywhere else in it.
fn binary_in(call: &mut Call<'_>, argument: &Block, takes_bytes: bool) -> Result<Option<Bytes>> {
    let written = argument.written()?;
    let calls = written.split('<').skip(1).filter_map(|it| Some(it.split_once('>')?.0));
    for inside in calls {
        let (tag, name) = inside.split_once(char::is_whitespace).unwrap_or_default();
        if !["get-var", "get-var-once"].iter().any(|it| it.eq_ignore_ascii_case(tag)) {
            continue;
        }
        let reference = Ref::parse(&written.subtext(name.trim()));
        let bytes = call.variable(&reference).and_then(|it| it.as_bytes().cloned());
        match bytes.filter(|_| call.get(&reference).is_blank()) {
            Some(bytes) if takes_bytes && written.trim().len() == inside.len() + "<>".len() => {
                return Ok(Some(bytes));
            }
            Some(bytes) if !bytes.is_empty() => {
                call.warn(format!("`{name}` is binary, and is bound only if <{inside}> is the whole value of a `?`"))?;
            }
            _ => {}
        }
    }
    Ok(None)
}
