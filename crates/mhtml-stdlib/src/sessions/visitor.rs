//! What a request says of its visitor's session, and whether that can be believed.

use mhtml_eval::{Call, Result, Text};

use super::cookie;
use crate::shared::base_url::BaseUrl;

#[derive(Default)]
pub(super) struct Visitor {
    /// The id in the cookie, or the last that a tag has put in its place.
    pub(super) id: Text,
    /// Whether another site has made the browser send the request.
    pub(super) is_forged: bool,
    /// Whether a proxy says that the request came by https.
    pub(super) came_by_https: bool,
}

/// Takes in a request. `header` gives the value of one by its name in lower case.
pub(crate) fn arrive(
    call: &mut Call<'_>,
    method: &str,
    header: impl Fn(&mut Call<'_>, &'static str) -> Option<Text>,
) -> Result<()> {
    let is_forged = !matches!(method, "GET" | "HEAD" | "OPTIONS") && is_foreign(call, &header);
    let cookies = header(call, "cookie").filter(|_| !is_forged).unwrap_or_default();
    let mut pairs = cookies.split(';').filter_map(|cookie| cookie.trim().split_once('='));
    let id = pairs.find(|(name, _)| *name == cookie::NAME).map(|(_, id)| Text::data(id));
    let came_by_https =
        header(call, "x-forwarded-proto").is_some_and(|it| it.eq_ignore_ascii_case("https"));
    if let Some(id) = &id {
        call.set(&super::current::SID.into(), id.clone().into())?;
    }
    if is_forged || came_by_https || id.is_some() {
        *call.state() = Visitor { id: id.unwrap_or_default(), is_forged, came_by_https };
    }
    Ok(())
}

/// A client that sends neither header is no browser, and so has nobody else's cookies.
fn is_foreign(
    call: &mut Call<'_>,
    header: impl Fn(&mut Call<'_>, &'static str) -> Option<Text>,
) -> bool {
    if let Some(site) = header(call, "sec-fetch-site") {
        return !matches!(site.trim(), "same-origin" | "none");
    }
    let Some(origin) = header(call, "origin") else { return false };
    let Some((scheme, authority)) = origin.split_once("://") else { return true };
    let host = header(call, "host").unwrap_or_default();
    let usual_port = if scheme == "https" { ":443" } else { ":80" };
    let is_own = authority.eq_ignore_ascii_case(host.strip_suffix(usual_port).unwrap_or(&host));
    // A proxy may have put another name in `Host`. A base that is malformed is reported elsewhere.
    !is_own && !BaseUrl::of(call).is_ok_and(|base| base.origin.eq_ignore_ascii_case(&origin))
}
