//! The text of the page: a part that is escaped already, and a *tail* that is not.
//!
//! While the context is known there is no tail, and data is escaped as it is written. Anything else
//! starts one, which the escaper reads to catch up and find a context again. What is left of a tail
//! in the end is read anew, and only that reading reports errors and warnings.

use std::ops::Range;

use super::journal::{EscapeLog, LONGEST_DATA, Undo};
use crate::error::{Location, Result};
use crate::escape::{EscapeContext, Escaper};
use crate::limits::Charge;
use crate::source::Extent;
use crate::value::{Buffer, Checkpoint, Kind, Text};

/// Until there are so many, every landing is kept.
const FEW_LANDINGS: usize = 1024;

/// The source that may be read though no data has come: so many bytes, and this share of the rest.
const FREE_READING: usize = 16 << 10;
const READING_SHARE: usize = 32;

/// Each attempt to catch up has a cost. Where they fail, or are needed again and again, they are
/// made about so many bytes apart.
const STRIDE: usize = 4 << 10;

/// A tail that starts within so many bytes of the last one is likely to be one of many.
const CLOSE: usize = 256;

#[derive(Default)]
pub(crate) struct Manuscript {
    pub(crate) text: Buffer,
    /// Where the latest tail starts, and in which context.
    tail: (usize, EscapeContext),
    /// Whether all of the text is the tail, for good.
    is_deferred: bool,
    journal: EscapeLog,
    /// How far the attempts to catch up have read the tail.
    progress: Option<Box<EscapeProgress>>,
    /// The length at which it is worth trying to catch up.
    next_attempt: usize,
    /// Where the latest tail with data ended.
    caught_up_at: Option<usize>,
    read_without_data: usize,
    /// Where the outermost call in progress began, in the text as it was before any escaping.
    settled: Checkpoint,
    /// Of the settled text, and then of more than was settled at the time.
    rewrites: [Option<Rewrite>; 2],
    /// For the data in the tail.
    landings: Vec<Landing>,
    charge: Charge,
}

struct EscapeProgress {
    escaper: Escaper,
    escaped: Buffer,
    read: Checkpoint,
}

/// Text that stands in for the start of the page.
struct Rewrite {
    text: Text,
    end: Checkpoint,
}

/// Which call wrote some data, in case it turns out to stand where no data may.
struct Landing {
    output: Range<usize>,
    call: Extent,
}

impl Manuscript {
    pub(super) fn new(escapes_early: bool) -> Self {
        Self { is_deferred: !escapes_early, ..Self::default() }
    }

    fn len(&self) -> usize {
        self.text.as_str().len()
    }

    /// Appends data, escaped for the context `before`, and gives the one after it. There is none,
    /// and nothing is appended, if the data needs the whole escaper.
    #[inline]
    pub(super) fn push_escaped(
        &mut self,
        before: EscapeContext,
        kind: Kind,
        data: &str,
    ) -> Result<Option<EscapeContext>> {
        let (start, after) = (self.len(), before.after_data(data));
        if after.is_none()
            || data.len() > LONGEST_DATA
            || self.is_deferred
            || !self.journal.make_room(start)?
        {
            return Ok(None);
        }
        let pushed = before.push_data(data, &mut self.text);
        pushed.inspect_err(|_| self.text.truncate(Checkpoint::at(start)))?;
        let undo = if before.is_query() { Undo::Percents(kind) } else { Undo::References(kind) };
        self.journal.note_data(start, self.len() - start, data.len(), undo);
        Ok(after)
    }

    pub(super) fn start_tail(&mut self, context: EscapeContext) {
        if !self.is_deferred {
            self.tail = (self.len(), context);
        }
    }

    /// Appends to the tail.
    #[inline]
    pub(super) fn push_unescaped(&mut self, text: &Text, origin: &Extent) -> Result<()> {
        // Data directly after a `>` is outside any tag, except in `srcdoc`. That is too rare to
        // keep a landing for each cell of a long table.
        let is_kept = self.landings.len() < FEW_LANDINGS || !self.text.as_str().ends_with('>');
        let start = self.len();
        text.write(&mut self.text)?;
        if is_kept && text.has_data() {
            self.landings.push(Landing { output: start..self.len(), call: origin.clone() });
            self.charge.set(self.landings.capacity() * size_of::<Landing>());
        }
        Ok(())
    }

    /// Escapes the tail if that ends in a context, and if it is worth trying.
    pub(super) fn catch_up(&mut self, data_is_next: bool) -> Option<EscapeContext> {
        if self.is_deferred || self.len() < self.next_attempt {
            return None;
        }
        let (unread, last_mark) = (self.len() - self.read().length, self.text.marks().last());
        // Data that touches other data is one string or one name with it.
        let splits_data = data_is_next && last_mark.is_some_and(|mark| mark.end == self.len());
        // A page without data should pay no more than a trifle for all this.
        let spent =
            if data_is_next || last_mark.is_some() { 0 } else { self.read_without_data + unread };
        if splits_data || spent > FREE_READING + self.len() / READING_SHARE {
            return None;
        }
        self.read_without_data = self.read_without_data.max(spent);
        self.attempt()
    }

    /// Catches up for the last time, if that is less work than reading all of the tail anew.
    fn finish_catching_up(&mut self) {
        let read = self.read().length;
        if !self.text.marks().is_empty()
            && read - self.tail.0 > self.len() - read
            && let Some(context) = self.attempt()
        {
            self.start_tail(context);
        }
    }

    fn read(&self) -> Checkpoint {
        self.progress.as_ref().map_or(Checkpoint::at(self.tail.0), |progress| progress.read)
    }

    /// After a failure there is no further attempt. It fails again in the last reading, which
    /// reports it.
    #[inline(never)]
    fn attempt(&mut self) -> Option<EscapeContext> {
        self.next_attempt = usize::MAX;
        let progress = self.read_on().ok().filter(|it| it.escaper.may_reach_context())?;
        let has_data = !self.text.marks().is_empty();
        let context = progress.escaper.context(progress.escaped.as_str().len());
        if context.is_none_or(|it| it == EscapeContext::START && has_data) {
            self.next_attempt = self.len() + STRIDE.min(self.len() - self.tail.0);
            self.progress = Some(progress);
            return None;
        } else if !has_data {
            self.next_attempt = 0;
            return context;
        }
        let is_one_of_many = self.caught_up_at.is_some_and(|end| self.tail.0 < end + CLOSE);
        self.replace_tail(progress.escaped.as_str()).ok().filter(|&is_done| is_done)?;
        self.caught_up_at = Some(self.len());
        self.next_attempt = if is_one_of_many { self.len() + STRIDE } else { 0 };
        context
    }

    /// Takes the progress so far, and reads the rest of the tail.
    fn read_on(&mut self) -> Result<Box<EscapeProgress>> {
        let (read, end) = (self.read(), self.text.end());
        let mut progress = match self.progress.take() {
            Some(progress) => progress,
            None => {
                let escaper = self.tail.1.escaper(false)?;
                Box::new(EscapeProgress { escaper, escaped: Buffer::default(), read })
            }
        };
        let EscapeProgress { escaper, escaped, .. } = &mut *progress;
        escaper.write_to(&self.text.between(read, end)?, escaped).map_err(|it| it.error)?;
        progress.read = end;
        Ok(progress)
    }

    /// Says whether the journal could note it.
    fn replace_tail(&mut self, escaped: &str) -> Result<bool> {
        let (start, end) = (Checkpoint::at(self.tail.0), self.text.end());
        if !self.journal.make_room(start.length)? {
            return Ok(false);
        }
        let tail = self.text.between(start, end)?;
        self.text.reserve(escaped.len().saturating_sub(tail.len()))?;
        self.journal.note_original(start.length, escaped.len(), tail, end.marks);
        self.text.truncate(start);
        self.landings.clear();
        self.text.push(Kind::Source, escaped).map(|()| true)
    }

    /// Undoes all escaping, and leaves it for the end.
    fn defer_escaping(&mut self) -> Result<()> {
        if !self.journal.is_empty() {
            self.text = self.journal.undo(&self.text)?;
            let earlier = |at: usize| at.wrapping_sub(self.journal.growth);
            for Landing { output, .. } in &mut self.landings {
                *output = earlier(output.start)..earlier(output.end);
            }
            self.journal = EscapeLog::default();
        }
        (self.tail, self.is_deferred, self.progress) = ((0, EscapeContext::START), true, None);
        Ok(())
    }

    /// The end of the text as it was before any escaping.
    fn unescaped_end(&self) -> Checkpoint {
        let length = self.len().wrapping_sub(self.journal.growth);
        Checkpoint { length, marks: self.text.marks().len() + self.journal.marks() }
    }

    /// Notes that all that has been written is the page's output for good.
    pub(crate) fn settle(&mut self) {
        self.settled = self.unescaped_end();
    }

    pub(crate) fn settled_text(&mut self) -> Result<Text> {
        self.text_until(self.settled)
    }

    fn text_until(&mut self, limit: Checkpoint) -> Result<Text> {
        self.defer_escaping()?;
        match self.rewrites.iter().flatten().rfind(|it| limit.has_reached(it.end)) {
            Some(Rewrite { text, end }) => text.concat(&self.text.between(*end, limit)?),
            None => self.text.between(Checkpoint::default(), limit),
        }
    }

    pub(crate) fn replace_settled(&mut self, text: Text) {
        self.rewrites = [Some(Rewrite { text, end: self.settled }), None];
        self.landings.clear();
    }

    /// Rewrites the settled text and, if it is `whole`, also that with all that follows it.
    pub(super) fn rewrite(
        &mut self,
        whole: bool,
        rewrite: impl Fn(&Text) -> Result<Text>,
    ) -> Result<()> {
        let end = self.unescaped_end();
        let all =
            (whole && end != self.settled).then(|| rewrite(&self.text_until(end)?)).transpose()?;
        let settled = rewrite(&self.settled_text()?)?;
        self.replace_settled(settled);
        self.rewrites[1] = all.map(|text| Rewrite { text, end });
        Ok(())
    }

    pub(crate) fn is_rewritten(&self) -> bool {
        self.rewrites[0].is_some()
    }

    /// Takes the part that is escaped, the tail, and the context in which that starts.
    pub(crate) fn take_parts(&mut self) -> Result<(Buffer, Text, EscapeContext)> {
        self.finish_catching_up();
        self.progress = None;
        let (mut text, (length, context)) = (std::mem::take(&mut self.text), self.tail);
        if text.marks().is_empty() {
            return Ok((text, Text::new(), context));
        } else if length == 0 {
            return Ok((Buffer::default(), Text::from_buffer(text), context));
        }
        let start = Checkpoint::at(length);
        let tail = text.between(start, text.end())?;
        text.truncate(start);
        Ok((text, tail, context))
    }

    /// Takes all that was written, with nothing escaped.
    pub(crate) fn take_text(&mut self) -> Result<Text> {
        if self.is_rewritten() {
            self.landings.clear();
            return self.text_until(self.unescaped_end());
        }
        self.defer_escaping().map(|()| Text::from_buffer(std::mem::take(&mut self.text)))
    }

    /// The call that wrote the data at this byte of the text.
    pub(crate) fn writer_of(&self, at: usize) -> Option<Location> {
        let before = &self.landings[..self.landings.partition_point(|it| it.output.start <= at)];
        before.last().filter(|landing| landing.output.contains(&at))?.call.location()
    }
}
