//! Arguments of the tags that work on text.

use mhtml_eval::{Call, Result, Text, Value};

/// Whether `name` is there at all: as a keyword with any value, or as a bare word after the first
/// `required` arguments.
#[inline]
pub(crate) fn flag(call: &Call<'_>, name: &str, required: usize) -> bool {
    call.arg(name).is_some() || call.has_word(name, required)
}

/// The meaning of `word`, in any letter case, if it is one of the `choices`.
#[inline]
pub(crate) fn choice<T: Copy>(word: &str, choices: &[(&str, T)]) -> Option<T> {
    choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)).map(|&(_, meaning)| meaning)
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
