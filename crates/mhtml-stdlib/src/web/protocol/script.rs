//! The output of a CGI script: its head, as a web server reads it, and its body.

use http::StatusCode;
use http::header::{self, HeaderName, HeaderValue};
use mhtml_eval::{Call, Error, Result, Session, Text};

use super::{caching, charset, response};
use crate::web::head::Head;

/// A script that has run.
pub(super) struct FinishedScript {
    pub(super) head: Head,
    /// The head as the page printed it, whose order and spelling are kept.
    printed: Text,
    /// Whether the server passes the output on unread, so that it needs a status line.
    is_unparsed: bool,
}

impl FinishedScript {
    /// There is none unless the session answers a request.
    pub(super) fn of(session: &mut Session) -> Result<Option<Self>> {
        let mut script = None;
        session.act(|call| {
            let name = call.get(var!("env::script_name")).into_text()?;
            let is_unparsed = name.rsplit('/').next().is_some_and(|it| it.starts_with("nph-"));
            script = Head::take(call).map(|head| Self { head, printed: Text::new(), is_unparsed });
            Ok(())
        })?;
        Ok(script)
    }

    /// Finishes the session, and gives all that is left to print.
    pub(super) fn finish(mut self, session: &mut Session, usual: &str) -> Result<Vec<u8>> {
        let is_head_sent = session.has_printed();
        if is_head_sent && !self.head.is_empty() {
            return Err(Error::new("the page has set a header, but has also printed ahead of it")
                .with_hint("make the body the page's output, without `mhc::print` or a stream"));
        }
        self.head.is_complete |= is_head_sent;
        let (output, printed) = response::finish(session, &mut self.head)?;
        self.printed = printed;
        let mut body = Vec::new();
        session.act(|call| {
            if !is_head_sent {
                self.add_defaults(call, output.as_bytes())?;
            }
            body = charset::encode(output, &mut self.head, charset::named(usual)?)?;
            response::correct_framing(call, &mut self.head, body.len())
        })?;
        Ok([self.written().into_bytes(), body].concat())
    }

    fn add_defaults(&mut self, call: &mut Call<'_>, body: &[u8]) -> Result<()> {
        let head = &mut self.head;
        caching::add_header(call, head)?;
        self.is_unparsed |= self.printed.starts_with("HTTP/")
            && call.lookup(var!("mhtml::unparsed-headers")).is_some();
        let redirects = head.headers.contains_key(header::LOCATION);
        // With no status, a server follows a `Location` that stands alone, and ignores any other.
        if redirects && (head.headers.len() > 1 || self.printed.is_empty() || self.is_unparsed) {
            head.status.get_or_insert(StatusCode::FOUND);
        }
        let needs_type = match body {
            _ if head.is_empty() => may_pass_for_head(body),
            [] => !redirects && head.status.is_none(),
            _ => true,
        };
        if needs_type {
            head.headers
                .entry(header::CONTENT_TYPE)
                .or_insert(HeaderValue::from_static("text/html"));
        }
        Ok(())
    }

    /// The head with the empty line after it, or nothing if there is none.
    pub(super) fn written(&self) -> String {
        if self.head.is_empty() {
            return String::new();
        }
        let status = self.head.status.or(self.is_unparsed.then_some(StatusCode::OK));
        let start = if self.is_unparsed { "HTTP/1.0" } else { "Status:" };
        let status = status.map(|it| {
            format!("{start} {} {}", it.as_str(), it.canonical_reason().unwrap_or("Unknown"))
        });
        let mut headers = Vec::from_iter(self.head.headers.iter().map(|(name, value)| {
            let (place, name) = self.as_printed(name).unwrap_or((usize::MAX, name.as_str()));
            (place, format!("{name}: {}", String::from_utf8_lossy(value.as_bytes())))
        }));
        headers.sort_by_key(|(place, _)| *place);
        let end = if self.printed.ends_with("\r\n") { "\r\n" } else { "\n" };
        let lines = status.into_iter().chain(headers.into_iter().map(|(_, line)| line));
        lines.chain([String::new()]).map(|line| line + end).collect()
    }

    /// On which line the page has first printed a header of this name, and how it spelled that.
    fn as_printed(&self, name: &HeaderName) -> Option<(usize, &str)> {
        let names = self.printed.lines().map(|line| line.split(':').next().unwrap_or_default());
        names.enumerate().find(|(_, it)| name == it)
    }
}

/// Whether a web server would read the first line of `body` as a header, if nothing stood before it.
fn may_pass_for_head(body: &[u8]) -> bool {
    let mut first_line = body.iter().take_while(|&&byte| byte != b'\n');
    body.starts_with(b"HTTP/") || first_line.any(|&byte| byte == b':')
}
