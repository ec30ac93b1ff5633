//! Holds back the indentation of a line until the line has written something.

use super::{Draft, Route};
use crate::error::Result;
use crate::source::Extent;
use crate::value::Text;

/// The white space that a line has so far, and where that is to go.
pub(super) struct Indentation {
    text: Text,
    route: Route,
}

impl Draft {
    /// Starts a line, whose `indentation` is written before the first thing that it writes.
    pub(crate) fn start_line(&mut self, indentation: &Text) {
        let route = std::mem::replace(&mut self.route, Route::NEW_LINE);
        self.lines.push(Indentation { text: indentation.clone(), route });
    }

    /// Writes the white space between two calls of a line, or holds that back too.
    pub(crate) fn write_space(&mut self, space: &Text, origin: &Extent) -> Result<()> {
        match self.lines.last_mut() {
            Some(line) if self.route == Route::NEW_LINE => line.text.push(space),
            _ => self.write_text(space, origin),
        }
    }

    /// Ends a line, and says whether it wants its line break. It does not if it has written nothing,
    /// or has ended itself with `ending`.
    pub(crate) fn end_line(&mut self, ending: &str) -> bool {
        match self.route {
            Route::NEW_LINE => {
                self.route = self.lines.pop().map_or(Route::UNTRACKED, |line| line.route);
                false
            }
            Route::CAPTURE => !self.captures.latest().ends_with(ending),
            _ => !self.page.text.as_str().ends_with(ending),
        }
    }

    /// Where what is written ends up.
    pub(super) fn destination(&self) -> Route {
        match self.route {
            Route::NEW_LINE => self.lines[self.outermost_line()].route,
            route => route,
        }
    }

    /// Of the lines that the next thing to be written is the first of.
    fn outermost_line(&self) -> usize {
        self.lines.iter().rposition(|line| line.route != Route::NEW_LINE).unwrap_or(0)
    }

    /// Writes what has been held back.
    #[inline(never)]
    pub(super) fn indent(&mut self) -> Result<()> {
        let (first, mut lines) = (self.outermost_line(), std::mem::take(&mut self.lines));
        self.route = lines[first].route;
        let written = lines.drain(first..).try_for_each(|line| self.write_blanks(&line.text));
        self.lines = lines;
        written
    }

    /// Spaces and tabs leave the context as it is, except in an attribute.
    fn write_blanks(&mut self, blanks: &Text) -> Result<()> {
        if blanks.is_empty() {
            return Ok(());
        } else if self.route.context().is_some_and(|it| it.is_in_attribute()) {
            self.lose_track();
        }
        blanks.write(self.captures.buffer(&mut self.route).unwrap_or(&mut self.page.text))
    }

    /// Writes the first text of a line. Empty data keeps its place, but does not start the line.
    #[inline(never)]
    pub(super) fn write_first(&mut self, text: &Text, origin: &Extent) -> Result<()> {
        if !text.is_empty() {
            return self.indent().and_then(|()| self.write_text(text, origin));
        }
        let first = self.outermost_line();
        self.route = self.lines[first].route;
        // It would cost a function's result its type.
        let written = if self.is_awaiting_value() { Ok(()) } else { self.write_text(text, origin) };
        self.lines[first].route = std::mem::replace(&mut self.route, Route::NEW_LINE);
        written
    }
}
