//! Holds back the indentation of a line until the line has written something.

use std::borrow::Cow;

use super::{OutputTarget, OutputWriter};
use crate::error::Result;
use crate::source::Extent;
use crate::value::{Kind, Text};

/// The white space that a line has so far, and where that is to go.
pub(super) struct NewLine {
    blanks: Blanks,
    route: OutputTarget,
}

/// Spaces and tabs. A run of spaces is copied for nothing.
#[derive(Clone)]
pub(crate) struct Blanks(Cow<'static, str>);

impl Blanks {
    pub(crate) fn new(text: &str) -> Self {
        const SPACES: &str = "                                ";
        let spaces = SPACES.get(..text.len()).filter(|spaces| *spaces == text);
        Self(spaces.map_or_else(|| text.to_owned().into(), Cow::Borrowed))
    }
}

impl OutputWriter {
    /// Starts a line, whose `indentation` is written before the first thing that it writes.
    #[inline(always)]
    pub(crate) fn start_line(&mut self, indentation: &Blanks) {
        let route = std::mem::replace(&mut self.route, OutputTarget::NEW_LINE);
        self.lines.push(NewLine { blanks: indentation.clone(), route });
    }

    /// Writes the white space between two calls of a line, or holds that back too.
    pub(crate) fn write_space(&mut self, space: &Blanks) -> Result<()> {
        match self.lines.last_mut() {
            Some(line) if self.route == OutputTarget::NEW_LINE => {
                line.blanks.0.to_mut().push_str(&space.0)
            }
            _ => self.write_blanks(space)?,
        }
        Ok(())
    }

    /// Ends a line, and says whether it wants its line break. It does not if it has written nothing,
    /// or has ended itself with `ending`.
    #[inline(always)]
    pub(crate) fn end_line(&mut self, ending: &str) -> bool {
        match self.route {
            OutputTarget::NEW_LINE => {
                self.route = self.lines.pop().map_or(OutputTarget::UNTRACKED, |line| line.route);
                false
            }
            OutputTarget::CAPTURE => !self.captures.latest().ends_with(ending),
            _ => !self.page.text.as_str().ends_with(ending),
        }
    }

    /// Where what is written ends up.
    pub(super) fn destination(&self) -> OutputTarget {
        match self.route {
            OutputTarget::NEW_LINE => self.lines[self.outermost_line()].route,
            route => route,
        }
    }

    /// Of the lines that the next thing to be written is the first of.
    fn outermost_line(&self) -> usize {
        self.lines.iter().rposition(|line| line.route != OutputTarget::NEW_LINE).unwrap_or(0)
    }

    /// Writes what has been held back.
    #[inline(never)]
    pub(super) fn indent(&mut self) -> Result<()> {
        let (first, mut lines) = (self.outermost_line(), std::mem::take(&mut self.lines));
        self.route = lines[first].route;
        let written = lines.drain(first..).try_for_each(|line| self.write_blanks(&line.blanks));
        self.lines = lines;
        written
    }

    /// Spaces and tabs leave the context as it is, except in an attribute.
    fn write_blanks(&mut self, Blanks(blanks): &Blanks) -> Result<()> {
        if blanks.is_empty() {
            return Ok(());
        } else if self.route.context().is_some_and(|it| it.is_in_attribute()) {
            self.lose_track();
        }
        self.captures
            .buffer(&mut self.route)
            .unwrap_or(&mut self.page.text)
            .push(Kind::Source, blanks)
    }

    /// Writes the first text of a line. Empty data keeps its place, but does not start the line.
    #[inline(never)]
    pub(super) fn write_first(&mut self, text: &Text, origin: &Extent) -> Result<()> {
        if !text.is_empty() {
            // In a row of CSV, the indentation would be a part of the first cell.
            if let Some(line) = self.lines.last_mut().filter(|_| text.ends_with("\r\n")) {
                line.blanks = Blanks::new("");
            }
            return self.indent().and_then(|()| self.write_text(text, origin));
        }
        let first = self.outermost_line();
        self.route = self.lines[first].route;
        // It would cost a function's result its type.
        let written = if self.is_awaiting_value() { Ok(()) } else { self.write_text(text, origin) };
        self.lines[first].route = std::mem::replace(&mut self.route, OutputTarget::NEW_LINE);
        written
    }
}
