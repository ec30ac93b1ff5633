//! Making alists, and getting and setting their entries.

use mhtml_eval::{Alist, Block, Call, Charge, Result, Role, Tag, Text, Value};

use super::argument::{self, Edit};
use super::key::AlistKey;
use crate::shared::alist;

pub(super) const MAKE_ALIST: Tag = Tag::simple("make-alist", "[KEY=VALUE...]", make_alist)
    .doc("Gives a new alist with each VALUE at its KEY.")
    .examples(&[(
        r#"<make-alist ship=Tern sails[]="jib\nmain">"#,
        r#"(("SAILS" "jib" "main")("SHIP" . "Tern"))"#,
    )]);

fn make_alist(call: &mut Call<'_>) -> Result<Value> {
    let mut alist = Alist::default();
    for (key, value) in call.pairs() {
        if let Some(key) = AlistKey::of(call, key)? {
            key.set(&mut alist, &call.value(value)?)?;
        }
    }
    alist.into_value()
}

pub(super) const IS_ALIST: Tag = Tag::simple("alist?", "TEXT", is_alist)
    .doc("Gives `t` if TEXT is a list whose first member is an entry. TEXT is never a name.")
    .examples(&[("[<alist? <make-alist deck=B>>] [<alist? deck>]", "[t] []")]);

fn is_alist(call: &mut Call<'_>) -> Result<Value> {
    let value = call.value(0)?;
    Ok(alist::is_one(call, &value)?.then_some("t").into())
}

pub(super) const ALIST_GET_VAR: Tag = Tag::simple("alist-get-var", "ALIST [KEY...]", alist_get_var)
    .doc("Gives the value at each KEY, joined with nothing between them.")
    .examples(&[("<set-var at=<make-alist deck=B cabin=12>><alist-get-var at deck cabin>", "B12")]);

fn alist_get_var(call: &mut Call<'_>) -> Result<Value> {
    let alist = argument::alist(call)?;
    if let [_, key] = call.args() {
        return fetch(call, &alist, key);
    }
    let mut joined = Text::new();
    for key in call.args().iter().skip(1) {
        joined.push(&fetch(call, &alist, key)?.into_text()?)?;
    }
    Ok(joined.into())
}

fn fetch<'a>(call: &mut Call<'a>, alist: &Alist, key: &'a Block) -> Result<Value> {
    AlistKey::of(call, key)?.map_or(Ok(Value::EMPTY), |key| key.get(alist))
}

pub(super) const ALIST_SET_VAR: Tag =
    Tag::simple("alist-set-var", "ALISTVAR [KEY=VALUE...]", alist_set_var)
        .changes("ALISTVAR")
        .doc(
            "Stores each VALUE at its KEY, making the variable if need be. Every VALUE sees the \
             alist as it was before the call. A variable that holds other text is left alone.",
        )
        .examples(&[(
            "<alist-set-var at deck=B><alist-set-var at cabin=12><get-var-once at>",
            r#"(("CABIN" . "12")("DECK" . "B"))"#,
        )]);

fn alist_set_var(call: &mut Call<'_>) -> Result<Value> {
    let _charge = Charge::of::<[Edit; 2]>(call.pairs().count())?;
    argument::change(call, |call, _| {
        let (variable, mut edits) = (call.arg(0), Vec::new());
        let is_variable = |word: &Block| variable.is_some_and(|it| std::ptr::eq(it, word));
        for (key, value) in call.pairs().filter(|(key, _)| !is_variable(key)) {
            if let Some(key) = AlistKey::of(call, key)? {
                edits.push(Edit::Set(key, call.value(value)?));
            }
        }
        Ok(Some(edits))
    })
}

pub(super) const ALIST_DEFVAR: Tag =
    Tag::simple("alist-defvar", "ALISTVAR KEY [VALUE]", alist_defvar)
        .changes("ALISTVAR")
        .doc("Evaluates VALUE and stores it, but only if the value at KEY is blank.")
        .examples(&[(
            "<alist-defvar prefs lang sv><alist-defvar prefs lang en><alist-get-var prefs lang>",
            "sv",
        )]);

fn alist_defvar(call: &mut Call<'_>) -> Result<Value> {
    argument::change(call, |call, alist| match AlistKey::of(call, 1)? {
        Some(key) if key.get(alist)?.is_blank() => Ok(Some(vec![Edit::Set(key, call.value(2)?)])),
        _ => Ok(None),
    })
}

pub(super) const ALIST_UNSET_VAR: Tag =
    Tag::simple("alist-unset-var", "ALISTVAR [NAME...]", alist_unset_var)
        .changes("ALISTVAR")
        .doc("Removes each entry, with all its elements.")
        .examples(&[(
            "<alist-set-var at deck=B cabin=12><alist-unset-var at cabin><get-var-once at>",
            r#"(("DECK" . "B"))"#,
        )]);

fn alist_unset_var(call: &mut Call<'_>) -> Result<Value> {
    let _charge = Charge::of::<[Edit; 2]>(call.args().len())?;
    argument::change(call, |call, _| {
        let names = call.args().iter().skip(1);
        names.map(|name| call.text(name).map(Edit::Remove)).collect::<Result<_>>().map(Some)
    })
}

pub(super) const ALIST_VAR_EXISTS: Tag =
    Tag::simple("alist-var-exists", "ALIST NAME", alist_var_exists)
        .role(Role::Decides)
        .doc("Gives `true` if the alist has an entry NAME, even an empty one.")
        .examples(&[(
            "<alist-set-var at note>[<alist-var-exists at note>] [<alist-var-exists at deck>]",
            "[true] []",
        )]);

fn alist_var_exists(call: &mut Call<'_>) -> Result<Value> {
    let (alist, name) = (argument::alist(call)?, call.text(1)?);
    Ok((!name.is_blank() && alist.get(&name)?.is_some()).into())
}

pub(super) const ALIST_MERGE: Tag = Tag::simple(
    "alist-merge",
    "[ALISTVAR...] append= strip=",
    alist_merge,
)
.reads("ALISTVAR")
.doc(
    "Gives one alist made of those in the variables. A later entry replaces an earlier one \
             of the same name or, with `append=true`, adds its elements to it. `strip=` has no \
             effect.",
)
.examples(&[(
    "<alist-set-var usual lang=en unit=km><alist-set-var own lang=sv><alist-merge usual own>",
    r#"(("LANG" . "sv")("UNIT" . "km"))"#,
)]);

fn alist_merge(call: &mut Call<'_>) -> Result<Value> {
    let (mut merged, append) = (Alist::default(), call.test("append")?);
    for name in call.args() {
        let held = call.reference(name)?.map(|name| call.get(&name)).into();
        for (name, elements) in alist::read(call, &held)?.iter() {
            if !append {
                merged.remove(name)?;
            }
            merged.extend(name, elements.iter().cloned())?;
        }
    }
    merged.into_value()
}
