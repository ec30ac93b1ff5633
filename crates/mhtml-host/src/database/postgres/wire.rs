//! Messages to and from a server. No wait here outlasts the time limit.

use std::fmt::Display;
use std::io::{
    self,
    ErrorKind::{Interrupted, TimedOut, UnexpectedEof, WouldBlock},
    Read, Write,
};
use std::net::{TcpStream, ToSocketAddrs};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use bytes::{Buf, BytesMut};
use mhtml_eval::{Charge, Error, ErrorKind, Result, Watch};
use postgres_protocol::message::backend::{Header, Message};
use postgres_protocol::message::frontend;
use rustix::event::{PollFd, PollFlags};
use rustls::{ClientConnection, Stream};

use super::address::{Address, Security};
use super::tls;

/// The longest wait between two looks at the time limit.
const PATIENCE: Duration = Duration::from_millis(20);

/// How much is read at a time. A buffer that has grown far past this is not kept.
const PIECE: usize = 16 << 10;

trait Duplex: Read + Write {}

impl<T: Read + Write> Duplex for T {}

trait Socket: Duplex + AsFd + Send {}

impl<T: Duplex + AsFd + Send> Socket for T {}

pub(super) struct Wire {
    pub(super) address: Address,
    /// What [`send`](Self::send) will send.
    pub(super) output: BytesMut,
    /// When it was opened, while it is still being set up.
    pub(super) opened: Option<Instant>,
    socket: Box<dyn Socket>,
    tls: Option<ClientConnection>,
    input: BytesMut,
}

impl Wire {
    pub(super) fn open(address: &Address, watch: &Watch) -> Result<Self> {
        let (opened, (output, input)) = (Some(Instant::now()), Default::default());
        let socket = dial(address, watch)?;
        let mut wire = Self { address: address.clone(), output, opened, socket, tls: None, input };
        if address.security != Security::Disable && address.socket().is_none() {
            wire.secure(watch)?;
        }
        Ok(wire)
    }

    fn secure(&mut self, watch: &Watch) -> Result<()> {
        frontend::ssl_request(&mut self.output);
        self.send(watch)?;
        // One byte alone, since what followed it would pass for a part of the secured stream.
        let mut answer = [0];
        self.patiently(watch, |wire| wire.socket.read_exact(&mut answer))?;
        match answer {
            [b'S'] => self.tls = Some(tls::client(&self.address).map_err(|it| self.down(it))?),
            [b'N'] if self.address.security == Security::Prefer => {}
            _ => return Err(self.down("it offers no TLS, which the sslmode asks for")),
        }
        Ok(())
    }

    pub(super) fn send(&mut self, watch: &Watch) -> Result<()> {
        let mut output = std::mem::take(&mut self.output);
        while !output.is_empty() {
            let count = self.patiently(watch, |wire| wire.with_stream(|it| it.write(&output)))?;
            output.advance(count);
        }
        self.patiently(watch, |wire| wire.with_stream(|it| it.flush()))
    }

    pub(super) fn receive(&mut self, watch: &Watch) -> Result<Message> {
        loop {
            // Asked before the parser makes room for the whole message.
            if let Some(header) = Header::parse(&self.input).map_err(|it| self.down(it))? {
                Charge::of::<u8>(header.len().unsigned_abs() as usize)?;
            }
            if let Some(message) = Message::parse(&mut self.input).map_err(|it| self.down(it))? {
                if self.input.is_empty() && self.input.try_reclaim(64 * PIECE) {
                    self.input = BytesMut::new();
                }
                return Ok(message);
            }
            let mut piece = [0; PIECE];
            match self.patiently(watch, |wire| wire.with_stream(|it| it.read(&mut piece)))? {
                0 => return Err(self.down(CLOSED)),
                count => self.input.extend_from_slice(&piece[..count]),
            }
        }
    }

    /// Whether the server has been silent since its last answer. It speaks first only to say goodbye.
    pub(super) fn is_quiet(&self) -> bool {
        let mut socket = [PollFd::new(&self.socket, PollFlags::IN)];
        self.input.is_empty()
            && crate::standard::poll(&mut socket, Duration::ZERO).is_ok()
            && socket[0].revents().is_empty()
    }

    pub(super) fn down(&self, cause: impl Display) -> Error {
        down(&self.address, cause)
    }

    fn with_stream<T>(&mut self, action: impl FnOnce(&mut dyn Duplex) -> T) -> T {
        match &mut self.tls {
            Some(tls) => action(&mut Stream::new(tls, &mut self.socket)),
            None => action(&mut self.socket),
        }
    }

    fn patiently<T>(
        &mut self,
        watch: &Watch,
        mut attempt: impl FnMut(&mut Self) -> io::Result<T>,
    ) -> Result<T> {
        loop {
            watch.check()?;
            match attempt(self) {
                Err(error) if matches!(error.kind(), WouldBlock | TimedOut | Interrupted) => {}
                Err(error) if error.kind() == UnexpectedEof => return Err(self.down(CLOSED)),
                result => return result.map_err(|cause| self.down(cause)),
            }
            if self.opened.is_some_and(|time| time.elapsed() > self.address.patience) {
                return Err(self.down("it does not answer"));
            }
        }
    }
}

const CLOSED: &str = "it has closed the connection";

fn down(address: &Address, cause: impl Display) -> Error {
    Error::with_kind(ErrorKind::Unavailable, format!("cannot use {address}: {cause}"))
}

/// Nothing can end the search for a host's name, so another thread waits for that.
fn dial(address: &Address, watch: &Watch) -> Result<Box<dyn Socket>> {
    let ((sender, dialled), copy) = (mpsc::channel(), address.clone());
    let dialler = thread::Builder::new().spawn(move || drop(sender.send(socket(&copy))));
    dialler.map_err(|cause| down(address, cause))?;
    loop {
        match dialled.recv_timeout(PATIENCE) {
            Ok(socket) => return socket.map_err(|cause| down(address, cause)),
            Err(RecvTimeoutError::Timeout) => watch.check()?,
            Err(lost) => return Err(down(address, lost)),
        }
    }
}

fn socket(address: &Address) -> io::Result<Box<dyn Socket>> {
    if let Some(path) = address.socket() {
        let socket = UnixStream::connect(path)?;
        socket.set_read_timeout(Some(PATIENCE))?;
        socket.set_write_timeout(Some(PATIENCE))?;
        return Ok(Box::new(socket));
    }
    let mut socket = Err(io::Error::other("the host has no address"));
    for place in (&*address.host, address.port).to_socket_addrs()? {
        socket = socket.or_else(|_| TcpStream::connect_timeout(&place, address.patience));
    }
    let socket = socket?;
    socket.set_nodelay(true)?;
    socket.set_read_timeout(Some(PATIENCE))?;
    socket.set_write_timeout(Some(PATIENCE))?;
    Ok(Box::new(socket))
}
