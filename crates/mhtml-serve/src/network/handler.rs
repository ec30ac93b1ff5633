//! Takes a request to a worker, and its answer to the client.

use std::net::SocketAddr;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::body::{Body, Bytes};
use axum::extract::{Request, State};
use axum::http::header::{self, HeaderValue};
use axum::http::{self, Method, StatusCode};
use axum::response::Response;
use mhtml_eval::{Cancel, Error};
use mhtml_site::{Body as Content, cannot, unreadable};
use tokio::sync::{OwnedSemaphorePermit, oneshot};
use tokio::time::timeout;

use super::access::Access;
use super::socket::Peer;
use super::{body, file};
use crate::budget::BodyBudget;
use crate::dev;
use crate::notice::notice;
use crate::pool::Pool;
use crate::worker::{Incoming, Worker, status_of};

/// How often a request that has no answer yet looks whether its client has left. It does not look at
/// once, since some clients close their end after the request, and still read the answer.
const LOOK_EVERY: Duration = Duration::from_secs(1);

/// What all connections share.
pub(crate) struct App {
    pub(crate) worker: Arc<Worker>,
    pub(crate) pool: Pool,
    /// Answers for files while `pool` is full. It evaluates no page.
    pub(crate) reserve: Pool,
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
    let access = log.map(|log| (log, Access::of(&request, connection.ends[0])));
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
    let reply = attend(pin!(ask(app, &incoming)), peer, &incoming.abandoned).await;
    let failed = |error: Error, status| {
        app.worker.report(&incoming, &error);
        notice(status).map(Body::from)
    };

    let (is_html, (mut head, content)) =
        (version.is_some() && dev::is_html(&reply), reply.into_parts());
    let bytes = match content {
        Content::Page(bytes) => Ok(bytes),
        Content::Notice => {
            let explains = version.is_some() && head.status == StatusCode::NOT_FOUND;
            let (own, bytes) =
                if explains { dev::not_found() } else { notice(head.status) }.into_parts();
            own.headers
                .iter()
                .for_each(|(name, value)| _ = head.headers.entry(name).or_insert(value.clone()));
            Ok(bytes)
        }
        // It must be at hand to be given the script that reloads it.
        Content::File(path) if is_html => {
            std::fs::read(&path).map_err(|cause| unreadable(&path, cause))
        }
        // Boxed, so that every other request is spared the size of this future.
        Content::File(path) => {
            match Box::pin(file::send(&path, &incoming.request, head.headers.clone())).await {
                Ok(response) => return response,
                Err(cause) => Err(unreadable(&path, cause)),
            }
        }
    };
    let mut page = match bytes {
        Ok(bytes) => http::Response::from_parts(head, bytes),
        Err(error) => return failed(error.clone(), status_of(&error)),
    };
    let method = incoming.request.method();
    version.filter(|_| is_html).into_iter().for_each(|it| dev::add_script(&mut page, it, method));
    complete(&mut page, method == Method::HEAD, refusal.is_some());
    let (head, bytes) = page.into_parts();
    match app.responses.hold(bytes) {
        Some(held) => Response::from_parts(head, Bytes::from_owner(held).into()),
        None => failed(
            cannot("send the page", "too many others have yet to be read"),
            StatusCode::SERVICE_UNAVAILABLE,
        ),
    }
}

/// Waits for the answer, and tells the worker if the client leaves meanwhile.
async fn attend<T>(
    mut answer: Pin<&mut impl Future<Output = T>>,
    peer: &Peer,
    abandoned: &Cancel,
) -> T {
    loop {
        match timeout(LOOK_EVERY, &mut answer).await {
            Ok(answer) => return answer,
            Err(_) if peer.has_left() => abandoned.cancel(),
            Err(_) => {}
        }
    }
}

async fn ask(app: &App, incoming: &Arc<Incoming>) -> http::Response<Content> {
    let ask_pool = |pool: &Pool, only_files: bool| {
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
    ask_pool(&app.pool, false)
        .await
        .unwrap_or_else(|_| Content::notice(StatusCode::INTERNAL_SERVER_ERROR))
}

/// Adds what depends on the request and its connection.
fn complete(page: &mut http::Response<Vec<u8>>, is_head: bool, is_last: bool) {
    // For any other method `hyper` counts the body, and knows which statuses have none.
    let has_body = !matches!(page.status(), StatusCode::NO_CONTENT | StatusCode::NOT_MODIFIED);
    match page.body().len() {
        length if is_head && has_body => {
            page.headers_mut().insert(header::CONTENT_LENGTH, length.into())
        }
        _ => page.headers_mut().remove(header::CONTENT_LENGTH),
    };
    if is_last {
        page.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
    }
    if is_head {
        *page.body_mut() = Vec::new();
    }
}
