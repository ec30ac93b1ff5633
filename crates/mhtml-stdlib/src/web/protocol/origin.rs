//! Refuses a change that another site has made a browser ask for.

use http::header::{HeaderMap, HeaderName, ORIGIN};
use mhtml_eval::{Call, Result, excerpt};

use super::{Rejection, forwarded};
use crate::web::BaseUrl;

const FETCH_SITE: HeaderName = HeaderName::from_static("sec-fetch-site");

/// All that are read here.
pub(super) const HEADERS: [HeaderName; 2] = [FETCH_SITE, ORIGIN];

/// Fails if the request may change something, and comes from an origin that the site has not allowed.
pub(super) fn check(call: &mut Call<'_>, method: &str, headers: &HeaderMap) -> Result<()> {
    if matches!(method, "GET" | "HEAD" | "OPTIONS") {
        return Ok(());
    }
    let header = |name| headers.get(name).map(|it| String::from_utf8_lossy(it.as_bytes()));
    let origin = header(ORIGIN).map(|origin| normal(&origin));
    let is_foreign = match (header(FETCH_SITE), &origin) {
        (Some(site), _) => !matches!(site.trim(), "same-origin" | "none"),
        (None, Some(origin)) => !is_own(call, origin, headers)?,
        // This is no browser, and so has nobody else's cookies.
        (None, None) => false,
    };
    match origin {
        _ if !is_foreign => Ok(()),
        Some(origin) if is_allowed(call, &origin)? => Ok(()),
        Some(origin) if origin != "null" => Err(Rejection::forbidden(format!(
            "the request comes from `{}`; to take it, add that to `mhtml::allowed-origins`, or \
             give it as --base-url if it is this site",
            excerpt(&origin)
        ))),
        _ => Err(Rejection::forbidden("the request comes from an origin that has no name".into())),
    }
}

fn is_own(call: &mut Call<'_>, origin: &str, headers: &HeaderMap) -> Result<bool> {
    // A proxy may take off TLS without saying so, but none says https of a request that was not.
    let is_secure = origin.starts_with("https:") || forwarded::is_https(headers);
    let scheme = if is_secure { "https" } else { "http" };
    let base = BaseUrl::of(call)?.origin;
    Ok(forwarded::hosts(headers).any(|host| normal(&format!("{scheme}://{host}")) == origin)
        || (!base.is_empty() && normal(&base) == origin))
}

fn is_allowed(call: &mut Call<'_>, origin: &str) -> Result<bool> {
    for allowed in call.array(var!("mhtml::allowed-origins"))?.iter() {
        if allowed.text()?.split_whitespace().any(|it| normal(it) == origin) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// An origin as a browser writes it: in lower case, without a `/` or the scheme's usual port.
fn normal(origin: &str) -> String {
    let origin = origin.trim().trim_end_matches('/').to_ascii_lowercase();
    let usual_port = if origin.starts_with("https:") { ":443" } else { ":80" };
    origin.strip_suffix(usual_port).unwrap_or(&origin).to_owned()
}
