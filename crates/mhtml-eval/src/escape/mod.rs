//! Writes output, escaping data for the place where it lands.
//!
//! Source passes through a tokenizer that follows a browser's, and the attribute or element that
//! it is in passes it on to a reader of URLs or scripts. Data is escaped from the inside out: for
//! that language first, and then for the HTML around it. The commonest states of all this have
//! names, as [`EscapeContext`]s, so that what a literal does to them can be remembered.

mod attribute;
mod charset;
mod comment;
mod context;
mod element;
mod html;
mod namespace;
mod quoting;
mod raw_text;
mod reference;
mod refresh;
mod script;
mod style;
mod template;
mod url;
mod vocabulary;

use std::ops::Range;

pub(crate) use self::context::EscapeContext;
use self::html::{HtmlEvent, Surroundings, Tokenizer};
use self::quoting::{Quoter, Quoting};
use self::reference::Unfinished;
pub(crate) use self::reference::unescaped;
pub use self::url::is_safe_url;
use crate::error::{Error, ErrorKind, Result, excerpt};
use crate::limits::steps;
use crate::value::{Buffer, Checkpoint, Kind, Text, is_digits};

/// The most source that is read between two counts of the work.
const STINT: usize = 64 << 10;

/// No more replaced URLs than this are reported for one piece of output.
const MOST_REPLACED: usize = 10_000;

/// How data is written to the output. It is never evaluated either way.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Escape {
    /// Escaped for its place in HTML, or in XML that starts with a declaration.
    Html,
    /// As it is.
    None,
    /// Escaped for its place in XML.
    Xml,
    /// Escaped for its place in JavaScript or JSON.
    Script,
}

/// An error or a warning, and the byte of the text that it is about.
pub(crate) struct Objection {
    pub(crate) at: usize,
    pub(crate) error: Error,
}

/// Remembers where in the HTML one stream of output stands.
#[derive(Debug, Default)]
pub(crate) struct Escaper {
    html: Tokenizer,
    reference: Unfinished,
    /// Where in the output the latest URL starts, unless some of it has been handed out already.
    url_start: Option<usize>,
    /// Whether the `#` that replaces the latest URL has been handed out.
    url_is_replaced: bool,
    is_last_piece: bool,
    /// Where in the text the data is that a URL could be replaced for, and those that were.
    suspect: Range<usize>,
    replaced: Vec<Range<usize>>,
}

impl Escaper {
    /// `is_declared` says that whoever reads the output is told that it is of this sort.
    pub(crate) fn new(escape: Escape, is_declared: bool) -> Self {
        Self { html: Tokenizer::new(escape, is_declared), ..Self::default() }
    }

    /// Says that the whole of the stream is given at once.
    pub(crate) fn for_one_piece(self) -> Self {
        Self { is_last_piece: true, ..self }
    }

    /// The warnings about `text`, which has just been written.
    pub(crate) fn warnings(&mut self, text: &Text) -> impl Iterator<Item = Objection> {
        self.replaced.drain(..).map(|data| {
            let url = excerpt(&text[data.clone()]);
            let message = format!("the data `{url}` makes a URL unsafe, so `#` is written instead");
            let hint = "put a script in an attribute such as onclick, and write any other scheme in \
                the page; or use <raw> if you trust the data";
            let error = Error::with_kind(ErrorKind::Warning, message).with_hint(hint);
            Objection { at: data.start, error }
        })
    }

    pub(crate) fn write(&mut self, text: &Text) -> Result<String, Objection> {
        let mut out = Buffer::default();
        let at = self.write_to(text, &mut out)?;
        self.hand_out(out).map_err(|error| Objection { at, error })
    }

    /// As `write`, where `out` holds what has not been handed out, and may yet be changed. This gives
    /// the start of the last part.
    pub(crate) fn write_to(&mut self, text: &Text, out: &mut Buffer) -> Result<usize, Objection> {
        out.reserve(text.len()).map_err(|error| Objection { at: 0, error })?;
        let mut parts = text.parts().map(|(kind, part)| (kind, part.len())).peekable();
        let (mut at, mut end) = (0, 0);
        self.suspect = 0..0;
        // A fragment stops inside a tag where a page has edited it, and then goes on.
        let mut is_in_fragment = false;
        while let Some((mut kind, length)) = parts.next() {
            (at, end) = (end, end + length);
            if kind == Kind::Fragment {
                is_in_fragment |= self.html.is_in_text();
                kind = if is_in_fragment { Kind::Raw } else { Kind::Data };
            }
            let is_in_script = kind != Kind::Source && self.html.is_in_script();
            kind = match kind {
                Kind::SourceString if is_in_script => Kind::Data,
                Kind::SourceString => Kind::Source,
                Kind::Collection if is_in_script => Kind::Json,
                Kind::Collection => return Err(misprinted(text, at)),
                _ => kind,
            };
            // Data that touches other data is one string, one number or one name.
            let joins =
                |next: Kind| next.is_unescaped() || (is_in_script && next == Kind::SourceString);
            while let Some((_, more)) = parts.next_if(|next| kind.is_unescaped() && joins(next.0)) {
                (kind, end) = (Kind::Data, end + more);
            }
            if !matches!(kind, Kind::Source | Kind::Raw) && at < end && !self.html.is_in_bad_url() {
                self.suspect = at..end;
            }
            let written = match kind {
                Kind::Source if self.is_last_piece && parts.peek().is_none() => {
                    self.last(&text[at..end], out)
                }
                _ => self.part(kind, &text[at..end], out),
            };
            written.map_err(|error| Objection { at, error })?;
            is_in_fragment &= !self.html.is_in_text();
        }
        Ok(at)
    }

    fn part(&mut self, kind: Kind, text: &str, out: &mut Buffer) -> Result<()> {
        match kind {
            Kind::Raw if text.is_empty() => {
                self.html.keep_place();
                Ok(())
            }
            Kind::Source | Kind::Raw => self.trusted(text, out),
            _ => self.data(kind, text, out),
        }
    }

    fn trusted(&mut self, mut text: &str, out: &mut Buffer) -> Result<()> {
        self.reference.read(text.as_bytes());
        while !text.is_empty() {
            let (length, event) =
                self.html.read(&text.as_bytes()[..text.floor_char_boundary(STINT)]);
            let (read, rest) = text.split_at(length);
            steps::pace(length)?;
            out.push(Kind::Source, read)?;
            match event {
                Some(HtmlEvent::UrlStarts) => self.url_start = Some(out.as_str().len()),
                Some(HtmlEvent::BadUrlEnds) => self.replace_url(out)?,
                Some(HtmlEvent::Insert(filler)) => out.push(Kind::Source, filler)?,
                None => {}
            }
            text = rest;
        }
        Ok(())
    }

    /// Source that no data follows matters only until the markup around the last data has ended.
    fn last(&mut self, mut text: &str, out: &mut Buffer) -> Result<()> {
        while !self.html.is_in_text() && !text.is_empty() {
            let (markup, rest) = text.split_at(text.find('>').map_or(text.len(), |at| at + 1));
            self.trusted(markup, out)?;
            text = rest;
        }
        out.push(Kind::Source, text)
    }

    fn data(&mut self, kind: Kind, text: &str, out: &mut Buffer) -> Result<()> {
        if self.reference == Unfinished::Ampersand && self.html.decodes_references() {
            self.trusted("amp;", out)?;
        }
        let in_reference = self.reference != Unfinished::No && self.html.decodes_references();
        if in_reference && text.is_empty() {
            return Ok(());
        }
        if self.html.start_value(text) {
            self.url_start = Some(out.as_str().len());
        }
        self.reference = Unfinished::No;
        let start = out.as_str().len();
        let mut quoter = Quoter::new(out, self.html.is_xml());
        quoter.hides_first = in_reference || self.html.may_close_template();
        match self.html.surroundings() {
            Surroundings::Text => quoter.quoting(Quoting::of_text(kind)).put(text),
            Surroundings::Comment(comment) => comment.write(kind, text, quoter),
            Surroundings::RawText(element) => element.write(kind, text, quoter),
            Surroundings::Value(value) => value.write(kind, text, quoter),
            Surroundings::Name(place) => {
                return digits_only(text, place).and_then(|()| self.trusted(text, out));
            }
        }?;
        self.html.follow_template(&out.as_str().as_bytes()[start..]);
        Ok(())
    }

    fn replace_url(&mut self, out: &mut Buffer) -> Result<()> {
        let Some(start) = self.url_start else {
            let message = "data makes a URL unsafe, and its start has been printed already";
            return Err(Error::with_kind(ErrorKind::UnsafeData, message)
                .with_hint("print the whole value of the attribute at once"));
        };
        out.truncate(Checkpoint::at(start));
        if std::mem::take(&mut self.url_is_replaced) {
            return Ok(());
        }
        if self.replaced.len() < MOST_REPLACED {
            self.replaced.push(self.suspect.clone());
        }
        out.push(Kind::Source, "#")
    }

    /// Ends one piece of the stream, which may stop in the middle of a URL.
    fn hand_out(&mut self, mut out: Buffer) -> Result<String> {
        let is_bad = self.html.is_in_bad_url();
        if is_bad {
            self.replace_url(&mut out)?;
            self.url_is_replaced = true;
        }
        self.url_start = (is_bad || self.url_start == Some(out.as_str().len())).then_some(0);
        Ok(out.into_string())
    }
}

/// As [`Escaper::write`], for output in which nothing is escaped.
pub(crate) fn check_unescaped(text: &Text) -> Result<(), Objection> {
    let check = |at, (kind, part): (Kind, &str)| match kind {
        Kind::Collection => Err(misprinted(text, at)),
        _ => Ok(at + part.len()),
    };
    text.parts().try_fold(0, check).map(drop)
}

/// The objection to the [`Kind::Collection`] at `at`.
#[cold]
fn misprinted(text: &Text, at: usize) -> Objection {
    Objection { at, error: unprintable(text[at..].starts_with('[')) }
}

/// The error for printing a list, or else a record.
#[cold]
pub(crate) fn unprintable(is_list: bool) -> Error {
    let what = if is_list { "a list" } else { "a record" };
    Error::new(format!("{what} cannot be printed as it is, but only by array-join or to-json"))
        .with_hint(
            "write array-join(LIST, ', '), walk it with <foreach>, or pick one element or field",
        )
}

/// Fails unless `text` is harmless in a `place` for which there is no way to escape.
fn digits_only(text: &str, place: &str) -> Result<()> {
    if is_digits(text) {
        return Ok(());
    }
    let message = format!(
        "data cannot be written in {place}, unless it is only digits, but `{}` would be",
        excerpt(text)
    );
    let hint = "choose among texts written in the page, or use <raw> if you trust the data";
    Err(Error::with_kind(ErrorKind::UnsafeData, message).with_hint(hint))
}

impl Text {
    /// The text with `&`, `<`, `>` and both quotes as character references, marked so that it is
    /// not escaped again.
    pub fn html_escaped(&self) -> Result<Self> {
        let mut escaped = Buffer::default();
        Quoter::new(&mut escaped, false).put(self)?;
        Ok(Self::of(Kind::HtmlEscaped, escaped.into_string()))
    }
}
