//! Tells open pages that the site has changed.
//!
//! Each page carries the site's *version* from when it was made, and asks to hear when that is no
//! longer the latest. So a change is not missed while the page loads, or the server restarts.

use std::convert::Infallible;
use std::path::Path;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, SystemTime};

use axum::body::Body;
use axum::http::{self, HeaderMap, Method, Uri, header};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use mhtml_eval::Result;
use mhtml_host::Watcher;
use mhtml_site::{Body as Content, cannot};
use tokio::sync::watch;
use tokio::time::timeout;

use super::diagnostics::{Findings, STYLE};

/// Starts the paths that the server answers by itself. No file can be there, since the name is private.
pub(crate) const OWN_PATHS: &str = "/.mhtml/";

const SCRIPT: &str = include_str!("reload.js");

/// How often the thread that waits for changes looks whether the server is still there.
const INTERVAL: Duration = Duration::from_millis(200);

/// A stream ends after this long and the page asks again, so that none outlives its page for long.
const LONGEST_STREAM: Duration = Duration::from_secs(30);

/// The site's version, which is none once the server is stopping.
type Version = Option<u128>;

pub(crate) struct Reloader(Arc<watch::Sender<Version>>);

impl Reloader {
    /// Listens to `watcher` until it is dropped. This fails if the system cannot watch `root`.
    pub(crate) fn start(watcher: Arc<Watcher>, root: &Path) -> Result<Self> {
        let unwatched = |cause| cannot(format_args!("watch {}", root.display()), cause);
        watcher.add(root).map_err(unwatched)?;
        let start = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let version = Arc::new(watch::Sender::new(Some(start.as_nanos())));
        let shared = Arc::downgrade(&version);
        let listen = move || {
            while let Some(version) = shared.upgrade() {
                if watcher.wait(INTERVAL) {
                    version.send_modify(|version| *version = version.map(|it| it + 1));
                }
            }
        };
        thread::Builder::new().name("watcher".into()).spawn(listen).map_err(unwatched)?;
        Ok(Self(version))
    }

    /// The site's version, unless the request is for a script to use rather than for something to show.
    pub(crate) fn version_for(&self, request: &HeaderMap) -> Option<u128> {
        let is_for_window = request.get("sec-fetch-dest").is_none_or(|it| it != "empty");
        is_for_window.then(|| self.0.borrow().unwrap_or(0))
    }

    /// The response for one of the server's [own paths](OWN_PATHS).
    pub(crate) fn answer(&self, uri: &Uri) -> Option<Response> {
        let (content_type, body) = match uri.path().strip_prefix(OWN_PATHS)? {
            "reload.js" => ("text/javascript", Body::from(SCRIPT.replace("$STYLE", STYLE))),
            // There is one event, when the version is no longer the one in the query.
            "changes" => {
                let event = next_event(self.0.subscribe(), uri.query()?.parse().unwrap_or(0));
                let events = stream::iter(["retry: 500\n\n"]).chain(stream::once(event));
                ("text/event-stream", Body::from_stream(events.map(Ok::<_, Infallible>)))
            }
            _ => return None,
        };
        let headers = [(header::CONTENT_TYPE, content_type), (header::CACHE_CONTROL, "no-store")];
        Some((headers, body).into_response())
    }

    /// Ends the streams, so that they do not keep the server from stopping.
    pub(crate) fn close(&self) {
        self.0.send_replace(None);
    }
}

async fn next_event(mut version: watch::Receiver<Version>, seen: u128) -> &'static str {
    match timeout(LONGEST_STREAM, version.wait_for(|it| *it != Some(seen))).await {
        Ok(Ok(latest)) if latest.is_some() => "data: reload\n\n",
        _ => "",
    }
}

/// Whether a browser would show the response as a page.
pub(crate) fn is_html(response: &http::Response<Content>) -> bool {
    let headers = response.headers();
    let named = headers.get(header::CONTENT_TYPE).map(|it| it.as_bytes().to_ascii_lowercase());
    named.is_some_and(|it| it.starts_with(b"text/html"))
        && !headers.contains_key(header::CONTENT_DISPOSITION)
}

/// Adds the script that reloads a page and shows its [`Findings`]. It comes first, where no mistake in
/// the markup can swallow it. Only the doctype must come before it.
pub(crate) fn add_script(page: &mut http::Response<Vec<u8>>, version: u128, method: &Method) {
    // The page may be in any charset.
    let in_attribute = |it: char| match it {
        '&' | '"' | '<' | '\u{80}'.. => format!("&#{};", u32::from(it)),
        _ => it.into(),
    };
    let Findings(findings) = page.extensions_mut().remove().unwrap_or_default();
    let script = format!(
        "<script src=\"{OWN_PATHS}reload.js\" data-version={version} data-method={method} data-findings=\"{}\"></script>",
        String::from_iter(findings.chars().map(in_attribute)),
    );
    let at = after_doctype(page.body());
    page.body_mut().splice(at..at, script.into_bytes());
}

/// Where the doctype ends. White space and comments may come before it.
fn after_doctype(html: &[u8]) -> usize {
    let text = html.strip_prefix("\u{feff}".as_bytes()).unwrap_or(html);
    let mut rest = text.trim_ascii_start();
    while let [b'<', b'!' | b'?', ..] = rest {
        let closer: &[u8] = if rest.starts_with(b"<!--") { b"-->" } else { b">" };
        let Some(at) = rest.windows(closer.len()).position(|it| it == closer) else { break };
        let (item, after) = rest.split_at(at + closer.len());
        if item.to_ascii_lowercase().starts_with(b"<!doctype") {
            return html.len() - after.len();
        }
        rest = after.trim_ascii_start();
    }
    html.len() - text.len()
}
