//! Whole packages of a session, and the whole of one.

use mhtml_eval::{Alist, ArgumentRole, Call, Package, Ref, Result, Tag, Text, Value, Variable};

use super::current;
use super::table::StoredSession;
use super::variables::stored_name;
use crate::shared::alist;
use crate::shared::store::packing::StoredVariable;

pub(super) const EXPORT: Tag = Tag::simple("session-export", "PACKAGE [AS]", export)
    .doc(
        "Stores each variable of PACKAGE in the current session, in a package of the same name or \
         in AS. Other variables that the session has there stay.",
    )
    .examples(&[(
        "<session::initialize><set-var basket::rope=2><session-export basket>\
         <get-session-var basket::rope>",
        "2",
    )]);

fn export(call: &mut Call<'_>) -> Result<Value> {
    let (from, name) = (call.package(0)?.unwrap_or(Package::CURRENT), call.text(1)?);
    let package = stored_name(&if name.is_blank() {
        call.package_name(&from).unwrap_or_default()
    } else {
        name
    })?;
    let Some(session) = current::to_store_in(call)? else { return Ok(Value::EMPTY) };
    let variables = call.variables(&from)?.into_iter();
    let mut entries = variables.map(|(name, variable)| StoredVariable {
        package: package.clone(),
        name,
        variable,
    });
    session.changing(|| entries.try_for_each(|it| session.write(&it)))?;
    Ok(Value::EMPTY)
}

pub(super) const IMPORT: Tag = Tag::simple("session-import", "PACKAGE [INTO]", import)
    .argument_roles(&[("INTO", ArgumentRole::PackageOrCurrent)])
    .doc(
        "Copies each variable that the current session has in PACKAGE to the package INTO, or else \
         to the current one.",
    )
    .examples(&[(
        "<session::initialize><set-session-var basket::tar=1><session-import basket mine>\
         <get-var mine::tar>",
        "1",
    )]);

fn import(call: &mut Call<'_>) -> Result<Value> {
    let (package, into) =
        (stored_name(&call.text(0)?)?, call.package(1)?.unwrap_or(Package::CURRENT));
    if let Some(session) = current::session(call)? {
        for StoredVariable { name, variable, .. } in session.read(call, &[&package])? {
            call.replace(&Ref::new(&into, &name), variable);
        }
    }
    Ok(Value::EMPTY)
}

pub(super) const DESTROY_PACKAGE: Tag = Tag::simple(
    "session-destroy-package",
    "PACKAGE",
    destroy_package,
)
.doc("Removes each variable that the current session has in PACKAGE.")
.examples(&[(
    "<session::initialize><set-session-var basket::tar=1 lang=gd><session-destroy-package basket>\
     <get-session-var basket::tar lang>",
    "gd",
)]);

fn destroy_package(call: &mut Call<'_>) -> Result<Value> {
    let package = call.text(0)?;
    if let Some(session) = current::session(call)?.filter(|_| !package.is_blank()) {
        session.changing(|| session.remove(&[&stored_name(&package)?]))?;
    }
    Ok(Value::EMPTY)
}

pub(super) const GET_SESSION_DATA: Tag = Tag::simple("get-session-data", "[SID]", get_session_data)
    .doc("Gives all the variables of the session SID, or else of the current one, as an alist.")
    .examples(&[(
        "<session::initialize><set-session-var lang=gd><alist-get-var <get-session-data> lang>",
        "gd",
    )]);

fn get_session_data(call: &mut Call<'_>) -> Result<Value> {
    let Some(session) = named(call, 0, current::session)? else { return Ok(Value::EMPTY) };
    let mut alist = Alist::default();
    for StoredVariable { package, name, variable } in session.read(call, &[])? {
        let name =
            if package.is_empty() { name } else { package.concat(&"::".into())?.concat(&name)? };
        alist.extend(&name, variable.elements().iter().cloned())?;
    }
    alist.into_value()
}

pub(super) const SET_SESSION_DATA: Tag = Tag::simple(
    "set-session-data",
    "ALIST [SID]",
    set_session_data,
)
.doc("Makes the entries of ALIST all the variables of the session SID, or else of the current one.")
.examples(&[(
    "<session::initialize><set-session-data <make-alist lang=gd>><get-session-var lang>",
    "gd",
)]);

fn set_session_data(call: &mut Call<'_>) -> Result<Value> {
    let value = alist::argument(call)?;
    let (Some(session), alist) =
        (named(call, 1, current::to_store_in)?, alist::read(call, &value)?)
    else {
        return Ok(Value::EMPTY);
    };
    session.changing(|| {
        session.remove(&[])?;
        alist.iter().try_for_each(|(name, elements)| {
            let (package, name) = name.split_once("::").unwrap_or(("", name));
            let is_one = elements.len() == 1;
            let variable =
                if is_one { Variable::new(elements.element(0))? } else { elements.clone().into() };
            session.write(&StoredVariable {
                package: stored_name(package)?,
                name: Text::data(name),
                variable,
            })
        })
    })?;
    Ok(Value::EMPTY)
}

/// The session whose id is an argument, or the `current` one if that is blank.
fn named(
    call: &mut Call<'_>,
    argument: usize,
    current: fn(&mut Call<'_>) -> Result<Option<StoredSession>>,
) -> Result<Option<StoredSession>> {
    // First, so that `<get-var sid>` in the argument is not a field of the form.
    let own = current::claimed(call)?;
    match call.text(argument)?.trimmed() {
        id if id.is_empty() || id == own => current(call),
        id => current::table(call)?.find(&id),
    }
}
