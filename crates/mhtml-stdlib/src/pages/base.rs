//! The address of the page, from which a relative one starts.

use mhtml_eval::{Call, Kind, Result, Setting, Text};

use crate::shared::base_url::BaseUrl;
use crate::shared::paths::{CURRENT_DOC, RELATIVE_PREFIX, setting};
use crate::shared::{route, url};

const HTTP_PREFIX: Setting = Setting::new("http-prefix");

/// Each part is percent-encoded.
pub(super) struct Base {
    /// The scheme and the host, if they are known.
    origin: Text,
    /// It has no final `/`.
    folder: Text,
    /// The path and the query of the page.
    target: Text,
    is_script: bool,
}

impl Base {
    pub(super) fn of(call: &mut Call<'_>) -> Result<Self> {
        let is_script = !variable(call, "env::gateway_interface")?.is_empty();
        let site = BaseUrl::of(call)?;
        let (mut origin, mut folder) =
            (site.origin_of(&setting(call, HTTP_PREFIX)?), setting(call, RELATIVE_PREFIX)?);
        let mut target = first_of(call, ["mhttpd::location", "mhtml::location"])?;
        if is_script {
            let script = variable(call, "env::script_name")?;
            if origin.is_empty() {
                origin = script_origin(call)?;
            }
            if call.setting(RELATIVE_PREFIX).is_none() {
                folder = script.slice(0..script.rfind('/').unwrap_or(0));
            }
            if target.is_empty() {
                target = script_target(call, &script)?;
            }
        }
        let folder = site.path.concat(&encoded(&route::filled(call, &folder)?)?)?;
        if target.is_empty() {
            target = folder.concat(&"/".into())?.concat(&encoded(&setting(call, CURRENT_DOC)?)?)?;
        }
        // With no host before it, a path that starts with two slashes would name one.
        if origin.is_empty() && target.starts_with("//") {
            target =
                target.slice(target.len() - target.trim_start_matches('/').len() - 1..target.len());
        }
        Ok(Self { origin, folder, target, is_script })
    }

    /// Whether a web server runs the page as a CGI script.
    pub(super) fn is_script(&self) -> bool {
        self.is_script
    }

    /// The whole of a `reference`, as RFC 3986 has it. Dots after its start are left to the reader.
    pub(super) fn resolve(&self, reference: &Text) -> Result<Text> {
        let before = |ends: &[char]| self.target.split(ends).next().unwrap_or_default();
        let (start, rest) = match reference.as_bytes() {
            _ if url::scheme(reference).is_some() => return Ok(reference.clone()),
            // In `/DATA`, a slash of the data must not make a host's name of what follows.
            [b'/', b'/', ..] if matches!(reference.masked()[..2], [a, b] if a == b) => {
                let scheme = self.origin.split_inclusive(':').next().unwrap_or_default();
                return self.origin.subtext(scheme).concat(reference);
            }
            [b'/', ..] => ("/".into(), reference.trim_start_matches('/')),
            [b'?', ..] => (self.target.subtext(before(&['?', '#'])), reference.as_str()),
            [b'#', ..] => (self.target.subtext(before(&['#'])), reference.as_str()),
            _ => self.climb(reference)?,
        };
        self.origin.concat(&start)?.concat(&reference.subtext(rest))
    }

    /// The folder that the dots at the start of `path` lead to, and the rest of `path`.
    fn climb<'a>(&self, mut path: &'a str) -> Result<(Text, &'a str)> {
        let mut end = self.folder.len();
        loop {
            let (first, rest) = path.split_at(path.find(['/', '?', '#']).unwrap_or(path.len()));
            match first {
                ".." => end = self.folder[..end].rfind('/').unwrap_or(0),
                "." => {}
                _ => return Ok((self.folder.slice(0..end).concat(&"/".into())?, path)),
            }
            path = rest.trim_start_matches('/');
        }
    }
}

/// A path as a URL has it. What the page wrote is taken to be encoded already.
fn encoded(path: &Text) -> Result<Text> {
    let mut text = Text::new();
    for (kind, part) in path.parts() {
        match kind {
            Kind::Source => text.push_as(kind, part),
            _ => text.push_as(Kind::UrlEncoded, &url::encode(part, url::IN_PATH)),
        }?;
    }
    Ok(text)
}

/// The scheme and the host that the web server says it was asked for.
fn script_origin(call: &mut Call<'_>) -> Result<Text> {
    let https = variable(call, "env::https")?;
    let is_secure = !(https.is_empty() || https.eq_ignore_ascii_case("off"))
        || variable(call, "env::request_scheme")?.eq_ignore_ascii_case("https");
    let (scheme, usual_port) = if is_secure { ("https://", "443") } else { ("http://", "80") };
    let mut host = variable(call, "env::http_host")?;
    if host.is_empty() {
        let port = variable(call, "env::server_port")?;
        host = variable(call, "env::server_name")?;
        if !(host.is_empty() || port.is_empty() || *port == *usual_port) {
            host = host.concat(&":".into())?.concat(&port)?;
        }
    }
    if host.is_empty() { Ok(host) } else { Text::from(scheme).concat(&host) }
}

fn script_target(call: &mut Call<'_>, script: &Text) -> Result<Text> {
    let path = encoded(&script.concat(&variable(call, "env::path_info")?)?)?;
    match variable(call, "env::query_string")? {
        query if query.is_empty() => Ok(path),
        query => path.concat(&Text::data("?"))?.concat(&query),
    }
}

fn first_of(call: &mut Call<'_>, [first, second]: [&'static str; 2]) -> Result<Text> {
    let text = variable(call, first)?;
    if text.is_empty() { variable(call, second) } else { Ok(text) }
}

fn variable(call: &mut Call<'_>, name: &'static str) -> Result<Text> {
    call.get(&name.into()).into_text()
}
