//! Evaluates a value as source.

use std::rc::Rc;

use mhtml_syntax::{LONGEST_NAME, Memo, Scanner, SyntaxError, Token, Vocabulary};

use super::vocabulary::{KnownTags, NameMeaning};
use super::{Block, Session};
use crate::error::Result;
use crate::limits::{Charge, steps};
use crate::source::SourceText;
use crate::value::{Array, Repr, Text, Value, is_plain};

impl Session {
    /// Runs a value as source.
    pub(crate) fn rescan(&mut self, value: Value) -> Result<Value> {
        if value.is_plain() { Ok(value) } else { self.rescan_markup(value) }
    }

    #[inline(never)]
    fn rescan_markup(&mut self, value: Value) -> Result<Value> {
        // At the depth limit, any markup is an error. That must not depend on what is known of it.
        let may_skip = self.is_optimized() && self.meter.can_descend();
        if may_skip && self.is_inert(&value)? {
            return Ok(value);
        }
        let text = value.text()?;
        if !may_skip && self.is_its_own_result(&text)? {
            return Ok(value);
        }
        self.meter.weigh(text.len())?;
        let read = || Block::whole(SourceText::computed(text.clone()), 0);
        let block = if self.is_optimized() && !text.has_data() {
            self.rescans.get_or_make(text.clone(), || Ok((text.len(), read())))?
        } else {
            Rc::new(read())
        };
        self.nested(|session| session.run_block(&block).into_result())
    }

    /// Whether a text that nothing is known of need not be run.
    fn is_its_own_result(&self, text: &Text) -> Result<bool> {
        let bytes = text.masked();
        // Data is blamed on the call that gives it, and a computed block has no place of its own.
        Ok(is_plain(&bytes)
            || (text.has_data()
                && self.meter.can_descend()
                && !self.has_markup(&bytes, bytes.len())?))
    }

    /// Whether a value is sure to hold no call and no comment. What has been read of a long text
    /// or array is not read again as that grows.
    fn is_inert(&self, value: &Value) -> Result<bool> {
        match &value.0 {
            _ if value.is_plain() => Ok(true),
            Repr::List(array) | Repr::Lines(array) => array.descend(|| self.is_inert_array(array)),
            _ => value.as_text().map_or(Ok(false), |text| self.is_inert_text(text)),
        }
    }

    fn is_inert_array(&self, array: &Array) -> Result<bool> {
        let (fingerprint, bookmark) = (self.vars.fingerprint().0, array.bookmark());
        steps::pace(size_of::<Value>())?;
        for element in array.unshared_from(bookmark.map_or(0, |it| it.get(fingerprint).end)) {
            if !self.is_inert(element)? {
                return Ok(false);
            }
        }
        bookmark.inspect(|it| it.set(fingerprint, array.len()));
        Ok(true)
    }

    fn is_inert_text(&self, text: &Text) -> Result<bool> {
        let fingerprint = self.vars.fingerprint().0;
        let read = text.bookmark().map_or(0..0, |it| it.get(fingerprint));
        let start = if self.has_inert_start(text, read.start)? { read.end } else { 0 };
        let rest = text.slice(start..text.len());
        let bytes = rest.masked();
        steps::pace(bytes.len())?;
        if self.has_markup(&bytes, bytes.len())? {
            return Ok(false);
        }
        match (text.bookmark(), start) {
            // Most texts are rescanned once. So the first time only notes that, under a reading
            // that no fingerprint is.
            (Some(bookmark), 0) if bookmark.get(!fingerprint).is_empty() => {
                bookmark.set(!fingerprint, 1);
            }
            (Some(bookmark), _) if !self.has_unfinished_element(&bytes, bytes.len())? => {
                bookmark.set(fingerprint, text.floor_char_boundary(start + settled_length(&bytes)));
            }
            _ => {}
        }
        Ok(true)
    }

    /// Whether it is sure that nothing to evaluate starts in the `length` bytes that were put in front.
    fn has_inert_start(&self, text: &Text, length: usize) -> Result<bool> {
        if length == 0 {
            return Ok(true);
        }
        // A name that starts there may end in what follows.
        let reach = length + LONGEST_NAME + 1;
        if reach > text.len() {
            return Ok(false);
        }
        let start = text.slice(0..text.ceil_char_boundary(reach));
        let bytes = start.masked();
        steps::pace(bytes.len())?;
        Ok(!self.has_markup(&bytes, length)? && !self.has_unfinished_element(&bytes, length)?)
    }

    /// Whether a call or a comment starts by byte `last`.
    fn has_markup(&self, bytes: &[u8], last: usize) -> Result<bool> {
        self.finds(bytes, last, &KnownTags(self), |_| true)
    }

    /// An element that has the name of a tag, and is not finished, may yet become a call.
    fn has_unfinished_element(&self, bytes: &[u8], last: usize) -> Result<bool> {
        let without_elements = |name: &[u8]| KnownTags(self).lookup(name);
        let is_unfinished =
            |it: &_| matches!(it, Token::Fault(fault, _) if *fault != SyntaxError::NoCloser);
        self.finds(bytes, last, &without_elements, is_unfinished)
    }

    fn finds(
        &self,
        bytes: &[u8],
        last: usize,
        names: &impl Vocabulary<Tag = NameMeaning>,
        is_wanted: impl Fn(&Token<NameMeaning>) -> bool,
    ) -> Result<bool> {
        let scanner = Scanner::new(bytes).comments(self.vars.fingerprint().1.has_comments);
        let scanner = scanner.budget(|bytes| Some(Box::new(Charge::of::<u8>(bytes).ok()?)));
        let (failures, mut at) = (Memo::default(), 0);
        loop {
            let item = scanner.read(at, names, &failures);
            match item.token {
                _ if item.text.end > last => return Ok(false),
                Token::End => return Ok(false),
                Token::Pause => self.meter.poll()?,
                token if is_wanted(&token) => return Ok(true),
                _ => steps::pace(item.end - at)?,
            }
            at = item.end;
        }
    }
}

/// How much of a text reads the same whatever is added: all but a name or a comment at its end.
fn settled_length(bytes: &[u8]) -> usize {
    let ends_name = |byte: &u8| *byte == b'>' || mhtml_syntax::is_space(*byte);
    let reach = bytes.len().saturating_sub(LONGEST_NAME + 1);
    bytes[reach..].iter().rposition(ends_name).map_or(reach, |at| reach + at + 1)
}
