//! The lines of the access log.

use std::net::SocketAddr;
use std::time::Instant;

use axum::body::HttpBody;
use axum::extract::Request;
use axum::http::{Method, header};
use axum::response::Response;
use jiff::Timestamp;

/// A request that has yet to be answered.
pub(super) struct LoggedRequest {
    start: String,
    is_head: bool,
    arrival: Instant,
}

impl LoggedRequest {
    /// The query is left out, since it may hold what a visitor would not have in a log.
    pub(super) fn of(request: &Request, client: SocketAddr) -> Self {
        let (client, time) = (client.ip().to_canonical(), Timestamp::now());
        let (method, path) = (request.method(), request.uri().path().as_bytes().escape_ascii());
        let (time, version) = (time.strftime("%d/%b/%Y:%H:%M:%S +0000"), request.version());
        let start = format!("{client} - - [{time}] \"{method} {path} {version:?}\"");
        Self { start, is_head: method == Method::HEAD, arrival: Instant::now() }
    }

    /// The Common Log Format, and then the seconds that the answer took to make.
    pub(super) fn line(self, response: &Response) -> String {
        let announced =
            || response.headers().get(header::CONTENT_LENGTH)?.to_str().ok()?.parse().ok();
        let size = response.body().size_hint().exact().or_else(announced).filter(|_| !self.is_head);
        let (status, seconds) = (response.status().as_u16(), self.arrival.elapsed().as_secs_f64());
        format!("{} {status} {} {seconds:.3}", self.start, size.unwrap_or(0))
    }
}
