//! Keeps a visitor's data from sending the browser to another site.

use std::ops::Range;

use mhtml_eval::{Call, Error, ErrorKind, Result, Text, excerpt};

use super::url;

/// One of these is set if the page answers a request.
const OF_REQUESTS: [&str; 2] = ["mhttpd::method", "env::gateway_interface"];

/// The variables that may name the site's own host.
const OWN_HOSTS: [&str; 7] = [
    "mhtml::http-prefix",
    "mhtml::base-url",
    "mhttpd-received-headers::host",
    "mhttpd-received-headers::x-forwarded-host",
    "env::http_host",
    "env::http_x_forwarded_host",
    "env::server_name",
];

/// Fails if the page answers a request, and data makes `url` lead to another host.
pub(crate) fn check(call: &mut Call<'_>, url: &Text) -> Result<()> {
    let Some(host) = chosen_host(url) else { return Ok(()) };
    if OF_REQUESTS.iter().all(|&name| call.lookup(&name.into()).is_none()) {
        return Ok(());
    }
    for name in OWN_HOSTS {
        let own = call.get(&name.into()).into_text()?;
        let own = authority(&own).map_or(&*own, |range| &own[range]);
        if !host.is_empty() && host.eq_ignore_ascii_case(host_in(own)) {
            return Ok(());
        }
    }
    let message = format!("data cannot send the browser to another site, as in `{}`", excerpt(url));
    Err(Error::with_kind(ErrorKind::UnsafeData, message)
        .with_hint("write the host in the page, or use <raw> if you trust the data"))
}

/// The host of `url`, if data has a say in where that leads.
fn chosen_host(url: &Text) -> Option<String> {
    let (mut sent, mut is_data) = (String::new(), Vec::new());
    for (kind, part) in url.has_data().then(|| url.trimmed())?.parts() {
        sent.extend(part.split(['\r', '\n']));
        is_data.resize(sent.len(), !kind.is_trusted());
    }
    let Range { start, end } = authority(&sent)?;
    let after_data = 1 + is_data[..end].iter().rposition(|&it| it)?;
    // In `https://DATA.example.org` the page has chosen the site.
    let is_subdomain = !is_data[..start].contains(&true) && sent[after_data..end].starts_with('.');
    (!is_subdomain).then(|| host_in(&sent[start..end]).to_owned())
}

/// Where a browser looks for the host, unless `url` is relative. In `mailto:` that is nowhere.
fn authority(url: &str) -> Option<Range<usize>> {
    let scheme = url::scheme(url);
    let after_scheme = scheme.map_or(0, |it| it.len() + 1);
    let is_web = |scheme: &str| ["http", "https"].iter().any(|it| scheme.eq_ignore_ascii_case(it));
    if !url[after_scheme..].starts_with("//") && !is_web(scheme?) {
        return Some(after_scheme..after_scheme);
    }
    let rest = url[after_scheme..].trim_start_matches('/');
    let start = url.len() - rest.len();
    Some(start..start + rest.find(['/', '?', '#']).unwrap_or(rest.len()))
}

/// An authority without its user and its port.
fn host_in(authority: &str) -> &str {
    let host = authority.rsplit('@').next().unwrap_or_default();
    host.rsplit_once(':').filter(|_| !host.ends_with(']')).map_or(host, |(name, _)| name)
}
