//! What a request says of its visitor's session.

use mhtml_eval::{Call, Result, Text};

use super::{cookie, table};

/// Each id costs a query, and a browser has only a few cookies of one name.
const MOST_IDS: usize = 16;

#[derive(Default)]
pub(super) struct Visitor {
    /// Whether the page answers a request.
    pub(super) is_present: bool,
    /// The id in the cookie, or the last that a tag has put in its place.
    pub(super) id: Text,
    /// The ids in further cookies of that name, which other programs on the host may have set.
    pub(super) other_ids: Vec<Text>,
    /// The field `sid` of the form.
    pub(super) field: Option<Text>,
    /// Whether the browser has the cookie that outlasts a session.
    pub(super) had_session: bool,
}

/// Takes in a request that has this `Cookie` header.
pub(crate) fn arrive(call: &mut Call<'_>, cookies: &str) -> Result<()> {
    let values = |wanted| {
        let pairs = cookies.split(';').filter_map(|cookie| cookie.trim().split_once('='));
        pairs.filter(move |(name, _)| *name == wanted).map(|(_, value)| value)
    };
    let mut ids = values(cookie::ID).filter(|it| table::is_id(it)).take(MOST_IDS).map(Text::data);
    let id = ids.next().or_else(|| values(cookie::ID).next().map(Text::data));
    if let Some(id) = &id {
        call.set(&super::current::SID.into(), id.clone().into())?;
    }
    *call.state() = Visitor {
        is_present: true,
        id: id.unwrap_or_default(),
        other_ids: ids.collect(),
        field: None,
        had_session: values(cookie::MARK).next().is_some(),
    };
    Ok(())
}

/// Notes the field `sid`, which must name no session even if the site copies it to `default::`.
pub(crate) fn distrust(call: &mut Call<'_>, field: Text) {
    call.state::<Visitor>().field = Some(field);
}
