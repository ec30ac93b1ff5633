//! Reads alists. [`Text::alist`](mhtml_eval::Text::alist) defines their written form.

mod token;

use mhtml_eval::{Alist, Array, Call, Record, Ref, Result, Value, is_space};

use self::token::AlistToken;

/// The first argument as an ALIST: an alist, or the name of a variable that holds one.
pub(crate) fn argument(call: &mut Call<'_>) -> Result<Value> {
    let argument = call.value(0)?;
    Ok(as_name(&argument)?.map_or(argument, |name| call.get(&name)))
}

/// The variable that an argument names, unless it is an alist itself.
pub(crate) fn as_name(argument: &Value) -> Result<Option<Ref<'static>>> {
    if argument.is_blank() || argument.as_record().is_some() || argument.as_alist().is_some() {
        return Ok(None);
    }
    let text = argument.text()?;
    Ok((!text.trim_start_matches(is_space).starts_with('(')).then(|| Ref::parse(&text)))
}

/// The entries of a value. What is not a list has none.
pub(crate) fn read(call: &Call<'_>, value: &Value) -> Result<Alist> {
    Ok(read_list(call, value)?.unwrap_or_default())
}

/// As [`read`], but what is not a list is no alist.
pub(crate) fn read_list(call: &Call<'_>, value: &Value) -> Result<Option<Alist>> {
    if let Some(alist) = value.as_alist() {
        return Ok(Some(alist.clone()));
    } else if let Some(record) = value.as_record() {
        return from_record(record).map(Some);
    }
    let tokens = token::first_list(call, &value.text()?)?;
    (!tokens.is_empty()).then(|| from_tokens(&tokens)).transpose()
}

/// Whether `value` reads as a list whose first member is an entry.
pub(crate) fn is_one(call: &Call<'_>, value: &Value) -> Result<bool> {
    if value.as_record().is_some() || value.as_alist().is_some() {
        return Ok(!value.is_blank());
    }
    let tokens = token::first_list(call, &value.text()?)?;
    Ok(matches!(tokens[..], [AlistToken::Open, AlistToken::Open, AlistToken::String(_), ..]))
}

fn from_record(record: &Record) -> Result<Alist> {
    let mut alist = Alist::default();
    for (name, value) in record.iter() {
        if alist.get(name)?.is_none() {
            let elements =
                value.as_list().cloned().unwrap_or_else(|| Array::from_iter([value.clone()]));
            alist.extend(name, elements.iter().cloned())?;
        }
    }
    Ok(alist)
}

fn from_tokens(tokens: &[AlistToken]) -> Result<Alist> {
    let (mut alist, mut depth) = (Alist::default(), 0_usize);
    for (at, token) in tokens.iter().enumerate() {
        match token {
            AlistToken::Open => depth += 1,
            AlistToken::Close => depth -= 1,
            _ => {}
        }
        let mut strings = tokens[at + 1..].iter().map_while(AlistToken::as_string);
        if let (AlistToken::Open, 2) = (token, depth)
            && let Some(name) = strings.next()
        {
            alist.extend(name, strings.cloned().map(Value::from))?;
        }
    }
    Ok(alist)
}
