//! Finds the row of a data file that a value came from, for an error to name.
//!
//! A text does not carry its origin, which would cost every page time and memory. A record does, so
//! when a value turns out to be bad, the records that the page holds are searched for it.

use super::Session;
use crate::error::Error;
use crate::value::{Field, Name, Record, Text, Value};
use crate::vars::{Holding, Reference};

/// The search gives up after so many values, and looks no deeper than this into any.
const MOST_SEARCHED: usize = 10_000_000;
const DEEPEST: usize = 8;

/// So many texts are remembered of the files whose members have become variables.
const MOST_SPREAD: usize = 256;

/// Texts that are no longer in their file's record, each with its origin.
#[derive(Default)]
pub(crate) struct Spread(Vec<(Text, String)>);

impl Spread {
    pub(crate) fn remember(&mut self, record: &Record) {
        let Some(origin) = record.origin() else { return };
        let texts = record.iter().filter_map(|(_, value)| value.as_text());
        let room = MOST_SPREAD - self.0.len();
        self.0.extend(texts.take(room).map(|text| (text.clone(), origin.clone())));
    }
}

impl Session {
    /// `error`, after the file and the line that `value` came from if those can be found. `written`
    /// is the source that asked for the value.
    #[cold]
    pub(crate) fn with_origin(&mut self, error: Error, value: &Text, written: &Text) -> Error {
        match value.has_data().then(|| self.origin(value.trim(), written)).flatten() {
            Some(origin) => error.reworded(|message| format!("{origin}: {message}")),
            None => error,
        }
    }

    /// The origin of the record that `written` names, or else of the only one that the current
    /// package has in a variable of its own, as a loop's is.
    pub(crate) fn current_origin(&self, written: &str) -> Option<String> {
        let package = self.vars.by_package().next()?;
        let records = Vec::from_iter(package.filter_map(|(name, variable)| {
            Some((name, variable.element(0).filter(|_| variable.len() == 1)?.as_record()?))
        }));
        let mut words =
            written.split(|it: char| it.is_whitespace() || "<>=()[]\"~,.:$".contains(it));
        let named = |word| records.iter().find(|(name, _)| **name == Name::new(word));
        let only = records.first().filter(|_| records.len() == 1);
        only.or_else(|| words.find_map(named))?.1.origin()
    }

    /// Many rows may have the same text. The best is one that the source names, and the next best
    /// one that is a variable of its own, as a loop's is.
    fn origin(&mut self, text: &str, written: &Text) -> Option<String> {
        let words = written.split(|it: char| it.is_whitespace() || "<>=()\"".contains(it));
        let owners = words.filter_map(|word| word.rsplit_once('.')).take(DEEPEST);
        let named: Vec<_> = owners
            .filter_map(|(owner, _)| {
                self.vars.lookup(&Reference::parse(&written.subtext(owner), true))
            })
            .collect();
        let single = self.vars.all().filter_map(|it| it.element(0).filter(|_| it.len() == 1));
        let arrays = self.vars.all().filter_map(|it| match &it.content {
            Holding::Many(array) => Some(array.iter()),
            _ => None,
        });
        let mut search = RowSearch { text, left: MOST_SEARCHED };
        let near = named.iter().chain(single.clone()).find_map(|it| search.value(it, 1));
        near.or_else(|| arrays.flatten().chain(single).find_map(|it| search.value(it, DEEPEST)))
            .or_else(|| self.spread.0.iter().find(|it| it.0.trim() == text).map(|it| it.1.clone()))
    }
}

struct RowSearch<'a> {
    text: &'a str,
    left: usize,
}

impl RowSearch<'_> {
    /// The origin of a record that has the text, among the first `levels` levels of `value`.
    fn value(&mut self, value: &Value, levels: usize) -> Option<String> {
        let levels = levels.checked_sub(1)?;
        self.left = self.left.checked_sub(1)?;
        if let Some(list) = value.as_list() {
            return list.iter().take(self.left).find_map(|it| self.value(it, levels));
        }
        let record = value.as_record()?;
        record.fields().take(self.left).find_map(|field| match field {
            _ if self.is_in(&field) => record.origin(),
            Field::Value(value) => self.value(value, levels),
            Field::Cell(_) => None,
        })
    }

    /// Whether the field is the text, or a list that has it.
    fn is_in(&mut self, field: &Field<'_>) -> bool {
        let text = self.text;
        let is_it = |value: &Value| value.as_text().is_some_and(|it| it.trim() == text);
        let (list, is_found) = match field {
            Field::Cell(cell) => (None, cell.trim() == text),
            Field::Value(value) => (value.as_list(), is_it(value)),
        };
        self.left = self.left.saturating_sub(list.map_or(1, |list| list.len()));
        is_found || list.is_some_and(|list| list.iter().any(is_it))
    }
}
