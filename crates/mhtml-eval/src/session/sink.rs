//! The output so far, with the partial values of the arguments being evaluated stacked on its end.

use std::ops::Range;

use triomphe::Arc;

use super::spool::Spool;
use super::tape::{Checkpoint, Tape};
use crate::ledger::Charge;
use crate::tree::{Site, Source};
use crate::value::Repr;
use crate::{Location, Result, Text, Value};

/// Until there are so many, every landing is kept.
const FEW_LANDINGS: usize = 1024;

#[derive(Default)]
pub(crate) struct Sink {
    pub(crate) tape: Tape,
    /// Where the outermost call in progress began.
    settled: Checkpoint,
    /// Text that stands in for the tape up to a checkpoint. The tape itself cannot be edited,
    /// since the calls in progress hold checkpoints into it.
    rewritten: Option<(Text, Checkpoint)>,
    /// The same, up to a checkpoint inside the calls in progress. It is dropped if one of them takes
    /// back what it covers.
    provisional: Option<(Text, Checkpoint)>,
    landings: Vec<Landing>,
    charge: Charge,
}

/// Which call wrote some data, in case it turns out to stand where no data may.
struct Landing {
    output: Range<usize>,
    source: Arc<Source>,
    call: Range<usize>,
}

impl Sink {
    /// Takes all there is, and leaves a sink that starts afresh.
    pub(crate) fn take(&mut self) -> Self {
        let taken = std::mem::take(self);
        self.tape.may_spool = taken.tape.may_spool;
        taken
    }

    pub(crate) fn clear(&mut self) {
        drop(self.take());
    }

    #[inline(always)]
    pub(crate) fn checkpoint(&self) -> Checkpoint {
        self.tape.end()
    }

    /// Writes the result of the call at `site`.
    #[inline(always)]
    pub(crate) fn write(&mut self, value: &Value, site: &Site) -> Result<()> {
        let written = match &value.0 {
            Repr::Empty => return Ok(()),
            Repr::Integer(integer) => self.tape.push_integer(*integer),
            _ => return self.write_text(value, site),
        };
        written.map_err(|error| site.blame(error))
    }

    #[inline(never)]
    fn write_text(&mut self, value: &Value, site: &Site) -> Result<()> {
        match value.as_text().and_then(Text::as_source) {
            Some(source) => self.tape.push_source(source).map_err(|error| site.blame(error)),
            None => self.write_data(value, site),
        }
    }

    #[inline(never)]
    fn write_data(&mut self, value: &Value, site: &Site) -> Result<()> {
        let start = self.checkpoint();
        self.tape.push_value(value).map_err(|error| site.blame(error))?;
        if self.checkpoint().marks != start.marks {
            self.note_landing(start, site);
        }
        Ok(())
    }

    fn note_landing(&mut self, start: Checkpoint, site: &Site) {
        // Data directly after a `>` is outside any tag, except in `srcdoc`. That is too rare to
        // keep a landing for each cell of a long table.
        if self.landings.len() < FEW_LANDINGS || !self.tape.follows(start, '>') {
            let output = start.length..self.checkpoint().length;
            self.landings.push(Landing { output, source: site.source.clone(), call: site.span() });
            self.charge.set(self.landings.capacity() * size_of::<Landing>());
        }
    }

    /// Takes back what was written since `start`, and puts it in front of `result`.
    #[inline(never)]
    pub(crate) fn collect(&mut self, start: Checkpoint, result: &mut Result<Value>) {
        if let Ok(tail) = result {
            let written = self.tape.push_value(tail);
            *result = written.and_then(|()| self.tape.since(start)).map(Value::from_read);
        }
        self.retract(start);
    }

    /// Drops what was written since `start`.
    #[inline(always)]
    pub(crate) fn retract(&mut self, start: Checkpoint) {
        self.tape.truncate(start);
        if self.provisional.is_some() || !self.landings.is_empty() {
            self.forget_since(start);
        }
    }

    #[inline(never)]
    fn forget_since(&mut self, start: Checkpoint) {
        self.provisional.take_if(|(_, end)| !start.has_reached(*end));
        while self.landings.pop_if(|landing| landing.output.start >= start.length).is_some() {}
    }

    /// Notes that all the tape holds is the page's output for good.
    #[inline]
    pub(crate) fn settle(&mut self) {
        self.settled = self.checkpoint();
    }

    pub(crate) fn settled_text(&self) -> Result<Text> {
        self.text_until(self.settled)
    }

    fn text_until(&self, limit: Checkpoint) -> Result<Text> {
        let provisional = self.provisional.as_ref().filter(|(_, end)| limit.has_reached(*end));
        match provisional.or(self.rewritten.as_ref()) {
            Some((text, end)) => text.concat(&self.tape.between(*end, limit)?),
            None => self.tape.between(Checkpoint::default(), limit),
        }
    }

    pub(crate) fn rewrite_settled(&mut self, text: Text) {
        (self.rewritten, self.provisional) = (Some((text, self.settled)), None);
        self.landings.clear();
    }

    /// Rewrites all that has been written. What the calls in progress have written may yet turn out
    /// to be an argument's value, so the settled output is also rewritten on its own.
    pub(crate) fn rewrite_all(&mut self, rewrite: impl Fn(&Text) -> Result<Text>) -> Result<()> {
        let now = self.checkpoint();
        let all = (now != self.settled).then(|| rewrite(&self.text_until(now)?)).transpose()?;
        self.rewrite_settled(rewrite(&self.settled_text()?)?);
        self.provisional = all.map(|text| (text, now));
        Ok(())
    }

    /// Takes all the output.
    pub(crate) fn take_text(&mut self) -> Result<Text> {
        if self.rewritten.is_none() {
            return self.tape.take_text();
        }
        self.settle();
        self.landings.clear();
        self.settled_text()
    }

    /// Takes all the output, if it is spooled and can be delivered as it stands.
    pub(super) fn take_spooled(&mut self) -> Option<(Spool, String)> {
        self.rewritten.is_none().then(|| self.tape.take_spooled())?
    }

    /// The call that wrote the data at this byte of the output.
    pub(crate) fn writer_of(&self, at: usize) -> Option<Location> {
        let before = &self.landings[..self.landings.partition_point(|it| it.output.start <= at)];
        let landing = before.last().filter(|landing| landing.output.contains(&at))?;
        Source::locate(&landing.source, landing.call.clone())
    }
}
