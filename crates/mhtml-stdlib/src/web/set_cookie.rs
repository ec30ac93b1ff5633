//! The header `Set-Cookie`, in a form that a browser keeps.

use cookie::{Cookie, SameSite};
use mhtml_eval::{Error, Result, Text, excerpt};

/// A browser drops a cookie whose name and value are longer.
const MOST_BYTES: usize = 4096;

/// `header` with `Secure` where a browser demands it. This fails if one would still drop the cookie.
pub(super) fn written(header: &Text) -> Result<String> {
    let header = without_injected_attributes(header);
    let Ok(cookie) = Cookie::parse(&*header) else { return Ok(header) };
    let (name, size) = (cookie.name(), cookie.name().len() + cookie.value().len());
    let refusal =
        |why| Error::new(format!("a browser would drop the cookie `{}`: {why}", excerpt(name)));
    if size > MOST_BYTES {
        return Err(refusal(format!("it has {size} bytes, and the most is {MOST_BYTES}"))
            .with_hint("keep the value in a session, with set-session-var"));
    }

    let prefixed = name.to_ascii_lowercase();
    let is_for_host = prefixed.starts_with("__host-");
    if is_for_host && (cookie.path() != Some("/") || cookie.domain().is_some()) {
        return Err(refusal("its name needs the path `/` and no domain".into())
            .with_hint("start the name with `__Secure-` instead"));
    }
    let must_be_secure = is_for_host
        || prefixed.starts_with("__secure-")
        || cookie.same_site() == Some(SameSite::None);
    Ok(if must_be_secure && cookie.secure().is_none() { header + "; Secure" } else { header })
}

/// If the page has named the cookie, a `;` in data is a part of the value.
fn without_injected_attributes(header: &Text) -> String {
    if !header.masked().contains(&b'=') {
        return header.to_string();
    }
    let parts = header.parts().map(|(kind, part)| match kind {
        _ if kind.is_trusted() => part.to_owned(),
        _ => part.replace(';', "%3B"),
    });
    parts.collect()
}
