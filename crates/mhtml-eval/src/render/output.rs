//! What a render gives in the end.

use crate::error::Result;
use crate::escape::{Escape, Escaper, check_unescaped};
use crate::limits::memory;
use crate::output::{Manuscript, OutputWriter};
use crate::run::{HeldOutput, OutputPiece, Session};
use crate::value::{Kind, Text, is_space};

/// The output of a page: text, unless the page replaced it with the bytes of a binary variable.
#[derive(Debug)]
pub struct Output(OutputBody);

#[derive(Debug)]
enum OutputBody {
    Text(String),
    Binary(Vec<u8>),
}

impl Output {
    /// Whether it is text, rather than the bytes of a binary variable.
    pub fn is_text(&self) -> bool {
        !matches!(self.0, OutputBody::Binary(_))
    }

    /// The bytes, without a copy. Text is UTF-8.
    pub fn as_bytes(&self) -> &[u8] {
        match &self.0 {
            OutputBody::Text(text) => text.as_bytes(),
            OutputBody::Binary(bytes) => bytes,
        }
    }

    /// The bytes. Text is UTF-8.
    pub fn into_bytes(self) -> Vec<u8> {
        match self.0 {
            OutputBody::Binary(bytes) => bytes,
            _ => self.into_string().into_bytes(),
        }
    }

    /// The text. Binary output is read as UTF-8, with U+FFFD for what is not.
    pub fn into_string(self) -> String {
        match self.0 {
            OutputBody::Text(text) => text,
            OutputBody::Binary(bytes) => String::from_utf8_lossy(&bytes).into_owned(),
        }
    }

    fn followed_by(self, rest: Self) -> Result<Self> {
        let (mut bytes, rest) = (self.into_bytes(), rest.into_bytes());
        memory::check(bytes.len() + rest.len())?;
        bytes.extend(rest);
        Ok(Self(OutputBody::Binary(bytes)))
    }
}

impl Session {
    /// Keeps what the page prints from the host. If it prints anything, that is its output, in
    /// place of the ordinary one.
    pub fn hold_prints(&mut self) {
        self.held.get_or_insert_default();
    }

    /// Whether the page has printed to the host, and so ahead of its output.
    pub fn has_printed(&self) -> bool {
        self.has_printed
    }

    /// Lets the sections have their last word, then takes the output and escapes its data.
    pub fn finish(&mut self) -> Result<Output> {
        self.attempt(|session| session.finish_metered(false, None::<fn(&Text) -> _>))
    }

    /// As [`finish`](Self::finish), for output that may start with a head, such as HTTP headers.
    /// `read_head` sees the output unescaped. It gives the length of the head, which is left out,
    /// and the way to escape the rest. That has no effect if the session escapes nothing.
    ///
    /// # Panics
    /// If that length is not a character boundary of the text.
    pub fn finish_after_head(
        &mut self,
        read_head: impl FnOnce(&Text) -> Result<(usize, Escape)>,
    ) -> Result<Output> {
        self.attempt(|session| session.finish_metered(false, Some(read_head)))
    }

    /// As [`finish_after_head`](Self::finish_after_head), for output that is HTML unless it has a
    /// head. `read_head` is not called if the output starts with white space or a `<`, which is
    /// much faster for a page with data.
    pub fn finish_html_after_head(
        &mut self,
        read_head: impl FnOnce(&Text) -> Result<(usize, Escape)>,
    ) -> Result<Output> {
        self.attempt(|session| session.finish_metered(true, Some(read_head)))
    }

    pub(super) fn finish_metered(
        &mut self,
        is_html: bool,
        read_head: Option<impl FnOnce(&Text) -> Result<(usize, Escape)>>,
    ) -> Result<Output> {
        for at in 0..self.engine.sections().len() {
            if let Some(hook) = self.engine.sections()[at].on_finish {
                self.act_metered(hook)?;
            }
        }
        self.ended = false;
        let mut page = self.take_draft().into_page();
        let mut pieces = self.held.as_mut().map(HeldOutput::take).unwrap_or_default();
        let binary = self.binary.take().filter(|_| pieces.is_empty());
        pieces.extend(binary.map(OutputPiece::Binary));
        let is_markup = page.text.as_str().starts_with(|it| it == '<' || is_space(it));
        let has_no_head = read_head.is_none() || (is_html && is_markup);
        if pieces.is_empty() && has_no_head && !page.is_rewritten() && self.escape == Escape::Html {
            return self.escape_tail(page, read_head.is_some());
        } else if pieces.is_empty() {
            pieces.push(OutputPiece::Text(page.take_text()?));
        } else {
            page = OutputWriter::new(false).into_page();
        }
        self.escape_pieces(pieces, &page, read_head)
    }

    /// Escapes what is left to escape of a page of HTML.
    fn escape_tail(&mut self, mut page: Manuscript, is_declared: bool) -> Result<Output> {
        let (mut text, tail, context) = page.take_parts()?;
        if tail.has_data() {
            let (start, last_page) = (text.as_str().len(), self.files.start_of_last_page());
            let locate = |at| page.writer_of(start + at).or(last_page.clone());
            let escaped = self.escape_with(
                &mut context.escaper(is_declared)?.for_one_piece(),
                &tail,
                locate,
            )?;
            if start == 0 {
                return Ok(Output(OutputBody::Text(escaped)));
            }
            text.push(Kind::Source, &escaped).map_err(|error| error.at(last_page))?;
        }
        Ok(Output(OutputBody::Text(text.into_string())))
    }

    /// Escapes and joins `pieces`, less any head. `page` knows which call wrote what.
    fn escape_pieces(
        &mut self,
        mut pieces: Vec<OutputPiece>,
        page: &Manuscript,
        read_head: Option<impl FnOnce(&Text) -> Result<(usize, Escape)>>,
    ) -> Result<Output> {
        let (is_declared, last_page) = (read_head.is_some(), self.files.start_of_last_page());
        let first = pieces.remove(0);
        let (head, escape) = read_head.map_or(Ok((0, self.escape)), |read| read(&first.start()))?;
        let escape = if self.escape == Escape::None { Escape::None } else { escape };
        let escaper = Escaper::new(escape, is_declared);
        let mut escaper = if pieces.is_empty() { escaper.for_one_piece() } else { escaper };
        let locate = |at| page.writer_of(head + at).or(last_page.clone());
        let mut write = |piece: OutputPiece| match piece
            .for_escape(escape)
            .map_err(|it| it.at(last_page.clone()))?
        {
            OutputPiece::Binary(bytes) | OutputPiece::Printed(bytes) => {
                Ok(OutputBody::Binary(bytes.to_vec()))
            }
            OutputPiece::Text(text) if escape == Escape::None => match check_unescaped(&text) {
                Ok(()) => Ok(OutputBody::Text(text.into_string())),
                Err(it) => Err(it.error.at(locate(it.at))),
            },
            OutputPiece::Text(text) => {
                self.escape_with(&mut escaper, &text, locate).map(OutputBody::Text)
            }
        };
        match first.without_first(head) {
            OutputPiece::Text(text) if pieces.is_empty() && !text.has_data() => {
                Ok(Output(OutputBody::Text(text.into_string())))
            }
            first => pieces.into_iter().try_fold(Output(write(first)?), |output, piece| {
                output.followed_by(Output(write(piece)?))
            }),
        }
    }
}
