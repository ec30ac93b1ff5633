//! What a page prints at once, beside its output.

use super::{Session, Site};
use crate::error::{Error, ErrorKind, Location, Result};
use crate::escape::{Escape, Escaper, Objection, check_unescaped};
use crate::limits::{Charge, memory};
use crate::value::{Bytes, Text};

/// A stretch of output that is not yet escaped.
pub(crate) enum OutputPiece {
    Text(Text),
    /// A whole file, which has replaced the page.
    Binary(Bytes),
    /// Bytes that are no text, among what else the page has printed.
    Printed(Bytes),
}

impl OutputPiece {
    /// What may be read as a head. Bytes that are data have none.
    pub(crate) fn start(&self) -> Text {
        match self {
            Self::Text(text) => text.clone(),
            Self::Binary(bytes) | Self::Printed(bytes) if bytes.is_data() => Text::new(),
            Self::Binary(bytes) | Self::Printed(bytes) => {
                Text::source(bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()))
            }
        }
    }

    pub(crate) fn without_first(self, count: usize) -> Self {
        match self {
            _ if count == 0 => self,
            Self::Text(text) => Self::Text(text.slice(count..text.len())),
            Self::Binary(bytes) | Self::Printed(bytes) => {
                Self::Binary(Bytes::new(bytes[count..].to_vec(), false))
            }
        }
    }

    /// Data that a browser would take for HTML is escaped even when it is held as bytes. So is
    /// printed data in any type that has escapes, since it may stand inside a string.
    pub(crate) fn for_escape(self, escape: Escape) -> Result<Self> {
        match self {
            Self::Binary(bytes)
                if bytes.is_data() && matches!(escape, Escape::Html | Escape::Xml) =>
            {
                escapable(&bytes).map(Self::Text)
            }
            Self::Printed(bytes) if bytes.is_data() && escape != Escape::None => {
                escapable(&bytes).map(Self::Text)
            }
            piece => Ok(piece),
        }
    }
}

/// Bytes that are no text would be garbled by escaping, and would not be safe without it.
fn escapable(bytes: &Bytes) -> Result<Text> {
    if str::from_utf8(bytes).is_ok() {
        return bytes.to_text();
    }
    let message = "these bytes are data that is not UTF-8, and so cannot be a part of this page";
    Err(Error::with_kind(ErrorKind::UnsafeData, message).with_hint(
        "give their type, as in <set-header Content-Type image/png>, or turn escaping off",
    ))
}

/// What a page has printed, while that is kept back from the host.
#[derive(Default)]
pub(crate) struct HeldOutput {
    pieces: Vec<OutputPiece>,
    charge: Charge,
}

impl HeldOutput {
    pub(crate) fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    pub(crate) fn take(&mut self) -> Vec<OutputPiece> {
        std::mem::take(self).pieces
    }

    fn push(&mut self, piece: OutputPiece) -> Result<()> {
        match (self.pieces.last_mut(), piece) {
            (Some(OutputPiece::Text(last)), OutputPiece::Text(text)) => last.push(&text),
            (None, OutputPiece::Text(text)) if text.is_empty() => Ok(()),
            (_, piece) => {
                self.pieces.push(piece);
                self.charge.set(self.pieces.capacity() * size_of::<OutputPiece>());
                memory::check(0)
            }
        }
    }
}

impl Session {
    /// Escapes `text`. `locate` finds the call that wrote a byte of it, for an error or a warning.
    pub(crate) fn escape_with(
        &mut self,
        escaper: &mut Escaper,
        text: &Text,
        locate: impl Fn(usize) -> Option<Location>,
    ) -> Result<String> {
        let located = |it: Objection| it.error.at(locate(it.at));
        let written = escaper.write(text).map_err(located)?;
        escaper.warnings(text).try_for_each(|warning| self.warn(located(warning)))?;
        Ok(written)
    }

    /// Prints for the call at `site`.
    pub(crate) fn print(&mut self, piece: OutputPiece, site: &Site) -> Result<()> {
        self.note_variation();
        if let Some(held) = &mut self.held {
            return held.push(piece);
        }
        self.has_printed |= !matches!(&piece, OutputPiece::Text(text) if text.is_empty());
        Ok(match piece.for_escape(self.escape)? {
            OutputPiece::Text(text) if self.escape != Escape::None => {
                let new = || Box::new(Escaper::new(self.escape, false));
                let mut printer = self.printer.take().unwrap_or_else(new);
                let written = self.escape_with(&mut printer, &text, |_| site.location());
                self.printer = Some(printer);
                self.host().process().print(written?.as_bytes())
            }
            OutputPiece::Text(text) => {
                check_unescaped(&text).map_err(|it| it.error)?;
                self.host().process().print(text.as_bytes())
            }
            OutputPiece::Binary(bytes) | OutputPiece::Printed(bytes) => {
                self.host().process().print(&bytes)
            }
        }?)
    }

    /// Whatever of the bytes is text is printed as text, so that data is escaped.
    pub(crate) fn print_bytes(&mut self, bytes: &Bytes, site: &Site) -> Result<()> {
        if str::from_utf8(bytes).is_ok() {
            self.print(OutputPiece::Text(bytes.to_text()?), site)
        } else {
            self.print(OutputPiece::Printed(bytes.clone()), site)
        }
    }
}
