//! Setting and getting by reference.

use mhtml_eval::{Block, Call, Intrinsic, Ref, Result, Tag, Text, Value};

pub(super) const SET_VAR: Tag = Tag::simple("set-var", "[REF=VALUE...]", set_var)
    .intrinsic(Intrinsic::Set, &[])
    .doc("Stores each VALUE at its REF, in order, so that later pairs see earlier ones.")
    .examples(&[
        ("<set-var ship=Tern crew=4><get-var ship>: <get-var crew>", "Tern: 4"),
        ("<set-var sails[]=\"jib\\nmain\" sails[2]=mizzen><get-var sails[]>", "jib\nmain\nmizzen"),
    ]);

fn set_var(call: &mut Call<'_>) -> Result<Value> {
    store_each(call, |call, name, value| call.assign(name, value))
}

pub(super) const SET_VAR_VERBATIM: Tag =
    Tag::simple("set-var-verbatim", "[REF=VALUE...]", set_var_verbatim)
        .doc("As `set-var`, but stores each VALUE unevaluated, for `get-var` to evaluate later.")
        .examples(&[(
            "<set-var-verbatim hail=\"Ahoy, <get-var ship>\"><set-var ship=Tern><get-var hail>",
            "Ahoy, Tern",
        )]);

fn set_var_verbatim(call: &mut Call<'_>) -> Result<Value> {
    store_each(call, |call, name, value| {
        call.set(name, value.map(Block::written).transpose()?.into())
    })
}

pub(super) const SET_VAR_READONLY: Tag =
    Tag::simple("set-var-readonly", "[REF=VALUE...]", set_var_readonly)
        .doc("As `set-var`, and makes each variable read-only: later tags silently leave it alone.")
        .examples(&[("<set-var-readonly vat=21><set-var vat=0><get-var vat>", "21")]);

fn set_var_readonly(call: &mut Call<'_>) -> Result<Value> {
    store_each(call, |call, name, value| {
        call.assign(name, value)?;
        if let Some(variable) = call.variable(name) {
            call.replace(name, variable.into_read_only());
        }
        Ok(())
    })
}

#[inline(always)]
fn store_each<'a>(
    call: &mut Call<'a>,
    store: impl Fn(&mut Call<'a>, &Ref<'a>, Option<&'a Block>) -> Result<()>,
) -> Result<Value> {
    for (name, value) in call.pairs() {
        if let Some(name) = call.reference(name)? {
            store(call, &name, value)?;
        }
    }
    Ok(Value::EMPTY)
}

pub(super) const GET_VAR: Tag = Tag::simple("get-var", "[REF...]", get_var)
    .aliases(&["get-var-eval"])
    .intrinsic(Intrinsic::GetAndRescan, &[])
    .doc(
        "Gives the values, joined with nothing between them. The result is rescanned, so tags that \
         the page stored in a value are evaluated. Data never is.",
    )
    .examples(&[("<set-var deck=B cabin=12><get-var deck cabin>", "B12")]);

fn get_var(call: &mut Call<'_>) -> Result<Value> {
    let value = get_var_once(call)?;
    call.rescan(value)
}

pub(super) const GET_VAR_ONCE: Tag = Tag::simple("get-var-once", "[REF...]", get_var_once)
    .intrinsic(Intrinsic::Get, &[])
    .doc("Gives the values exactly as they are stored, joined with nothing between them.")
    .examples(&[(
        "<set-var-verbatim sum=<add 2 3>><get-var-once sum> is <get-var sum>",
        "<add 2 3> is 5",
    )]);

#[inline]
fn get_var_once(call: &mut Call<'_>) -> Result<Value> {
    if let [name] = call.args() {
        return fetch(call, name);
    }
    let mut joined = Text::new();
    for name in call.args() {
        joined.push(&fetch(call, name)?.into_text()?)?;
    }
    Ok(joined.into())
}

#[inline(always)]
fn fetch(call: &mut Call<'_>, name: &Block) -> Result<Value> {
    Ok(call.reference(name)?.map_or(Value::EMPTY, |name| call.get(&name)))
}

pub(super) const DEFVAR: Tag = Tag::simple("defvar", "REF [VALUE]", defvar)
    .doc("Evaluates VALUE and stores it, but only if the value at REF is blank.")
    .examples(&[(
        "<set-var lang=sv><defvar lang en><defvar unit km><get-var lang> <get-var unit>",
        "sv km",
    )]);

fn defvar(call: &mut Call<'_>) -> Result<Value> {
    if let Some(name) = call.reference(0)?
        && call.get(&name).is_blank()
    {
        call.assign(&name, 1)?;
    }
    Ok(Value::EMPTY)
}
