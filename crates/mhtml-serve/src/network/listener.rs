//! Accepts connections.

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
use mhtml_site::cannot;
use rustix::process::{Resource, getrlimit};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, oneshot};
use tokio::time::{sleep, timeout};

use super::handler::{self, App, Client};
use super::socket::Socket;

/// The pause before looking again for something that gives no notice.
const PAUSE: Duration = Duration::from_millis(20);

/// The bytes that a request's line and headers may take.
const LARGEST_HEAD: usize = 64 << 10;

/// The most connections that are open at once. Further ones wait to be accepted.
const MOST_CONNECTIONS: u64 = 10_000;

/// What a connection may buffer of its request, besides what is counted as its body.
const LARGEST_BUFFER: usize = 2 * LARGEST_HEAD;

/// A client may take so many times the usual patience to read on. Its system takes a response in
/// bursts, and the slower the client reads, the longer the pauses are.
const READING_PATIENCE: u32 = 3;

pub(crate) fn adopt(listener: std::net::TcpListener) -> io::Result<TcpListener> {
    listener.set_nonblocking(true)?;
    // Listening again lengthens the queue, which is too short for a burst of connections.
    let socket = std::net::TcpStream::from(std::os::fd::OwnedFd::from(listener));
    tokio::net::TcpSocket::from_std_stream(socket).listen(4096)
}

/// Answers until `stop` is dropped, and then gives the requests that are running a time to finish.
pub(crate) async fn serve(app: Arc<App>, listener: TcpListener, mut stop: oneshot::Receiver<()>) {
    let seats = Arc::new(Semaphore::new(most_connections()));
    let seat = async || seats.clone().acquire_owned().await.map_err(io::Error::other);
    let accept = async || Ok((seat().await?, listener.accept().await?));
    let (connections, mut is_failing) = (GracefulShutdown::new(), false);
    while let Either::Right((accepted, _)) = select(&mut stop, pin!(accept())).await {
        let spawned: io::Result<()> = accepted
            .and_then(|(seat, (stream, client))| spawn(&app, stream, client, seat, &connections));
        // A client that has gone already concerns nobody. Anything else lasts, and is told once.
        let failure = spawned.err().filter(|error| !is_hang_up(error));
        if let Some(error) = &failure {
            if !is_failing {
                (app.worker.settings.on_error)("server", &cannot("accept a connection", error));
            }
            sleep(PAUSE).await;
        }
        is_failing = failure.is_some();
    }
    drop(listener);
    if let Some(reloader) = &app.worker.reloader {
        reloader.close();
    }
    let finish = async {
        connections.shutdown().await;
        while !(app.reserve.is_idle() && app.pool.is_idle()) {
            sleep(PAUSE).await;
        }
    };
    // The last page has to be made, and then to be sent.
    let settings = &app.worker.settings;
    let grace = settings.limits.time_limit().unwrap_or_default().saturating_add(settings.patience);
    if timeout(grace, finish).await.is_err() {
        let cause = format!("some are still running {} s after the stop", grace.as_secs_f64());
        (app.worker.settings.on_error)("server", &cannot("finish every request", cause));
    }
}

/// Half of the process's file descriptors are left for the files that requests open.
fn most_connections() -> usize {
    let descriptors = getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
    (descriptors / 2).clamp(1, MOST_CONNECTIONS) as usize
}

fn is_hang_up(error: &io::Error) -> bool {
    use io::ErrorKind::{ConnectionAborted, ConnectionReset, NotConnected};
    matches!(error.kind(), ConnectionAborted | ConnectionReset | NotConnected)
}

fn spawn(
    app: &Arc<App>,
    stream: TcpStream,
    client: SocketAddr,
    seat: OwnedSemaphorePermit,
    connections: &GracefulShutdown,
) -> io::Result<()> {
    let (patience, server) = (app.worker.settings.patience, stream.local_addr()?);
    let socket = Socket::new(stream, patience.saturating_mul(READING_PATIENCE))?;
    let connection =
        Client { app: app.clone(), ends: [client, server], peer: socket.peer(), _seat: seat };
    let service = TowerToHyperService::new(handler::handle.with_state(Arc::new(connection)));
    let serving = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(patience)
        .max_header_size(LARGEST_HEAD)
        .max_buf_size(LARGEST_BUFFER)
        .title_case_headers(true)
        .half_close(true)
        .serve_connection(TokioIo::new(socket), service);
    // A connection that fails concerns only its client.
    tokio::spawn(connections.watch(serving));
    Ok(())
}
