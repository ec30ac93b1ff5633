//! Evaluates a value as source.

use std::cell::Cell;
use std::rc::Rc;

use mhtml_syntax::{Fault, Homonym, Memo, Scanner, Shape, Token, Vocabulary};

use super::vocabulary::{Known, Meaning};
use super::{Block, Session};
use crate::error::Result;
use crate::limits::{Charge, steps};
use crate::source::Source;
use crate::value::{Array, Repr, Text, Value, is_plain};

impl Session {
    /// Runs a value as source.
    #[inline]
    pub(crate) fn rescan(&mut self, value: Value) -> Result<Value> {
        if value.is_plain() { Ok(value) } else { self.rescan_markup(value) }
    }

    #[inline(never)]
    fn rescan_markup(&mut self, value: Value) -> Result<Value> {
        if self.is_inert(&value)? {
            return Ok(value);
        }
        let text = value.text()?;
        self.meter.weigh(text.len())?;
        let read = || Block::whole(Source::computed(text.clone()), 0);
        let block = if self.keeps_steps && !text.has_data() {
            self.rescans.get_or_make(text.clone(), || Ok((text.len(), read())))?
        } else {
            Rc::new(read())
        };
        self.nested(|session| session.run_block(&block))
    }

    /// Whether a value is sure to hold no call and no comment. What has been read of a long text
    /// or array is not read again as that grows.
    fn is_inert(&self, value: &Value) -> Result<bool> {
        match &value.0 {
            _ if value.is_plain() => Ok(true),
            Repr::List(array) | Repr::Lines(array) => self.is_inert_array(array),
            _ => value.as_text().map_or(Ok(false), |text| self.is_inert_text(text)),
        }
    }

    fn is_inert_array(&self, array: &Array) -> Result<bool> {
        let (fingerprint, bookmark) = (self.vars.fingerprint().0, array.bookmark());
        for element in array.unshared_from(bookmark.map_or(0, |it| it.get(fingerprint))) {
            if !self.is_inert(element)? {
                return Ok(false);
            }
        }
        bookmark.inspect(|it| it.set(fingerprint, array.len()));
        Ok(true)
    }

    fn is_inert_text(&self, text: &Text) -> Result<bool> {
        if !self.engine.0.options.is_optimized {
            return Ok(is_plain(&text.masked()));
        }
        let (fingerprint, dialect) = self.vars.fingerprint();
        let start = text.bookmark().map_or(0, |it| it.get(fingerprint));
        let rest = text.slice(start..text.len());
        let bytes = rest.masked();
        steps::pace(bytes.len())?;
        let scanner = Scanner::new(&bytes).comments(dialect.has_comments).outermost(true);
        let scanner = scanner.budget(|bytes| Some(Box::new(Charge::of::<u8>(bytes).ok()?)));
        let names = Watchful { known: Known(self), has_rules: true, met_homonym: Cell::new(false) };
        if self.first_token(&scanner, &names, |_| true)?.is_some() {
            return Ok(false);
        }
        if let Some(bookmark) = text.bookmark() {
            // An element that is not finished may yet become a call.
            let names = Watchful { has_rules: false, ..names };
            let is_unfinished =
                |token: &_| matches!(token, Token::Fault(fault, _) if *fault != Fault::NoCloser);
            if !names.met_homonym.get()
                || self.first_token(&scanner, &names, is_unfinished)?.is_none()
            {
                bookmark.set(fingerprint, text.floor_char_boundary(start + settled_length(&bytes)));
            }
        }
        Ok(true)
    }

    fn first_token(
        &self,
        scanner: &Scanner<'_>,
        names: &Watchful<'_>,
        is_wanted: impl Fn(&Token<Meaning>) -> bool,
    ) -> Result<Option<Token<Meaning>>> {
        let (failures, mut at) = (Memo::default(), 0);
        loop {
            let item = scanner.read(at, names, &failures);
            match item.token {
                Token::End => return Ok(None),
                Token::Pause => self.meter.poll()?,
                token if is_wanted(&token) => return Ok(Some(token)),
                _ => steps::pace(item.end - at)?,
            }
            at = item.end;
        }
    }
}

/// How much of a text reads the same whatever is added: all but a name or a comment at its end.
fn settled_length(bytes: &[u8]) -> usize {
    let ends_name = |byte: &u8| *byte == b'>' || mhtml_syntax::is_space(*byte);
    let reach = bytes.len().saturating_sub(mhtml_syntax::LONGEST_NAME + 1);
    bytes[reach..].iter().rposition(ends_name).map_or(reach, |at| reach + at + 1)
}

/// The known names, and whether any that was met is also that of an element.
struct Watchful<'a> {
    known: Known<'a>,
    /// Whether an element is told from the tag of its name.
    has_rules: bool,
    met_homonym: Cell<bool>,
}

impl Vocabulary for Watchful<'_> {
    type Tag = Meaning;

    fn lookup(&self, name: &[u8]) -> Option<(Meaning, Shape)> {
        self.known.lookup(name)
    }

    fn may_start_with(&self, start: [u8; 2]) -> bool {
        self.known.may_start_with(start)
    }

    fn homonym(&self, meaning: &Meaning) -> Option<Homonym> {
        self.met_homonym.set(true);
        self.known.homonym(meaning).filter(|_| self.has_rules)
    }
}
