//! Collects what an argument writes, to make its value.

use super::{OutputTarget, OutputWriter};
use crate::error::Result;
use crate::value::{Buffer, Checkpoint, Outcome, Repr, Text, Value};

/// A shorter text is copied faster than it is set aside and grown.
const WORTH_GROWING: usize = 128;

/// The same after other text, which must then be set aside too.
const WORTH_SURROUNDING: usize = 1024;

/// The partial values of the arguments that have written anything, the innermost last.
#[derive(Default)]
pub(super) struct Captures {
    text: Buffer,
    open: Vec<OpenCapture>,
}

struct OpenCapture {
    head: Option<CaptureHead>,
    /// Where the rest starts.
    start: Checkpoint,
    /// The last number that was written rounded, in case the value has nothing else.
    number: Option<Value>,
    /// Whether it is a part of a page with a script in it, rather than a name, a query or the like.
    has_script: bool,
}

/// The start of a value, up to the end of a long text. That is not copied, so that it can grow in
/// place.
pub(crate) struct CaptureHead {
    pub(crate) before: Text,
    pub(crate) long: Text,
}

impl CaptureHead {
    fn joined(mut self, rest: &Text) -> Result<Text> {
        self.long.surround(&self.before, rest).map(|()| self.long)
    }
}

impl OpenCapture {
    /// Whether copying `text` would be most of the work so far. A number must be
    /// [noted](Captures::note) instead.
    #[inline(always)]
    fn should_set_aside(&self, text: &Text, buffer: &Buffer) -> bool {
        let head = || self.head.as_ref().map_or(0, |it| it.before.len() + it.long.len());
        text.len() >= WORTH_SURROUNDING
            && text.len() > head() + buffer.end().length - self.start.length
            && text.real().is_none()
    }

    /// Makes a new head of all that has been written, followed by `long`.
    #[cold]
    fn set_aside(&mut self, long: &Text, buffer: &mut Buffer) -> Result<()> {
        let mut before = buffer.between(self.start, buffer.end())?;
        buffer.truncate(self.start);
        if let Some(head) = self.head.take() {
            before = head.joined(&before)?;
        }
        self.head = Some(CaptureHead { before, long: long.clone() });
        Ok(())
    }

    /// Writes the last part of the value, and takes what follows the head.
    #[inline(always)]
    fn finish(&mut self, tail: Value, buffer: &mut Buffer) -> Result<Text> {
        match &tail.0 {
            Repr::Empty => {}
            Repr::Text(text) if self.should_set_aside(text, buffer) => {
                self.set_aside(text, buffer)?;
            }
            _ => {
                tail.write(buffer)?;
                self.number = tail.as_real().map(|_| tail.clone()).or(self.number.take());
            }
        }
        tail.discard();
        let rest = buffer.between(self.start, buffer.end())?;
        let Some(number) = &self.number else { return Ok(rest) };
        match self.head.take_if(|head| head.long.is_blank()) {
            Some(head) => head.joined(&rest)?.keeping(number),
            None => rest.keeping(number),
        }
    }
}

impl Captures {
    pub(super) fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    /// The buffer to write to, if `route` leads to a capture.
    pub(super) fn buffer(&mut self, route: &mut OutputTarget) -> Option<&mut Buffer> {
        if *route == OutputTarget::NEW_CAPTURE {
            self.start(route, None);
        }
        (*route == OutputTarget::CAPTURE).then_some(&mut self.text)
    }

    fn start(&mut self, route: &mut OutputTarget, head: Option<CaptureHead>) {
        self.open.push(OpenCapture {
            head,
            start: self.text.end(),
            number: None,
            has_script: false,
        });
        *route = OutputTarget::CAPTURE;
    }

    #[inline(never)]
    pub(super) fn write(&mut self, route: &mut OutputTarget, text: &Text) -> Result<()> {
        if text.len() >= WORTH_GROWING {
            if *route == OutputTarget::NEW_CAPTURE && text.real().is_none() {
                self.start(route, Some(CaptureHead { before: Text::new(), long: text.clone() }));
                return Ok(());
            } else if *route == OutputTarget::CAPTURE
                && let Some(capture) = self.open.last_mut()
                && capture.should_set_aside(text, &self.text)
            {
                return capture.set_aside(text, &mut self.text);
            }
        }
        match (self.buffer(route), text.as_inline()) {
            (Some(buffer), Some((kind, short))) => buffer.push(kind, short),
            (Some(buffer), None) => {
                text.write(buffer).map(|()| self.note(*route, &text.clone().into()))
            }
            (None, _) => Ok(()),
        }
    }

    pub(super) fn note_script(&mut self) {
        if let Some(capture) = self.open.last_mut() {
            capture.has_script = true;
        }
    }

    pub(super) fn has_script(&self) -> bool {
        self.open.last().is_some_and(|capture| capture.has_script)
    }

    /// The last stretch of the innermost value.
    pub(super) fn latest(&self) -> &str {
        match self.open.last() {
            Some(OpenCapture { head: Some(head), start, .. }) if *start == self.text.end() => {
                &head.long
            }
            _ => self.text.as_str(),
        }
    }

    /// Notes `value`, which has just been written, if it is a number that is shown rounded.
    pub(super) fn note(&mut self, route: OutputTarget, value: &Value) {
        if route == OutputTarget::CAPTURE
            && value.as_real().is_some()
            && let Some(capture) = self.open.last_mut()
        {
            capture.number = Some(value.clone());
        }
    }
}

impl OutputWriter {
    /// Sends what is written to a new capture, and gives the route to end it with.
    pub(crate) fn start_capture(&mut self) -> OutputTarget {
        std::mem::replace(&mut self.route, OutputTarget::NEW_CAPTURE)
    }

    /// Notes that the capture which has just started is all script.
    pub(crate) fn capture_script(&mut self) {
        self.captures.start(&mut self.route, None);
        self.captures.note_script();
    }

    /// Whether a capture has just started, so that a value may be all of it.
    pub(crate) fn is_awaiting_value(&self) -> bool {
        self.route == OutputTarget::NEW_CAPTURE
    }

    /// Whether what is written becomes a value, and not yet a part of the page.
    pub(crate) fn is_capturing(&self) -> bool {
        [OutputTarget::NEW_CAPTURE, OutputTarget::CAPTURE].contains(&self.destination())
    }

    /// Ends a capture, and says whether it must be [taken](Self::take_capture_in_two).
    #[must_use]
    pub(crate) fn end_capture(&mut self, outer: OutputTarget) -> bool {
        std::mem::replace(&mut self.route, outer) != OutputTarget::NEW_CAPTURE
    }

    /// Ends a capture, and gives what it holds followed by `tail`.
    #[inline(always)]
    pub(crate) fn finish_capture(
        &mut self,
        outer: OutputTarget,
        tail: Result<Value>,
    ) -> Result<Value> {
        if self.end_capture(outer) { self.take_capture(tail.into()).into_result() } else { tail }
    }

    /// What the capture that has just ended holds, followed by `tail`.
    #[inline(never)]
    fn take_capture(&mut self, tail: Outcome) -> Outcome {
        Outcome::from(self.take_capture_in_two(tail.into_result()).and_then(|taken| match taken {
            (Some(head), rest) => head.joined(&rest).map(Value::from),
            (None, whole) => Ok(Value::from_read(whole)),
        }))
    }

    /// As `take_capture`, with any head apart from the rest.
    pub(crate) fn take_capture_in_two(
        &mut self,
        tail: Result<Value>,
    ) -> Result<(Option<CaptureHead>, Text)> {
        let Captures { text, open } = &mut self.captures;
        let mut capture = open.pop().expect("a capture that wrote is on the stack");
        let rest = tail.and_then(|tail| capture.finish(tail, text));
        text.truncate(capture.start);
        rest.map(|rest| (capture.head, rest))
    }
}
