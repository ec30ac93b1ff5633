//! The stream under the client, which changes what the client has no setting for.
//!
//! - Rows are asked for as text. The client asks for binary, which each type has its own form of.
//! - A type that is not built in is reported as `unknown`. The client would look it up with a named
//!   statement, which a pooler does not keep.
//! - Only a command that changes rows reports a count.
//! - A message must fit in the memory limit before the client makes room for it.

use std::convert::Infallible;
use std::future::{Ready, ready};
use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use bytes::{Buf, BytesMut};
use futures_util::TryFutureExt;
use mhtml_eval::{Charge, Error, Result, Watch};
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio_postgres::tls::{ChannelBinding, TlsConnect, TlsStream};
use tokio_postgres::types::Type;

use super::address::{PostgresAddress, PostgresHost};
use super::socket::PostgresSocket;
use super::tls::{self, Stream};

/// A message starts with its tag, and four bytes of length that count themselves.
const HEADER: usize = 5;

/// How much is read at a time.
const PIECE: usize = 16 << 10;

/// A message of more bytes leaves buffers that are not worth keeping.
const LARGE: usize = 2 << 20;

pub(super) struct Filter {
    stream: Stream,
    socket: PostgresSocket,
    output: BytesMut,
    piece: Box<[u8]>,
    input: BytesMut,
    /// How much of the input is checked. It may reach into what has yet to arrive.
    checked: usize,
}

impl Filter {
    pub(super) fn open(
        address: &Arc<PostgresAddress>,
        host: &PostgresHost,
        patience: Duration,
        watch: &Watch,
    ) -> Result<(PostgresSocket, Self)> {
        let socket = PostgresSocket::connect(address, host, patience, watch)?;
        let securing = tls::secure(socket.clone(), address, host).map_err(|it| address.down(it));
        let stream = socket.block_on(securing, patience, watch)?;
        let ((output, input, checked), piece) = (Default::default(), [0; PIECE].into());
        Ok((socket.clone(), Self { stream, socket, output, piece, input, checked }))
    }

    /// Reads more input, and says whether there is any.
    fn poll_input(&mut self, context: &mut Context<'_>) -> Poll<io::Result<bool>> {
        let mut piece = ReadBuf::new(&mut self.piece);
        ready!(Pin::new(&mut self.stream).poll_read(context, &mut piece))?;
        self.input.extend_from_slice(piece.filled());
        Poll::Ready(Ok(!piece.filled().is_empty()))
    }

    fn check_input(&mut self) -> Result<()> {
        while let Some((tag, length)) = self.input.get(self.checked..).and_then(header) {
            if length > PIECE {
                Charge::of::<u8>(length)?;
            }
            let body = self.input.get_mut(self.checked + HEADER..self.checked + length);
            match (tag, body) {
                (b'T' | b't' | b'C', None) => break,
                (b'T', Some(columns)) => hide_types_of_columns(columns),
                (b't', Some([_, _, types @ ..])) => {
                    types.as_chunks_mut().0.iter_mut().for_each(hide)
                }
                (b'C', Some(command)) => hide_count(command),
                (b'G' | b'H', _) => {
                    return Err(Error::new(
                        "COPY has no input or output here; use INSERT or SELECT",
                    ));
                }
                _ if length > LARGE => self.socket.note_large_buffers(),
                _ => {}
            }
            self.checked += length;
        }
        Ok(())
    }
}

/// The tag and the whole length of the message that `bytes` start with.
fn header(bytes: &[u8]) -> Option<(u8, usize)> {
    let [tag, length @ ..] = *bytes.first_chunk::<HEADER>()?;
    Some((tag, HEADER.max(1 + u32::from_be_bytes(length) as usize)))
}

/// A `Bind` ends with the format of its rows.
fn ask_for_text(mut messages: &mut [u8]) {
    // The first message of a connection has no tag, and comes alone.
    while let Some((tag @ 1.., length)) = header(messages)
        && let Some((message, rest)) = messages.split_at_mut_checked(length)
    {
        if let (b'B', [.., format]) = (tag, message) {
            *format = 0;
        }
        messages = rest;
    }
}

/// After a count, each column has a name, six bytes, its type and eight more.
fn hide_types_of_columns(columns: &mut [u8]) {
    let mut start = 2;
    while let Some(name) = columns.get(start..).and_then(|rest| memchr::memchr(0, rest)) {
        start += name + 1 + 6;
        columns.get_mut(start..).and_then(<[u8]>::first_chunk_mut).into_iter().for_each(hide);
        start += 4 + 8;
    }
}

fn hide(oid: &mut [u8; 4]) {
    if Type::from_oid(u32::from_be_bytes(*oid)).is_none() {
        *oid = Type::UNKNOWN.oid().to_be_bytes();
    }
}

/// Makes `SELECT 12` into `SELECT 00`.
fn hide_count(command: &mut [u8]) {
    if !["INSERT", "UPDATE", "DELETE", "MERGE"].iter().any(|it| command.starts_with(it.as_bytes()))
    {
        command.iter_mut().filter(|it| it.is_ascii_digit()).for_each(|digit| *digit = b'0');
    }
}

impl AsyncRead for Filter {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        while self.checked.min(self.input.len()) == 0 && ready!(self.poll_input(context))? {
            self.check_input().map_err(io::Error::other)?;
        }
        let count = self.checked.min(self.input.len()).min(buffer.remaining());
        buffer.put_slice(&self.input[..count]);
        self.input.advance(count);
        self.checked -= count;
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Filter {
    /// It takes all that it is given, and so is always given whole messages.
    fn poll_write(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
        messages: &[u8],
    ) -> Poll<io::Result<usize>> {
        if messages.len() > LARGE {
            self.socket.note_large_buffers();
        }
        let start = self.output.len();
        self.output.extend_from_slice(messages);
        ask_for_text(&mut self.output[start..]);
        Poll::Ready(Ok(messages.len()))
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        let Self { stream, output, .. } = self.get_mut();
        while !output.is_empty() {
            let count = ready!(Pin::new(&mut *stream).poll_write(context, output))?;
            output.advance(count);
        }
        Pin::new(stream).poll_flush(context)
    }

    /// Waits for the server to hang up. A pooler drops a cancellation whose sender has left.
    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.as_mut().poll_flush(context))?;
        self.poll_input(context).map_ok(drop)
    }
}

impl TlsStream for Filter {
    fn channel_binding(&self) -> ChannelBinding {
        self.stream.channel_binding()
    }
}

/// Stands where the client would start TLS. That lies under the filter, and has been started.
pub(super) struct Opened;

impl TlsConnect<Filter> for Opened {
    type Stream = Filter;
    type Error = Infallible;
    type Future = Ready<Result<Filter, Infallible>>;

    fn connect(self, filter: Filter) -> Self::Future {
        ready(Ok(filter))
    }
}
