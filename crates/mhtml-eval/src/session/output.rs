//! What a render gives in the end.

use super::Session;
use super::spool::Spool;
use crate::escape::{Objection, Writer};
use crate::ledger::{self, Charge};
use crate::tree::Site;
use crate::{Bytes, Escape, Location, Result, Text};

/// The output of a page: text, unless the page replaced it with the bytes of a binary variable.
#[derive(Debug)]
pub struct Output(Body);

#[derive(Debug)]
enum Body {
    Text(String),
    /// Long text, and the rest of it.
    Spooled(Spool, String),
    Binary(Vec<u8>),
}

impl Output {
    /// Whether it is text, rather than the bytes of a binary variable.
    pub fn is_text(&self) -> bool {
        !matches!(self.0, Body::Binary(_))
    }

    /// The bytes in order, without a copy. A piece may end inside a character.
    pub fn pieces(&self) -> impl Iterator<Item = &[u8]> {
        let (spool, rest) = match &self.0 {
            Body::Text(text) => (None, text.as_bytes()),
            Body::Spooled(spool, rest) => (Some(spool), rest.as_bytes()),
            Body::Binary(bytes) => (None, &bytes[..]),
        };
        spool.into_iter().flat_map(|spool| spool.pieces(0..spool.len())).chain([rest])
    }

    /// The bytes. Text is UTF-8.
    pub fn into_bytes(self) -> Vec<u8> {
        match self.0 {
            Body::Binary(bytes) => bytes,
            _ => self.into_string().into_bytes(),
        }
    }

    /// The text. Binary output is read as UTF-8, with U+FFFD for what is not.
    pub fn into_string(self) -> String {
        match self.0 {
            Body::Text(text) => text,
            Body::Spooled(spool, rest) => spool.into_string(rest.len()) + &rest,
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
            Self::Binary(bytes)
                if bytes.is_data() && matches!(escape, Escape::Html | Escape::Xml) =>
            {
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

    /// Takes the output. It is joined into one text if there is a head to read.
    pub(super) fn take_output(
        &mut self,
        read_head: Option<impl FnOnce(&Text) -> Result<(usize, Escape)>>,
    ) -> Result<Output> {
        let (mut out, binary) = (self.out.take(), self.binary.take());
        let mut printed =
            self.held.as_mut().map(std::mem::take).unwrap_or_default().pieces.into_iter();
        let first = match printed.next().or(binary.map(Piece::Binary)) {
            Some(piece) => {
                out.clear();
                piece
            }
            None if read_head.is_none()
                && let Some((spool, rest)) = out.take_spooled() =>
            {
                return Ok(Output(Body::Spooled(spool.released(), rest)));
            }
            None => Piece::Text(out.take_text()?),
        };
        let (is_declared, page) = (read_head.is_some(), self.files.last_page.clone());
        let (head, escape) = read_head.map_or(Ok((0, self.escape)), |read| read(&first.start()))?;
        let escape = if self.escape == Escape::None { Escape::None } else { escape };
        let writer = Writer::new(escape, is_declared);
        let mut writer = if printed.len() == 0 { writer.for_one_piece() } else { writer };
        let mut write = |piece: Piece| match piece.for_escape(escape)? {
            Piece::Binary(bytes) => Ok(Body::Binary(bytes.to_vec())),
            Piece::Text(text) if escape == Escape::None => Ok(Body::Text(text.into_string())),
            Piece::Text(text) => self
                .escape_with(&mut writer, &text, |at| out.writer_of(head + at).or(page.clone()))
                .map(Body::Text),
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

    /// Escapes `text`. `locate` finds the call that wrote a byte of it, for an error or a warning.
    pub(crate) fn escape_with(
        &mut self,
        writer: &mut Writer,
        text: &Text,
        locate: impl Fn(usize) -> Option<Location>,
    ) -> Result<String> {
        let located = |it: Objection| it.error.at(locate(it.at));
        let written = writer.write(text).map_err(located)?;
        writer.warnings(text).try_for_each(|warning| self.warn(located(warning)))?;
        Ok(written)
    }

    /// Prints for the call at `site`.
    pub(crate) fn print(&mut self, piece: Piece, site: &Site) -> Result<()> {
        if let Some(held) = &mut self.held {
            return held.push(piece);
        }
        Ok(match piece.for_escape(self.escape)? {
            Piece::Text(text) if self.escape != Escape::None => {
                let mut printer = std::mem::take(&mut self.printer);
                let written = self.escape_with(&mut printer, &text, |_| site.location());
                self.printer = printer;
                self.host.print(written?.as_bytes())
            }
            Piece::Text(text) => self.host.print(text.as_bytes()),
            Piece::Binary(bytes) => self.host.print(&bytes),
        }?)
    }
}
