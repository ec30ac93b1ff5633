//! The cookie that names a session.

use mhtml_eval::{Call, Result};

use super::visitor::Visitor;
use crate::shared::base_url::BaseUrl;

pub(super) const NAME: &str = "SID";

/// Has the browser keep `id` or, if that is empty, forget the one that it has.
#[cfg_attr(
    not(feature = "web"),
    expect(unused_variables, reason = "there is no request to answer")
)]
pub(super) fn send(call: &mut Call<'_>, id: &str) -> Result<()> {
    let base = BaseUrl::of(call)?;
    let path = if base.path.is_empty() { "/".into() } else { base.path.replace(';', "%3B") };
    let max_age = if id.is_empty() { "; Max-Age=0" } else { "" };
    let secure = if is_https(call, &base)? { "; Secure" } else { "" };
    let cookie = format!("{NAME}={id}{max_age}; Path={path}{secure}; HttpOnly; SameSite=Lax");
    #[cfg(feature = "web")]
    crate::web::replace_cookie(call, &cookie)?;
    Ok(())
}

fn is_https(call: &mut Call<'_>, base: &BaseUrl) -> Result<bool> {
    let names = ["mhtml::forced-protocol", "env::https"];
    let [forced, of_script] = names.map(|name| call.get(&name.into()).into_text());
    let is_secure = |url: &str| url.trim().to_ascii_lowercase().starts_with("https");
    Ok(is_secure(&forced?)
        || is_secure(&base.origin)
        || matches!(&*of_script?.to_ascii_lowercase(), "on" | "1")
        || call.state::<Visitor>().came_by_https)
}
