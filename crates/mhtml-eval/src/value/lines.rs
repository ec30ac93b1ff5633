//! Cuts a value into the elements of an array.

use std::sync::PoisonError;

use super::{Array, Repr, Text, Value, is_space};
use crate::error::Result;
use crate::limits::steps;

impl Value {
    /// The elements that writing this to `name[]` stores: its lines, each without its leading
    /// white space, less the blank ones.
    pub fn split_lines(&self) -> Result<Array> {
        match &self.0 {
            Repr::List(array) => Ok(array.clone()),
            Repr::Lines(array) => array.lines(),
            _ => {
                let mut lines = Array::new();
                self.push_lines(&mut lines).map(|()| lines)
            }
        }
    }

    fn push_lines(&self, lines: &mut Array) -> Result<()> {
        steps::pace(size_of::<Self>())?;
        match &self.0 {
            Repr::Empty => Ok(()),
            Repr::Text(text) => text.push_lines(lines),
            Repr::Alist(alist) => alist.text()?.push_lines(lines),
            _ => lines.push(self.clone()),
        }
    }
}

impl Text {
    fn push_lines(&self, lines: &mut Array) -> Result<()> {
        steps::pace(self.len())?;
        if self.starts_with(|first| !is_space(first)) && !self.contains('\n') {
            return lines.push(self.clone().into());
        }
        self.split('\n')
            .map(|line| line.trim_start_matches(is_space))
            .filter(|line| !line.is_empty())
            .try_for_each(|line| lines.push(Value::from_read(self.subtext(line))))
    }
}

impl Array {
    /// The lines of all the elements. A long array keeps them, so that passing it to a function
    /// again and again takes no time.
    fn lines(&self) -> Result<Self> {
        let Some(notes) = self.notes() else { return self.lines_from(0, Self::new()) };
        let mut kept = notes.lines.lock().unwrap_or_else(PoisonError::into_inner);
        let (covered, lines) = kept.take().unwrap_or_default();
        let lines = self.lines_from(covered, lines)?;
        *kept = Some((self.len(), lines.clone()));
        Ok(lines)
    }

    fn lines_from(&self, start: usize, mut lines: Self) -> Result<Self> {
        self.iter().skip(start).try_for_each(|it| it.push_lines(&mut lines)).map(|()| lines)
    }
}
