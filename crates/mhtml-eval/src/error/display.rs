//! How an error prints itself.

use std::error::Error as _;
use std::fmt::{self, Formatter};

use super::{Error, Location, shortened};

/// The bytes of a line that are shown of the place, and on each side of it.
const REACH: usize = 60;

impl fmt::Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(location) = self.location() {
            write!(f, "{location}: ")?;
        }
        f.write_str(self.message())?;
        if f.alternate() { self.write_details(f) } else { Ok(()) }
    }
}

/// This is what `unwrap` and a failing `main` show, so it is written for people.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {self:#}", self.kind())
    }
}

impl Error {
    fn write_details(&self, f: &mut Formatter<'_>) -> fmt::Result {
        if let Some(location) = self.location() {
            write_excerpt(f, location)?;
        }
        if let Some(hint) = self.hint() {
            write!(f, "\n  help: {hint}")?;
        }
        for (position, frame) in self.chain().iter().enumerate() {
            if self.omitted_frames() > 0 && position == self.chain().len() / 2 {
                write!(f, "\n  ... {} more ...", self.omitted_frames())?;
            }
            write!(f, "\n  in <{}> at {}", frame.tag(), frame.location())?;
        }
        let causes = std::iter::successors(self.source(), |&cause| cause.source());
        let mut unsaid = causes.map(ToString::to_string).filter(|it| !self.message().contains(it));
        unsaid.try_for_each(|cause| write!(f, "\n  caused by: {cause}"))
    }
}

fn write_excerpt(f: &mut Formatter<'_>, location: &Location) -> fmt::Result {
    let [before, marked, after] = location.line_parts();
    let from = before.ceil_char_boundary(before.len().saturating_sub(REACH));
    let before = [if from > 0 { "..." } else { "" }, &before[from..]].concat();
    let (marked, after) = (shortened(marked, REACH), shortened(after, REACH));
    // With a space for each tab, the carets line up.
    let line = [&*before, &marked, &after].concat().replace(char::is_control, " ");
    let (number, carets) = (location.line().to_string(), "^".repeat(marked.chars().count().max(1)));
    let (margin, indent) = (number.len(), before.chars().count());
    write!(f, "\n  {number} | {line}\n  {:margin$} | {:indent$}{carets}", "", "")
}
