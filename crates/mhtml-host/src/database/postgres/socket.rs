//! A socket that is waited for by the thread that uses it.
//!
//! A render is not asynchronous, and may be called from any runtime or from none. So it polls the
//! client's futures itself, and sleeps on this socket while they cannot go on.

use std::io::{self, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::os::unix::net::UnixStream;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::task::{Context, Poll, Wake, Waker};
use std::thread;
use std::time::{Duration, Instant};

use mhtml_eval::{Result, Watch};
use rustix::event::{PollFd, PollFlags};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio_postgres::tls::{ChannelBinding, TlsStream};

use super::address::{PostgresAddress, PostgresHost};

/// The longest wait between two looks at the time limit.
const INTERVAL: Duration = Duration::from_millis(20);

/// A server on this machine needs the core that a render leaves. So a wait for it that has only just
/// begun is no reason to start another render.
const BRIEF: Duration = Duration::from_micros(150);

const SILENT: &str = "it does not answer";

/// Clones share it.
#[derive(Clone)]
pub(super) struct PostgresSocket(Arc<Shared>);

struct Shared {
    socket: socket2::Socket,
    address: Arc<PostgresAddress>,
    is_local: bool,
    is_woken: AtomicBool,
    /// Whether the last read took all there was, so that another would find nothing.
    is_drained: AtomicBool,
    waits_to_write: AtomicBool,
    has_large_buffers: AtomicBool,
}

impl PostgresSocket {
    /// Nothing can end the search for a host's name, so another thread waits for that.
    pub(super) fn connect(
        address: &Arc<PostgresAddress>,
        host: &PostgresHost,
        patience: Duration,
        watch: &Watch,
    ) -> Result<Self> {
        let ((sender, receiver), (copy, host)) = (mpsc::channel(), (address.clone(), host.clone()));
        let connect = move || drop(sender.send(connect(&copy, &host, patience)));
        thread::Builder::new().spawn(connect).map_err(|cause| address.down(cause))?;
        let socket = loop {
            match receiver.recv_timeout(INTERVAL) {
                Ok(socket) => break socket.map_err(|cause| address.down(cause))?,
                Err(RecvTimeoutError::Timeout) => watch.check()?,
                Err(lost) => return Err(address.down(lost)),
            }
        };
        let (is_woken, is_drained, waits_to_write, has_large_buffers) = Default::default();
        let peer = socket.peer_addr().ok().and_then(|it| it.as_socket());
        let (address, is_local) = (address.clone(), peer.is_none_or(|it| it.ip().is_loopback()));
        let shared = Shared {
            socket,
            address,
            is_local,
            is_woken,
            is_drained,
            waits_to_write,
            has_large_buffers,
        };
        Ok(Self(shared.into()))
    }

    /// Runs a future that waits for nothing but this socket.
    pub(super) fn block_on<T>(
        &self,
        future: impl Future<Output = Result<T>>,
        patience: Duration,
        watch: &Watch,
    ) -> Result<T> {
        let (mut future, waker, start) =
            (pin!(future), Waker::from(self.0.clone()), Instant::now());
        loop {
            if let Poll::Ready(outcome) = future.as_mut().poll(&mut Context::from_waker(&waker)) {
                return outcome;
            }
            watch.check()?;
            if start.elapsed() > patience {
                return Err(self.0.address.down(SILENT));
            }
            if !self.0.is_woken.swap(false, Relaxed) {
                let mut events = PollFlags::IN;
                events.set(PollFlags::OUT, self.0.waits_to_write.swap(false, Relaxed));
                let poll = || self.poll(events, INTERVAL);
                let is_brief = self.0.is_local && start.elapsed() < BRIEF;
                let polled = if is_brief { poll() } else { watch.wait(poll) };
                polled.map_err(|cause| self.0.address.down(cause))?;
                self.0.is_drained.store(false, Relaxed);
            }
        }
    }

    pub(super) fn is_quiet(&self) -> bool {
        matches!(self.poll(PollFlags::IN, Duration::ZERO), Ok(false))
    }

    fn poll(&self, events: PollFlags, patience: Duration) -> io::Result<bool> {
        crate::standard::poll(&mut [PollFd::new(&self.0.socket, events)], patience)
    }

    /// The client's buffers never shrink, so a connection that has had a long message is not kept.
    pub(super) fn note_large_buffers(&self) {
        self.0.has_large_buffers.store(true, Relaxed);
    }

    pub(super) fn has_large_buffers(&self) -> bool {
        self.0.has_large_buffers.load(Relaxed)
    }
}

fn connect(
    address: &PostgresAddress,
    host: &PostgresHost,
    patience: Duration,
) -> io::Result<socket2::Socket> {
    let socket = match host.socket() {
        Some(path) => socket2::Socket::from(UnixStream::connect(path)?),
        None => {
            let mut stream = Err(io::Error::other("the host has no address"));
            for place in (&*host.name, host.port).to_socket_addrs()? {
                stream = stream.or_else(|_| TcpStream::connect_timeout(&place, patience));
            }
            let socket = socket2::Socket::from(stream?);
            socket.set_tcp_nodelay(true)?;
            address.keepalive.as_ref().map_or(Ok(()), |it| socket.set_tcp_keepalive(it))?;
            socket
        }
    };
    socket.set_nonblocking(true).map(|()| socket)
}

impl Wake for Shared {
    fn wake(self: Arc<Self>) {
        self.is_woken.store(true, Relaxed);
    }
}

fn unless_blocked<T>(result: io::Result<T>) -> Poll<io::Result<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::WouldBlock => Poll::Pending,
        result => Poll::Ready(result),
    }
}

impl AsyncRead for PostgresSocket {
    fn poll_read(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        if self.0.is_drained.load(Relaxed) {
            return Poll::Pending;
        }
        let count = (&self.0.socket).read(buffer.initialize_unfilled());
        let read = unless_blocked(count.map(|count| buffer.advance(count)));
        self.0.is_drained.store(buffer.remaining() > 0, Relaxed);
        read
    }
}

impl AsyncWrite for PostgresSocket {
    fn poll_write(
        self: Pin<&mut Self>,
        _: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let written = unless_blocked((&self.0.socket).write(bytes));
        self.0.waits_to_write.store(written.is_pending(), Relaxed);
        written
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}

impl TlsStream for PostgresSocket {
    fn channel_binding(&self) -> ChannelBinding {
        ChannelBinding::none()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_silent_connection_is_probed_unless_the_url_says_otherwise() {
        let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        let seconds = ["", "keepalives_idle=7", "keepalives=0"].map(|parameters| {
            let url = format!("//{}?{parameters}", listener.local_addr().unwrap());
            let address = PostgresAddress::parse(&url, |_| None).unwrap();
            let socket = connect(&address, &address.hosts[0], address.patience).unwrap();
            socket.keepalive().unwrap().then(|| socket.tcp_keepalive_time().unwrap().as_secs())
        });
        assert_eq!(seconds, [Some(30), Some(7), None]);
    }
}
