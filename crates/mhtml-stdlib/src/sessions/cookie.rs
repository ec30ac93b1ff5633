//! The cookie that names a session.

use mhtml_eval::{Call, Result};

use super::lifetime;
use super::table::StoredSession;
use super::visitor::Visitor;
#[cfg(feature = "web")]
use crate::web::replace_cookie;

pub(super) const ID: &str = "SID";

/// It stays until the browser closes, and so shows that a cookie with a `Max-Age` has run out.
pub(super) const MARK: &str = "had-session";

/// Has the browser keep the id of `session`.
pub(super) fn send(call: &mut Call<'_>, session: &StoredSession) -> Result<()> {
    replace_cookie(call, ID, &session.id, max_age(session))
}

/// Makes the browser's cookie last as long as a session whose end has been put off.
pub(super) fn extend(call: &mut Call<'_>, session: &StoredSession) -> Result<()> {
    if max_age(session).is_some() && is_visitors(call, session) {
        send(call, session)?;
    }
    Ok(())
}

/// Sees to it that a later request can tell that `session` has ended, and not that there was none.
pub(super) fn mark(call: &mut Call<'_>, session: &StoredSession) -> Result<()> {
    let needs_mark = max_age(session).is_some() && is_visitors(call, session);
    if needs_mark && !std::mem::replace(&mut call.state::<Visitor>().had_session, true) {
        replace_cookie(call, MARK, "1", None)?;
    }
    Ok(())
}

/// Has the browser forget its session.
pub(super) fn remove(call: &mut Call<'_>) -> Result<()> {
    if std::mem::take(&mut call.state::<Visitor>().had_session) {
        replace_cookie(call, MARK, "", Some(0))?;
    }
    replace_cookie(call, ID, "", Some(0))
}

/// A page may look into the session of somebody else, whose id must not be sent.
pub(super) fn is_visitors(call: &mut Call<'_>, session: &StoredSession) -> bool {
    call.state::<Visitor>().id == session.id
}

/// In seconds. Unless the site has chosen a lifetime, the cookie goes when the browser closes.
fn max_age(session: &StoredSession) -> Option<i64> {
    (session.lifetime != lifetime::DEFAULT).then(|| session.lifetime.saturating_add(999) / 1000)
}

#[cfg(not(feature = "web"))]
fn replace_cookie(_: &mut Call<'_>, _: &str, _: &str, _: Option<i64>) -> Result<()> {
    Ok(())
}
