//! Takes a request to a worker, and its answer to the client.

use std::net::SocketAddr;
use std::sync::Arc;

use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::header::{self, HeaderValue};
use axum::http::{self, Method, StatusCode};
use axum::response::Response;
use tokio::sync::oneshot;
use tower_http::services::ServeFile;

use super::{App, body};
use crate::dev::{self, Reloader};
use crate::site::{Answer, StaticFile, Visit, notice};

/// One client's connection.
pub(super) struct Connection {
    pub(super) app: Arc<App>,
    pub(super) client: SocketAddr,
    pub(super) server: SocketAddr,
}

pub(super) async fn handle(
    State(connection): State<Arc<Connection>>,
    request: Request,
) -> Response {
    let Connection { app, client, server } = &*connection;
    let reloader = app.site.reloader.as_ref();
    if let Some(reloader) = reloader.filter(|_| request.uri().path() == dev::CHANGES) {
        return reloader.changes(request.uri().query().unwrap_or_default());
    }
    // Taken before any file is read, so that a change in between is not missed.
    let script = reloader.filter(|_| dev::is_for_window(request.headers())).map(Reloader::script);

    let (head, body) = request.into_parts();
    let body = body::read(&head, body, &app.site.options).await;
    let (is_head, refusal) = (head.method == Method::HEAD, body.as_ref().err().copied());
    let request = http::Request::from_parts(head, body.unwrap_or_default());
    match ask(app, Visit { request, refusal, client: *client, server: *server }).await {
        Answer::Page(page) => send_page(page, script, is_head, refusal.is_some()),
        // Boxed, so that every other request is spared the size of this future.
        Answer::File(file) => Box::pin(send_file(*file, reloader.is_some())).await,
    }
}

async fn ask(app: &App, visit: Visit) -> Answer {
    let (site, (reply, answer)) = (app.site.clone(), oneshot::channel());
    app.pool.run(move |configuration| {
        // The client may have gone while its request waited, and may still go.
        if !reply.is_closed() {
            site.answer(configuration, &visit, |answer| drop(reply.send(answer)));
        }
    });
    answer.await.unwrap_or_else(|_| Answer::Page(notice(StatusCode::INTERNAL_SERVER_ERROR)))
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
    match page.body().len() {
        length if is_head => page.headers_mut().insert(header::CONTENT_LENGTH, length.into()),
        _ => page.headers_mut().remove(header::CONTENT_LENGTH),
    };
    if is_last {
        page.headers_mut().insert(header::CONNECTION, HeaderValue::from_static("close"));
    }
    page.map(Body::from)
}

async fn send_file(file: StaticFile, is_dev: bool) -> Response {
    let mut service = ServeFile::new(file.path).ignore_multi_range_requests(true);
    let Ok(mut response) = service.try_call(file.request).await else {
        return notice(StatusCode::NOT_FOUND).map(Body::from);
    };
    if response.status().is_success() {
        response.headers_mut().insert(header::CONTENT_TYPE, file.content_type);
    }
    if is_dev {
        response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-cache"));
    }
    response.map(Body::new)
}
