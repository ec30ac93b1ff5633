//! Tells open pages that the site has changed.
//!
//! Each page carries the site's *version* from when it was made, and asks to hear when that is no
//! longer the latest. So a change is not missed while the page loads, or the server restarts.

use std::convert::Infallible;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, SystemTime};
use std::{io, thread};

use axum::body::Body;
use axum::http::{self, HeaderMap, header};
use axum::response::{IntoResponse, Response};
use futures_util::{StreamExt, stream};
use mhtml_host::{Journal, Watcher};
use tokio::sync::watch;
use tokio::time::timeout;

/// Where pages ask. No file can be here, since the name is private.
pub(crate) const CHANGES: &str = "/.mhtml/changes";

const SCRIPT: &str = include_str!("reload.js");

/// A stream ends after this long and the page asks again, so that none outlives its page for long.
const LONGEST_STREAM: Duration = Duration::from_secs(30);

/// The site's version, which is none once the server is stopping.
type Version = Option<u128>;

pub(crate) struct Reloader {
    version: Arc<watch::Sender<Version>>,
}

impl Reloader {
    /// Watches `root`, the `others`, and what `journal` says that pages read, until it is dropped.
    pub(crate) fn watch<'a>(
        root: &Path,
        others: impl Iterator<Item = &'a Path>,
        journal: &Journal,
    ) -> io::Result<Self> {
        let mut watcher = Watcher::new(root, journal)?;
        others.for_each(|path| watcher.add(path));
        let start = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let version = Arc::new(watch::Sender::new(Some(start.as_nanos())));
        let shared = Arc::downgrade(&version);
        thread::Builder::new().name("watcher".into()).spawn(move || {
            while let Some(version) = shared.upgrade() {
                if watcher.poll() {
                    version.send_modify(|version| *version = version.map(|it| it + 1));
                }
            }
        })?;
        Ok(Self { version })
    }

    /// The element that reloads a page which is made now.
    pub(crate) fn script(&self) -> String {
        let address = format!("{CHANGES}?{}", self.version.borrow().unwrap_or(0));
        format!("<script>{}</script>\n", SCRIPT.replace("$CHANGES", &address))
    }

    /// A stream of server-sent events, which has one when the version is no longer `seen`.
    pub(crate) fn changes(&self, seen: &str) -> Response {
        let event = next_event(self.version.subscribe(), seen.parse().unwrap_or(0));
        let events = stream::iter(["retry: 500\n\n"]).chain(stream::once(event));
        let headers =
            [(header::CONTENT_TYPE, "text/event-stream"), (header::CACHE_CONTROL, "no-store")];
        (headers, Body::from_stream(events.map(Ok::<_, Infallible>))).into_response()
    }

    /// Ends the streams, so that they do not keep the server from stopping.
    pub(crate) fn close(&self) {
        self.version.send_replace(None);
    }
}

async fn next_event(mut version: watch::Receiver<Version>, seen: u128) -> &'static str {
    match timeout(LONGEST_STREAM, version.wait_for(|it| *it != Some(seen))).await {
        Ok(Ok(latest)) if latest.is_some() => "data: reload\n\n",
        _ => "",
    }
}

/// Whether a request is for something to show, rather than for a script to use.
pub(crate) fn is_for_window(request: &HeaderMap) -> bool {
    request.get("sec-fetch-dest").is_none_or(|destination| destination != "empty")
}

/// Adds `script` to the end of a response that is HTML. A browser moves it into the body.
pub(crate) fn add_script(response: &mut http::Response<Vec<u8>>, script: &str) {
    let headers = response.headers();
    let content_type =
        headers.get(header::CONTENT_TYPE).map(|it| it.as_bytes().to_ascii_lowercase());
    let is_html = content_type.is_some_and(|it| it.starts_with(b"text/html"));
    if is_html && !headers.contains_key(header::CONTENT_DISPOSITION) {
        response.body_mut().extend_from_slice(script.as_bytes());
    }
}
