//! Reads a request's body, within bounds of size and time.

use std::time::Duration;

use axum::body::{Body, BodyDataStream, HttpBody};
use axum::http::request::Parts;
use axum::http::{Method, StatusCode, header};
use futures_util::StreamExt;
use tokio::time::{Instant, timeout, timeout_at};

use crate::Server;

/// The time that each byte earns. A client that sends under a kilobyte a second runs out.
const TIME_PER_BYTE: Duration = Duration::from_millis(1);

/// The body, or the status with which the request is refused.
pub(super) async fn read(
    head: &Parts,
    body: Body,
    options: &Server,
) -> Result<Vec<u8>, StatusCode> {
    let is_too_large = body.size_hint().lower() > options.max_body as u64;
    let mut chunks = body.into_data_stream();
    let refusal = match head.method {
        Method::GET | Method::HEAD | Method::POST if is_too_large => StatusCode::PAYLOAD_TOO_LARGE,
        Method::GET | Method::HEAD | Method::POST if chunks.is_end_stream() => {
            return Ok(Vec::new());
        }
        Method::GET | Method::HEAD | Method::POST => match collect(&mut chunks, options).await {
            Err(StatusCode::PAYLOAD_TOO_LARGE) => StatusCode::PAYLOAD_TOO_LARGE,
            outcome => return outcome,
        },
        _ => StatusCode::NOT_IMPLEMENTED,
    };
    // Closing on a client that is still sending would make it lose the answer. One that waits to be
    // asked for its body must not be asked.
    if !head.headers.contains_key(header::EXPECT) {
        let discard = async move { while let Some(Ok(_)) = chunks.next().await {} };
        tokio::spawn(timeout(options.patience, discard));
    }
    Err(refusal)
}

async fn collect(chunks: &mut BodyDataStream, options: &Server) -> Result<Vec<u8>, StatusCode> {
    let (mut body, mut deadline) = (Vec::new(), Instant::now() + options.patience);
    loop {
        let next = timeout_at(deadline, chunks.next()).await;
        let Some(chunk) = next.or(Err(StatusCode::REQUEST_TIMEOUT))? else { return Ok(body) };
        let chunk = chunk.or(Err(StatusCode::BAD_REQUEST))?;
        if body.len() + chunk.len() > options.max_body {
            return Err(StatusCode::PAYLOAD_TOO_LARGE);
        }
        body.extend_from_slice(&chunk);
        let earned = TIME_PER_BYTE.saturating_mul(chunk.len().try_into().unwrap_or(u32::MAX));
        deadline = (deadline + earned).min(Instant::now() + options.patience);
    }
}
