//! Takes a request to a worker, and its answer to the client.

use std::net::SocketAddr;
use std::sync::Arc;

use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::header::{self, HeaderValue};
use axum::http::{self, Method, StatusCode};
use axum::response::Response;
use tokio::sync::{OwnedSemaphorePermit, oneshot};

use super::access::Access;
use super::{App, body, file};
use crate::dev::{self, Reloader};
use crate::server::unreadable;
use crate::site::{Answer, StaticFile, Visit, notice, status_of};

/// One client's connection.
pub(super) struct Connection {
    pub(super) app: Arc<App>,
    pub(super) client: SocketAddr,
    pub(super) server: SocketAddr,
    /// Its place among the connections that may be open.
    pub(super) _seat: OwnedSemaphorePermit,
}

pub(super) async fn handle(
    State(connection): State<Arc<Connection>>,
    request: Request,
) -> Response {
    let log = connection.app.site.options.access_log.as_ref();
    let log = log.filter(|_| request.uri().path() != dev::CHANGES);
    let access = log.map(|log| (log, Access::of(&request, connection.client)));
    let response = respond(&connection, request).await;
    if let Some((log, access)) = access {
        log(&access.line(&response));
    }
    response
}

async fn respond(
    Connection { app, client, server, .. }: &Connection,
    request: Request,
) -> Response {
    let reloader = app.site.reloader.as_ref();
    if let Some(reloader) = reloader.filter(|_| request.uri().path() == dev::CHANGES) {
        return reloader.changes(request.uri().query().unwrap_or_default());
    }
    // Taken before any file is read, so that a change in between is not missed.
    let script = reloader.filter(|_| dev::is_for_window(request.headers())).map(Reloader::script);

    let (head, body) = request.into_parts();
    let body = body::read(&head, body, &app.bodies, &app.site.options).await;
    let (is_head, refusal) = (head.method == Method::HEAD, body.as_ref().err().copied());
    let request = http::Request::from_parts(head, body.unwrap_or_else(|_| app.bodies.empty()));
    match ask(app, Visit { request, refusal, client: *client, server: *server }).await {
        Answer::Page(page) => send_page(page, script, is_head, refusal.is_some()),
        // Boxed, so that every other request is spared the size of this future.
        Answer::File(file) => Box::pin(send_file(app, *file)).await,
    }
}

async fn ask(app: &App, mut visit: Visit) -> Answer {
    let failed = |_| Answer::Page(notice(StatusCode::INTERNAL_SERVER_ERROR));
    if !visit.request.uri().path().contains(".mhtml") && app.pool.is_full() {
        let (site, (reply, answer)) = (app.site.clone(), oneshot::channel());
        app.reserve.run(move || match site.is_for_page(&visit) {
            true => drop(reply.send(Err(visit))),
            false => site.answer(&visit, |answer| drop(reply.send(Ok(answer)))),
        });
        match answer.await {
            Ok(Err(unanswered)) => visit = unanswered,
            Ok(Ok(answer)) => return answer,
            Err(lost) => return failed(lost),
        }
    }
    let (site, (reply, answer)) = (app.site.clone(), oneshot::channel());
    app.pool.run(move || {
        // The client may have gone while its request waited, and may still go.
        if !reply.is_closed() {
            site.answer(&visit, |answer| drop(reply.send(answer)));
        }
    });
    answer.await.unwrap_or_else(failed)
}

fn send_page(
    mut page: http::Response<Vec<u8>>,
    script: Option<String>,
    is_head: bool,
    is_last: bool,
) -> Response {
    if let Some(script) = script {
        dev::add_script(&mut page, &script);
    }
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
    page.map(Body::from)
}

async fn send_file(app: &App, mut file: StaticFile) -> Response {
    let method = file.request.method().clone();
    file::send(&mut file, app.site.options.dev).await.unwrap_or_else(|cause| {
        let error = unreadable(&file.path, cause);
        (app.site.options.on_error)(&format!("{method} {}", file.url_path), &error);
        notice(status_of(&error)).map(Body::from)
    })
}
