//! Connections: all that runs on the network threads.

mod body;
mod handler;
mod patient;

use std::io;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::handler::Handler;
use futures_util::future::{Either, select};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::server::graceful::GracefulShutdown;
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::oneshot;
use tokio::time::sleep;

use self::handler::Connection;
use self::patient::Patient;
use crate::pool::Pool;
use crate::site::{Configuration, Site};

/// The pause before looking again for something that gives no notice.
const PAUSE: Duration = Duration::from_millis(20);

/// The bytes that a request's line and headers may take.
const LARGEST_HEAD: usize = 64 << 10;

/// What all connections share.
pub(crate) struct App {
    pub(crate) site: Arc<Site>,
    pub(crate) pool: Pool<Option<Configuration>>,
}

pub(crate) fn adopt(listener: std::net::TcpListener) -> io::Result<TcpListener> {
    listener.set_nonblocking(true)?;
    // Listening again lengthens the queue, which is too short for a burst of connections.
    let socket = std::net::TcpStream::from(std::os::fd::OwnedFd::from(listener));
    tokio::net::TcpSocket::from_std_stream(socket).listen(4096)
}

/// Answers until `stop` is dropped, and then lets every request finish.
pub(crate) async fn serve(app: Arc<App>, listener: TcpListener, mut stop: oneshot::Receiver<()>) {
    let connections = GracefulShutdown::new();
    while let Either::Right((accepted, _)) = select(&mut stop, pin!(listener.accept())).await {
        // The client has gone already, or there are no descriptors left for now.
        if accepted.and_then(|(stream, client)| spawn(&app, stream, client, &connections)).is_err()
        {
            sleep(PAUSE).await;
        }
    }
    drop(listener);
    if let Some(reloader) = &app.site.reloader {
        reloader.close();
    }
    connections.shutdown().await;
    while !app.pool.is_idle() {
        sleep(PAUSE).await;
    }
}

fn spawn(
    app: &Arc<App>,
    stream: TcpStream,
    client: SocketAddr,
    connections: &GracefulShutdown,
) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let patience = app.site.options.patience;
    let connection = Connection { app: app.clone(), client, server: stream.local_addr()? };
    let service = TowerToHyperService::new(handler::handle.with_state(Arc::new(connection)));
    let serving = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(patience)
        .max_header_size(LARGEST_HEAD)
        .title_case_headers(true)
        .half_close(true)
        .serve_connection(TokioIo::new(Patient::new(stream, patience)), service);
    // A connection that fails concerns only its client.
    tokio::spawn(connections.watch(serving));
    Ok(())
}
