//! Arguments of the tags that work on text.

use mhtml_eval::{Call, Error, Kind, Result, Text, Value, excerpt};

/// Whether `name` is there at all: as a keyword with any value, or as a bare word after the first
/// `required` arguments. Only the value of an expression can turn it off.
#[inline]
pub(crate) fn flag(call: &mut Call<'_>, name: &str, required: usize) -> Result<bool> {
    match call.arg(name) {
        Some(value) if call.is_expression(value) => call.test(value),
        keyword => Ok(keyword.is_some() || call.has_word(name, required)),
    }
}

/// A truth value, as a data file or an expression gives one.
pub(crate) fn boolean(truth: bool) -> Value {
    Text::of(Kind::Literal, if truth { "true" } else { "" }).into()
}

/// The rest of `text`, if it starts with this `shape`, in which `0` stands for any digit.
pub(crate) fn after_shape<'t>(text: &'t str, shape: &str) -> Option<&'t str> {
    let (start, rest) = text.split_at_checked(shape.len())?;
    let mut pairs = start.bytes().zip(shape.bytes());
    pairs.all(|(byte, it)| byte == it || (it == b'0' && byte.is_ascii_digit())).then_some(rest)
}

/// The meaning of `word`, in any letter case, if it is one of the `choices`.
#[inline]
pub(crate) fn choice<T: Copy>(word: &str, choices: &[(&str, T)]) -> Option<T> {
    choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, meaning)| meaning)
}

/// As [`choice`], for the value of `keyword=`. Any other word is an error, unless it is blank.
#[inline]
pub(crate) fn keyword_choice<T: Copy>(
    keyword: &str,
    word: &str,
    choices: &[(&str, T)],
) -> Result<Option<T>> {
    let chosen = choice(word.trim(), choices);
    if chosen.is_none() && !word.trim().is_empty() {
        let names = Vec::from_iter(choices.iter().map(|(name, _)| *name)).join(", ");
        return Err(Error::new(format!(
            "{keyword}= cannot be `{}`; it takes one of {names}",
            excerpt(word)
        )));
    }
    Ok(chosen)
}

/// Fails if some of `bytes` would be lost when they are read as UTF-8.
pub(crate) fn expect_utf8(bytes: &[u8]) -> Result<()> {
    let Err(error) = str::from_utf8(bytes) else { return Ok(()) };
    // The text itself is not shown, since it may be a secret.
    let at = error.valid_up_to();
    Err(Error::new(format!(
        "the text is not UTF-8: it has the byte {:02X} at offset {at}",
        bytes[at]
    )))
}

/// Rewrites the variable that the first argument names, if it has a value. Gives nothing.
pub(crate) fn rewrite_variable<'a>(
    call: &mut Call<'a>,
    rewrite: impl FnOnce(&mut Call<'a>, Text) -> Result<Text>,
) -> Result<Value> {
    if let Some(name) = call.reference(0)?
        && let Some(value) = call.lookup(&name)
    {
        let rewritten = rewrite(call, value.into_text()?)?;
        call.set(&name, rewritten.into())?;
    }
    Ok(Value::EMPTY)
}

/// The charset that the call's `encoding=` names.
pub(crate) fn charset(call: &mut Call<'_>) -> Result<Option<String>> {
    let label = call.text("encoding")?.trimmed();
    Ok((!label.is_empty()).then(|| label.into_string()))
}
