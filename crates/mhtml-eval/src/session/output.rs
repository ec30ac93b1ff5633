//! What a render gives in the end.

use super::Session;
use super::sink::Sink;
use crate::escape::Writer;
use crate::ledger::{self, Charge};
use crate::{Bytes, Escape, Result, Text};

/// The output of a page: text, unless the page replaced it with the bytes of a binary variable.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Output(Body);

#[derive(Debug, Clone, PartialEq, Eq)]
enum Body {
    Text(String),
    Binary(Vec<u8>),
}

impl Output {
    /// The text, unless the output is binary.
    pub fn as_str(&self) -> Option<&str> {
        match &self.0 {
            Body::Text(text) => Some(text),
            Body::Binary(_) => None,
        }
    }

    /// The bytes. Text is UTF-8.
    pub fn into_bytes(self) -> Vec<u8> {
        match self.0 {
            Body::Text(text) => text.into_bytes(),
            Body::Binary(bytes) => bytes,
        }
    }

    /// The text. Binary output is read as UTF-8, with U+FFFD for what is not.
    pub fn into_string(self) -> String {
        match self.0 {
            Body::Text(text) => text,
            Body::Binary(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
        }
    }

    fn followed_by(self, rest: Self) -> Result<Self> {
        let (mut bytes, rest) = (self.into_bytes(), rest.into_bytes());
        ledger::check(bytes.len() + rest.len())?;
        bytes.extend(rest);
        Ok(Self(Body::Binary(bytes)))
    }
}

/// A stretch of output that is not yet escaped.
pub(crate) enum Piece {
    Text(Text),
    Binary(Bytes),
}

impl Piece {
    /// What may be read as a head. Bytes that are data have none.
    fn start(&self) -> Text {
        match self {
            Self::Text(text) => text.clone(),
            Self::Binary(bytes) if bytes.is_data() => Text::new(),
            Self::Binary(bytes) => {
                Text::source(bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()))
            }
        }
    }

    fn without_first(self, count: usize) -> Self {
        match self {
            _ if count == 0 => self,
            Self::Text(text) => Self::Text(text.slice(count..text.len())),
            Self::Binary(bytes) => Self::Binary(Bytes::new(bytes[count..].to_vec(), false)),
        }
    }

    /// Data that a browser would take for HTML is escaped even when it is held as bytes.
    fn for_escape(self, escape: Escape) -> Result<Self> {
        match self {
            Self::Binary(bytes) if bytes.is_data() && escape == Escape::Html => {
                bytes.to_text().map(Self::Text)
            }
            piece => Ok(piece),
        }
    }
}

/// What a page has printed, while that is kept back from the host.
#[derive(Default)]
pub(crate) struct Held {
    pieces: Vec<Piece>,
    charge: Charge,
}

impl Held {
    fn push(&mut self, piece: Piece) -> Result<()> {
        match (self.pieces.last_mut(), piece) {
            (Some(Piece::Text(last)), Piece::Text(text)) => last.push(&text),
            (None, Piece::Text(text)) if text.is_empty() => Ok(()),
            (_, piece) => {
                self.pieces.push(piece);
                self.charge.set(self.pieces.capacity() * size_of::<Piece>());
                ledger::check(0)
            }
        }
    }
}

impl Session {
    /// Keeps what the page prints from the host. If it prints anything, that is its output, in
    /// place of the ordinary one.
    pub fn hold_prints(&mut self) {
        self.held.get_or_insert_default();
    }

    pub(super) fn take_output(
        &mut self,
        read_head: impl FnOnce(&Text) -> Result<(usize, Escape)>,
    ) -> Result<Output> {
        let (mut out, binary) = (std::mem::take(&mut self.out), self.binary.take());
        let mut printed =
            self.held.as_mut().map(std::mem::take).unwrap_or_default().pieces.into_iter();
        let first = match printed.next().or(binary.map(Piece::Binary)) {
            Some(piece) => {
                out = Sink::default();
                piece
            }
            None => Piece::Text(out.take_text()?),
        };
        let (head, escape) = read_head(&first.start())?;
        let escape = if escape == Escape::None { escape } else { self.escape };
        let mut writer =
            if printed.len() == 0 { Writer::for_one_piece() } else { Writer::default() };
        let mut write = |piece: Piece| match piece.for_escape(escape)? {
            Piece::Binary(bytes) => Ok(Body::Binary(bytes.to_vec())),
            Piece::Text(text) if escape == Escape::None => Ok(Body::Text(text.into_string())),
            Piece::Text(text) => (writer.write(&text).map(Body::Text))
                .map_err(|stopped| stopped.error.at(out.writer_of(head + stopped.at))),
        };
        match first.without_first(head) {
            Piece::Text(text) if printed.len() == 0 && !text.has_data() => {
                Ok(Output(Body::Text(text.into_string())))
            }
            first => printed.try_fold(Output(write(first)?), |output, piece| {
                output.followed_by(Output(write(piece)?))
            }),
        }
    }

    pub(crate) fn print(&mut self, piece: Piece) -> Result<()> {
        if let Some(held) = &mut self.held {
            return held.push(piece);
        }
        Ok(match piece.for_escape(self.escape)? {
            Piece::Text(text) if self.escape == Escape::Html => {
                self.host.print(self.printer.write(&text).map_err(|it| it.error)?.as_bytes())
            }
            Piece::Text(text) => self.host.print(text.as_bytes()),
            Piece::Binary(bytes) => self.host.print(&bytes),
        }?)
    }
}
