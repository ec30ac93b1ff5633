//! One variable of a session at a time.
//!
//! A stored variable is put in a package of its own for a moment. Indexes and fields then mean just
//! what they do for any other.

use mhtml_eval::{ArgumentRole, Call, Charge, Gives, Kind, Package, Ref, Result, Tag, Text, Value};

use super::current;
use super::table::StoredSession;
use crate::shared::names;
use crate::shared::store::packing::{self, StoredVariable};

const WORKBENCH: &str = "*session*";

/// A name in a session, as a page has written it.
struct SessionName {
    package: Text,
    /// All after the package.
    rest: Text,
}

impl SessionName {
    fn new(written: &Text) -> Result<Self> {
        let (package, rest) = names::parted(written);
        Ok(Self { package: stored_name(&package)?, rest })
    }

    /// The name up to the first of these `marks`, in upper case.
    fn before(&self, marks: &[u8]) -> String {
        let end = self.rest.masked().iter().position(|byte| marks.contains(byte));
        self.rest[..end.unwrap_or(self.rest.len())].to_uppercase()
    }

    /// Does `action` with a reference to a copy of the variable. Gives its result, and the copy.
    fn with<T>(
        &self,
        call: &mut Call<'_>,
        session: &StoredSession,
        action: impl FnOnce(&mut Call<'_>, &Ref<'_>) -> Result<T>,
    ) -> Result<(T, Vec<StoredVariable>)> {
        let (workbench, whole, root) =
            (Package::named(WORKBENCH), self.before(b"["), self.before(b"[."));
        let mut stored = session.read(call, &[&self.package, &whole])?;
        // A name with dots that no variable has is a path.
        if stored.is_empty() && root != whole {
            stored = session.read(call, &[&self.package, &root])?;
        }
        stored
            .into_iter()
            .for_each(|it| call.replace(&Ref::new(&workbench, &it.name), it.variable));
        let reference = Text::from(WORKBENCH).concat(&"::".into())?.concat(&self.rest)?;
        let (result, variables) =
            (action(call, &Ref::parse(&reference)), call.variables(&workbench));
        call.clear_package(&workbench);
        let entry =
            |(name, variable)| StoredVariable { package: self.package.clone(), name, variable };
        Ok((result?, variables?.into_iter().map(entry).collect()))
    }
}

/// The name under which a package is stored. A variable that has none is in `default`.
pub(super) fn stored_name(package: &str) -> Result<Text> {
    // A letter may grow to three in upper case.
    let _charge = Charge::of::<u8>(3 * package.len())?;
    let package = package.trim().to_uppercase();
    Ok(Text::data(if package == "DEFAULT" { "" } else { &package }))
}

pub(super) const SET_SESSION_VAR: Tag = Tag::simple("set-session-var", "[REF=VALUE...]", set_session_var)
    .argument_roles(&[("REF", ArgumentRole::Text)])
    .gives(Gives::Nothing)
    .doc(
        "As `set-var`, for the current session. Each variable is stored at once and by itself, so \
         two requests that set different ones, or different elements of one, both take effect. \
         With no session it is an error in a request, and does nothing elsewhere.",
    )
    .examples(&[(
        "<session::initialize><set-session-var port=Oban legs[]=\"Mull\\nSkye\"><get-session-var legs[1]>",
        "Skye",
    )]);

fn set_session_var(call: &mut Call<'_>) -> Result<Value> {
    for (name, value) in call.pairs() {
        let (name, value) = (SessionName::new(&call.text(name)?)?, call.value(value)?);
        if let Some(session) = current::to_store_in(call)?.filter(|_| !name.rest.is_blank()) {
            session.changing(|| {
                let ((), changed) = name.with(call, &session, |call, it| call.set(it, value))?;
                changed.iter().try_for_each(|entry| session.write(entry))
            })?;
        }
    }
    Ok(Value::EMPTY)
}

pub(super) const GET_SESSION_VAR: Tag = Tag::simple("get-session-var", "[REF...]", get_session_var)
    .argument_roles(&[("REF", ArgumentRole::Text)])
    .doc(
        "Gives the values that the current session has, joined with nothing between them. In an \
         expression, `get-session-var('cart')` gives all of a list, and null for what is not there.",
    )
    .examples(&[(
        "<session::initialize><set-session-var deck=B cabin=12><get-session-var deck cabin>",
        "B12",
    )]);

fn get_session_var(call: &mut Call<'_>) -> Result<Value> {
    let mut value = Value::EMPTY;
    for name in call.args() {
        call.write(&std::mem::take(&mut value))?;
        let name = SessionName::new(&call.text(name)?)?;
        let session = current::session(call)?;
        let held = session.map(|it| name.with(call, &it, read)).transpose()?.and_then(|it| it.0);
        value = held.or(call.is_in_expression().then(|| Text::of(Kind::Null, "").into())).into();
    }
    Ok(value)
}

/// To an expression, an array is all of its elements.
fn read(call: &mut Call<'_>, name: &Ref<'_>) -> Result<Option<Value>> {
    let wants_whole = call.is_in_expression() && !name.is_element();
    match wants_whole.then(|| call.variable(name)).flatten() {
        Some(variable) => packing::value_of(&variable).map(Some),
        None => Ok(call.lookup(name)),
    }
}

pub(super) const UNSET_SESSION_VAR: Tag =
    Tag::simple("unset-session-var", "[VAR...]", unset_session_var)
        .argument_roles(&[("VAR", ArgumentRole::Text)])
        .gives(Gives::Nothing)
        .doc("Removes whole variables from the current session.")
        .examples(&[(
            "<session::initialize><set-session-var note=Hi><unset-session-var note>\
             [<get-session-var note>]",
            "[]",
        )]);

fn unset_session_var(call: &mut Call<'_>) -> Result<Value> {
    for name in call.args() {
        let name = SessionName::new(&call.text(name)?)?;
        if let Some(session) = current::session(call)? {
            session.changing(|| session.remove(&[&name.package, &name.before(b"[")]))?;
        }
    }
    Ok(Value::EMPTY)
}

pub(super) const WITH_LOCKED_SESSION: Tag = Tag::container(
    "with-locked-session",
    "",
    with_locked_session,
)
.doc(
    "Evaluates the body while other requests of the current session wait, on any server. Use it \
     where a page reads a variable, changes it and stores it again. Put it outside any \
     `sql::transaction`, or two requests may wait for each other until the time limit.",
)
.examples(&[(
    "<session::initialize><with-locked-session>\
     <set-session-var visits=<add 1 <or <get-session-var visits> 0>>>\
     </with-locked-session><get-session-var visits>",
    "1",
)]);

fn with_locked_session(call: &mut Call<'_>) -> Result<Value> {
    match current::session(call)? {
        Some(session) => {
            session.table.link.locked(&session.lock_name(), || call.choose(call.body()))
        }
        None => call.choose(call.body()),
    }
}
