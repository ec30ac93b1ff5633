//! Takes a request to a worker, and its answer to the client.

use std::fs;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::body::Bytes;
use axum::extract::{Request, State};
use axum::http::header::{self, HeaderValue};
use axum::http::{self, Method, StatusCode};
use axum::response::Response;
use mhtml_eval::{Cancel, Error, ErrorKind, Result};
use mhtml_site::{Body as Content, unreadable};
use tokio::sync::{OwnedSemaphorePermit, oneshot};
use tokio::time::timeout;

use super::access::LoggedRequest;
use super::socket::Peer;
use super::{body, file};
use crate::budget::BodyBudget;
use crate::dev;
use crate::notice::notice;
use crate::pool::WorkerPool;
use crate::worker::{Incoming, Reply, Worker, status_of};

/// How often a request that has no answer yet looks whether its client has left. It does not look at
/// once, since some clients close their end after the request, and still read the answer.
const LOOK_EVERY: Duration = Duration::from_secs(1);

/// What all connections share.
pub(crate) struct App {
    pub(crate) worker: Arc<Worker>,
    pub(crate) pool: WorkerPool,
    /// Answers for files while `pool` is full. It evaluates no page.
    pub(crate) reserve: WorkerPool,
    pub(crate) requests: BodyBudget,
    pub(crate) responses: BodyBudget,
}

/// One client's connection.
pub(super) struct Client {
    pub(super) app: Arc<App>,
    /// Its address, and that of the server.
    pub(super) ends: [SocketAddr; 2],
    pub(super) peer: Peer,
    /// Its place among the connections that may be open.
    pub(super) _seat: OwnedSemaphorePermit,
}

pub(super) async fn handle(State(connection): State<Arc<Client>>, request: Request) -> Response {
    let log = connection.app.worker.settings.access_log.as_ref();
    let log = log.filter(|_| !request.uri().path().starts_with(dev::OWN_PATHS));
    let access = log.map(|log| (log, LoggedRequest::of(&request, connection.ends[0])));
    let response = respond(&connection, request).await;
    if let Some((log, access)) = access {
        log(&access.line(&response));
    }
    response
}

async fn respond(Client { app, ends, peer, .. }: &Client, request: Request) -> Response {
    let reloader = app.worker.reloader.as_ref();
    if let Some(response) = reloader.and_then(|it| it.answer(request.uri())) {
        return response;
    }
    // Taken before any file is read, so that a change in between is not missed.
    let version = reloader.and_then(|it| it.version_for(request.headers()));

    let (head, body) = request.into_parts();
    let body = body::read(&head, body, &app.requests, &app.worker.settings).await;
    let (refusal, abandoned) = (body.as_ref().err().copied(), Cancel::default());
    let request = http::Request::from_parts(head, body.unwrap_or_else(|_| app.requests.empty()));
    let incoming =
        Arc::new(Incoming { request, refusal, ends: *ends, arrival: Instant::now(), abandoned });
    let mut asking = pin!(ask(app, &incoming));
    let reply = loop {
        match timeout(LOOK_EVERY, &mut asking).await {
            Ok(reply) => break reply,
            Err(_) if peer.has_left() => incoming.abandoned.cancel(),
            Err(_) => {}
        }
    };
    send(app, &incoming, reply, version).await.unwrap_or_else(|error| {
        app.worker.report(&incoming, &error);
        let status = status_of(&error);
        Content::Notice.into_html(status).map(|_| notice(status).into())
    })
}

/// HTML is told of the site's `version`, if there is one.
async fn send(
    app: &App,
    incoming: &Incoming,
    reply: Reply,
    version: Option<u128>,
) -> Result<Response> {
    let (version, (head, content)) = (version.filter(|_| dev::is_html(&reply)), reply.into_parts());
    let bytes = match content {
        Content::Page(bytes) => bytes,
        Content::Notice if version.is_some() && head.status == 404 => dev::not_found(),
        Content::Notice => notice(head.status),
        // It must be at hand to be given the script that reloads it.
        Content::File(path, _) if version.is_some() => {
            fs::read(&path).map_err(|it| unreadable(&path, it))?
        }
        Content::File(path, size) => {
            // Boxed, so that every other request is spared the size of this future.
            let sent = Box::pin(file::send((&path, size), &incoming.request, head.headers)).await;
            return sent.map_err(|cause| unreadable(&path, cause));
        }
    };
    let (mut page, method) = (http::Response::from_parts(head, bytes), incoming.request.method());
    version.into_iter().for_each(|it| dev::add_script(&mut page, it, method));
    complete(&mut page, method == Method::HEAD, incoming.refusal.is_some());
    let (head, bytes) = page.into_parts();
    let full = "cannot send the page: too many others have yet to be read";
    let held =
        app.responses.hold(bytes).ok_or_else(|| Error::with_kind(ErrorKind::Unavailable, full))?;
    Ok(Response::from_parts(head, Bytes::from_owner(held).into()))
}

async fn ask(app: &App, incoming: &Arc<Incoming>) -> Reply {
    let ask_pool = |pool: &WorkerPool, only_files: bool| {
        let (worker, incoming, (reply, answer)) =
            (app.worker.clone(), incoming.clone(), oneshot::channel());
        pool.run(move |waiting| {
            // The server may have been dropped while the request waited.
            if !reply.is_closed() && (!only_files || worker.is_for_file(&incoming)) {
                worker.answer(&incoming, waiting, |answer| drop(reply.send(answer)));
            }
        });
        answer
    };
    let may_be_file = !incoming.request.uri().path().contains(".mhtml");
    if may_be_file
        && app.pool.is_full()
        && let Ok(answer) = ask_pool(&app.reserve, true).await
    {
        return answer;
    }
    let answer = ask_pool(&app.pool, false).await;
    answer.unwrap_or_else(|_| Content::Notice.into_html(StatusCode::INTERNAL_SERVER_ERROR))
}

/// Adds what depends on the request and its connection.
fn complete(page: &mut http::Response<Vec<u8>>, is_head: bool, is_last: bool) {
    // For any other method `hyper` counts the body, and knows which statuses have none.
    let has_body = !matches!(page.status(), StatusCode::NO_CONTENT | StatusCode::NOT_MODIFIED);
    let length = (is_head && has_body).then(|| page.body().len().into());
    page.headers_mut().remove(header::CONTENT_LENGTH);
    page.headers_mut().extend(length.map(|it: HeaderValue| (header::CONTENT_LENGTH, it)));
    if is_last {
        page.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
    }
    if is_head {
        *page.body_mut() = Vec::new();
    }
}
