//! Reads a request's body, within bounds of size and time.

use std::time::Duration;

use axum::body::{Body, BodyDataStream, HttpBody};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use futures_util::StreamExt;
use tokio::time::{Instant, timeout, timeout_at};

use crate::budget::{BodyBudget, HeldBody};
use crate::settings::ServerSettings;

const METHODS: [&str; 7] = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

/// The time that each byte earns. A client that sends under a kilobyte a second runs out.
const TIME_PER_BYTE: Duration = Duration::from_millis(1);

/// The body, or the status with which the request is refused.
pub(super) async fn read(
    head: &Parts,
    body: Body,
    bodies: &BodyBudget,
    settings: &ServerSettings,
) -> Result<HeldBody, StatusCode> {
    let is_too_large = body.size_hint().lower() > settings.max_body as u64;
    let mut chunks = body.into_data_stream();
    let refusal = if !METHODS.contains(&head.method.as_str()) || head.uri.path() == "*" {
        StatusCode::NOT_IMPLEMENTED
    } else if is_too_large {
        StatusCode::PAYLOAD_TOO_LARGE
    } else if chunks.is_end_stream() {
        return Ok(bodies.empty());
    } else {
        match collect(&mut chunks, bodies.empty(), settings).await {
            Err(it @ (StatusCode::PAYLOAD_TOO_LARGE | StatusCode::SERVICE_UNAVAILABLE)) => it,
            outcome => return outcome,
        }
    };
    // Closing on a client that is still sending would make it lose the answer. One that waits to be
    // asked for its body must not be asked.
    if !head.headers.contains_key(header::EXPECT) || refusal == StatusCode::SERVICE_UNAVAILABLE {
        let discard = async move { while let Some(Ok(_)) = chunks.next().await {} };
        tokio::spawn(timeout(settings.patience, discard));
    }
    Err(refusal)
}

async fn collect(
    chunks: &mut BodyDataStream,
    mut body: HeldBody,
    settings: &ServerSettings,
) -> Result<HeldBody, StatusCode> {
    let mut deadline = Instant::now() + settings.patience;
    loop {
        let next = timeout_at(deadline, chunks.next()).await;
        let Some(chunk) = next.or(Err(StatusCode::REQUEST_TIMEOUT))? else { return Ok(body) };
        let chunk = chunk.or(Err(StatusCode::BAD_REQUEST))?;
        if body.as_ref().len() + chunk.len() > settings.max_body {
            return Err(StatusCode::PAYLOAD_TOO_LARGE);
        }
        if !body.push(&chunk) {
            return Err(StatusCode::SERVICE_UNAVAILABLE);
        }
        let earned = TIME_PER_BYTE.saturating_mul(chunk.len().try_into().unwrap_or(u32::MAX));
        deadline = (deadline + earned).min(Instant::now() + settings.patience);
    }
}
