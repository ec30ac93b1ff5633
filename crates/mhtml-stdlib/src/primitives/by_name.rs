//! Passing variables to a function by name.

use memchr::memmem;
use mhtml_eval::{Call, Ref, Result, Tag, Text, Value};

pub(super) const CANONICALIZE_VAR: Tag =
    Tag::simple("parser::canonicalize-var", "REF [PACKAGE]", canonicalize_var)
        .changes("REF")
        .doc(
            "Gives a prefix to the name that REF holds, unless it has one. The prefix is PACKAGE, \
             by default `^`, so that a name which a function was handed means the caller's variable.",
        )
        .examples(&[(
            "<defun bump v><parser::canonicalize-var v><increment <get-var v>></defun><bump laps><get-var laps>",
            "1",
        )]);

fn canonicalize_var(call: &mut Call<'_>) -> Result<Value> {
    if let Some(holder) = call.reference(0)? {
        let package = call.text(1)?;
        qualify(call, &holder, &package)?;
    }
    Ok(Value::EMPTY)
}

pub(super) const CANONICALIZE_VARS: Tag =
    Tag::simple("parser::canonicalize-vars", "[REF...] :pack=", canonicalize_vars)
        .changes("REF")
        .doc("As `parser::canonicalize-var` for each REF, with the package in `:pack=`.")
        .examples(&[(
            "<set-var a=cook b=deck::hand><parser::canonicalize-vars a b :pack=crew><get-var a> <get-var b>",
            "crew::cook deck::hand",
        )]);

fn canonicalize_vars(call: &mut Call<'_>) -> Result<Value> {
    let package = call.text(":pack")?;
    for holder in call.args() {
        if let Some(holder) = call.reference(holder)? {
            qualify(call, &holder, &package)?;
        }
    }
    Ok(Value::EMPTY)
}

fn qualify(call: &mut Call<'_>, holder: &Ref<'_>, package: &Text) -> Result<()> {
    let name = call.get(holder).into_text()?;
    if memmem::find(&name.masked(), b"::").is_some() {
        return Ok(());
    }
    let mut qualified = if package.is_blank() { "^".into() } else { package.clone() };
    qualified.push_str("::")?;
    qualified.push(&name)?;
    call.set(holder, qualified.into())
}
