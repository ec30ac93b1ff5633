//! Collects what an argument writes, to make its value.

use super::{Draft, Route};
use crate::error::Result;
use crate::value::{Buffer, Checkpoint, Outcome, Repr, Text, Value};

/// A shorter text is copied faster than it is set aside and grown.
const WORTH_GROWING: usize = 128;

/// The partial values of the arguments that have written anything, the innermost last.
#[derive(Default)]
pub(super) struct Captures {
    text: Buffer,
    open: Vec<Capture>,
}

struct Capture {
    /// A long text that the value starts with. It is not copied, so that it can grow in place.
    head: Option<Text>,
    /// Where the rest starts.
    start: Checkpoint,
    /// The last number that was written rounded, in case the value has nothing else.
    number: Option<Value>,
}

impl Captures {
    pub(super) fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    /// The buffer to write to, if `route` leads to a capture.
    pub(super) fn buffer(&mut self, route: &mut Route) -> Option<&mut Buffer> {
        if *route == Route::NEW_CAPTURE {
            self.start(route, None);
        }
        (*route == Route::CAPTURE).then_some(&mut self.text)
    }

    fn start(&mut self, route: &mut Route, head: Option<Text>) {
        self.open.push(Capture { head, start: self.text.end(), number: None });
        *route = Route::CAPTURE;
    }

    #[inline(never)]
    pub(super) fn write(&mut self, route: &mut Route, text: &Text) -> Result<()> {
        if *route == Route::NEW_CAPTURE && text.len() >= WORTH_GROWING {
            self.start(route, Some(text.clone()));
            return Ok(());
        }
        match (self.buffer(route), text.as_inline()) {
            (Some(buffer), Some((kind, short))) => buffer.push(kind, short),
            (Some(buffer), None) => {
                text.write(buffer).map(|()| self.note(*route, &text.clone().into()))
            }
            (None, _) => Ok(()),
        }
    }

    /// Notes `value`, which has just been written, if it is a number that is shown rounded.
    pub(super) fn note(&mut self, route: Route, value: &Value) {
        if route == Route::CAPTURE
            && value.as_real().is_some()
            && let Some(capture) = self.open.last_mut()
        {
            capture.number = Some(value.clone());
        }
    }
}

impl Draft {
    /// Sends what is written to a new capture, and gives the route to end it with.
    pub(crate) fn start_capture(&mut self) -> Route {
        std::mem::replace(&mut self.route, Route::NEW_CAPTURE)
    }

    /// Whether a capture has just started, so that a value may be all of it.
    pub(crate) fn is_awaiting_value(&self) -> bool {
        self.route == Route::NEW_CAPTURE
    }

    /// Whether what is written becomes a value, and not yet a part of the page.
    pub(crate) fn is_capturing(&self) -> bool {
        [Route::NEW_CAPTURE, Route::CAPTURE].contains(&self.route)
    }

    /// Ends a capture, and says whether it must be [taken](Self::take_capture_in_two).
    #[must_use]
    pub(crate) fn end_capture(&mut self, outer: Route) -> bool {
        std::mem::replace(&mut self.route, outer) != Route::NEW_CAPTURE
    }

    /// Ends a capture, and gives what it holds followed by `tail`.
    #[inline(always)]
    pub(crate) fn finish_capture(&mut self, outer: Route, tail: Result<Value>) -> Result<Value> {
        if self.end_capture(outer) { self.take_capture(tail.into()).into_result() } else { tail }
    }

    /// What the capture that has just ended holds, followed by `tail`.
    #[inline(never)]
    fn take_capture(&mut self, tail: Outcome) -> Outcome {
        Outcome::from(self.take_capture_in_two(tail.into_result()).and_then(|taken| match taken {
            (Some(mut head), rest) => head.push(&rest).map(|()| head.into()),
            (None, whole) => Ok(Value::from_read(whole)),
        }))
    }

    /// As `take_capture`, with any long text that the value starts with apart from the rest.
    pub(crate) fn take_capture_in_two(
        &mut self,
        tail: Result<Value>,
    ) -> Result<(Option<Text>, Text)> {
        let Captures { text, open } = &mut self.captures;
        let Capture { head, start, mut number } =
            open.pop().expect("a capture that wrote is on the stack");
        let rest = tail.and_then(|tail| {
            if !matches!(tail.0, Repr::Empty) {
                tail.write(text)?;
                number = tail.as_real().map(|_| tail.clone()).or(number.take());
            }
            tail.discard();
            let rest = text.between(start, text.end())?;
            number.iter().try_fold(rest, Text::keeping)
        });
        text.truncate(start);
        rest.map(|rest| (head, rest))
    }
}
