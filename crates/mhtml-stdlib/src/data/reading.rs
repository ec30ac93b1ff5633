//! What the readers of all formats share: the limits, the errors and the making of records.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;
use std::path::Path;

use mhtml_eval::{Call, Error, ErrorKind, Fields, Kind, Result, Text, Value, excerpt};

/// How deeply lists and objects may nest.
pub(super) const DEEPEST: usize = 128;

/// So many sets of names are remembered for the next object that has the same.
const MOST_SHAPES: usize = 256;

/// Making a value takes about as long as reading so many bytes.
const VALUE_WORK: usize = 64;

/// One file that is being read.
pub(super) struct Reading<'a> {
    /// It has no CRLF.
    pub(super) text: &'a str,
    call: &'a Call<'a>,
    path: &'a Path,
    shapes: HashMap<Vec<String>, Fields>,
}

impl<'a> Reading<'a> {
    pub(super) fn new(call: &'a Call<'a>, path: &'a Path, text: &'a str) -> Self {
        Self { text, call, path, shapes: HashMap::new() }
    }

    /// The same file with a tidier text, which has the same lines.
    pub(super) fn tidied<'t>(&self, text: &'t str) -> Reading<'t>
    where
        'a: 't,
    {
        Reading::new(self.call, self.path, text)
    }

    /// Fails unless `count` more of `T` fit in the memory limit.
    pub(super) fn reserve<T>(&self, count: usize) -> Result<()> {
        self.call.reserve(count.saturating_mul(size_of::<T>()))
    }

    /// Counts one value or row, and the reading of so many bytes, against the limits.
    pub(super) fn tick(&self, bytes: usize) -> Result<()> {
        self.call.watch().pace(VALUE_WORK + bytes)
    }

    /// As `tick`, for the value at byte `at`, which is inside `depth` others.
    pub(super) fn enter(&self, at: usize, depth: usize) -> Result<()> {
        if depth > DEEPEST {
            return Err(self.fault(at, format_args!("values nest more than {DEEPEST} levels deep")));
        }
        self.tick(0)
    }

    pub(super) fn scalar(&self, kind: Kind, text: &str) -> Result<Value> {
        self.call.reserve(text.len())?;
        Ok(Text::of(kind, text).into())
    }

    /// The fields with these names. `place` says at which byte a name stands, given its index.
    pub(super) fn fields(
        &mut self,
        names: Vec<String>,
        place: impl Fn(usize) -> usize,
    ) -> Result<Fields> {
        if let Some(fields) = self.shapes.get(&names) {
            return Ok(fields.clone());
        }
        self.reserve::<[Text; 4]>(names.len())?;
        // Each is also kept in upper case, which may triple it.
        self.reserve::<[u8; 4]>(names.iter().map(String::len).sum())?;
        let mut seen = HashSet::new();
        if let Some(index) = names.iter().position(|name| !seen.insert(name.to_uppercase())) {
            let cause = format!("the name `{}` is used twice", excerpt(&names[index]));
            let hint = "rename one of them; letter case does not tell names apart";
            return Err(self.fault(place(index), cause).with_hint(hint));
        }
        if self.shapes.len() == MOST_SHAPES {
            self.shapes.clear();
        }
        let fields = Fields::new(&names);
        self.shapes.insert(names, fields.clone());
        Ok(fields)
    }

    /// The error for what is wrong at byte `at`.
    pub(super) fn fault(&self, at: usize, cause: impl Display) -> Error {
        let (path, line) = (self.path.display(), self.line(at));
        Error::with_kind(ErrorKind::Io, format!("cannot load {path}, line {line}: {cause}"))
    }

    pub(super) fn line(&self, at: usize) -> usize {
        1 + self.text.bytes().take(at).filter(|byte| b"\r\n".contains(byte)).count()
    }
}
