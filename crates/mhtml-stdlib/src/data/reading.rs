//! What the readers of all formats share: the limits, the errors and the making of records.

use std::borrow::Cow;
use std::fmt::Display;
use std::hash::{BuildHasher, Hash};
use std::path::Path;

use foldhash::HashMap;
use mhtml_eval::{Call, Error, ErrorKind, Fields, Kind, Location, Result, Text, Value};

/// How deeply lists and objects may nest.
pub(super) const DEEPEST: usize = 128;

/// So many sets of names are remembered for the next object that has the same.
const MOST_SHAPES: usize = 256;

/// What the name of a field takes, besides its text.
const NAME_BYTES: usize = 128;

/// Making a value takes about as long as reading so many bytes.
const VALUE_WORK: usize = 64;

/// One file that is being read.
pub(crate) struct Reading<'a> {
    /// It has no CRLF.
    pub(crate) text: &'a str,
    /// The whole file, which its errors share. It has the same lines as `text`.
    file: &'a Text,
    call: &'a Call<'a>,
    path: &'a Path,
    /// By a hash of their names.
    shapes: HashMap<u64, Fields>,
    /// What did not keep the file from loading, each with its byte in the file.
    pub(crate) warnings: Vec<(usize, String)>,
}

impl<'a> Reading<'a> {
    pub(super) fn new(call: &'a Call<'a>, path: &'a Path, file: &'a Text) -> Self {
        Self { text: file, file, call, path, shapes: HashMap::default(), warnings: Vec::new() }
    }

    /// The same file with a tidier text, which has the same lines.
    pub(crate) fn tidied<'t>(&self, text: &'t str) -> Reading<'t>
    where
        'a: 't,
    {
        Reading { text, ..Reading::new(self.call, self.path, self.file) }
    }

    /// Fails unless `count` more of `T` fit in the memory limit.
    pub(crate) fn reserve<T>(&self, count: usize) -> Result<()> {
        self.call.reserve(count.saturating_mul(size_of::<T>()))
    }

    /// How many more bytes fit in the memory limit.
    #[cfg(feature = "yaml")]
    pub(super) fn room(&self) -> usize {
        self.call.room()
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

    /// A value that the file says is a string.
    pub(super) fn string(&self, text: &str) -> Result<Value> {
        self.call.reserve(text.len())?;
        Ok(Text::string(text).into())
    }

    #[cfg(feature = "markdown")]
    pub(crate) fn call(&self) -> &'a Call<'a> {
        self.call
    }

    /// The name of the file, without its folder and its extension.
    #[cfg(feature = "markdown")]
    pub(crate) fn stem(&self) -> Cow<'_, str> {
        self.path.file_stem().unwrap_or_default().to_string_lossy()
    }

    /// What messages call the file.
    pub(super) fn name(&self) -> Cow<'_, str> {
        self.path.to_string_lossy()
    }

    /// The separator that the file's extension stands for.
    pub(super) fn own_separator(&self) -> u8 {
        if self.path.extension().is_some_and(|it| it.eq_ignore_ascii_case("tsv")) {
            b'\t'
        } else {
            b','
        }
    }

    /// The fields with these names.
    pub(super) fn fields(&mut self, names: &[impl AsRef<str> + Hash]) -> Result<Fields> {
        let (hash, spelled) =
            (self.shapes.hasher().hash_one(names), names.iter().map(AsRef::as_ref));
        if let Some(fields) = self.shapes.get(&hash).filter(|it| it.names().eq(spelled)) {
            return Ok(fields.clone());
        }
        if self.shapes.len() == MOST_SHAPES {
            self.shapes.clear();
        }
        let fields = self.new_fields(names)?;
        self.shapes.insert(hash, fields.clone());
        Ok(fields)
    }

    /// As [`fields`](Self::fields), for the only record that has them.
    pub(super) fn new_fields(&self, names: &[impl AsRef<str>]) -> Result<Fields> {
        // Each is also kept in upper case, which may triple it.
        self.reserve::<u8>(names.iter().map(|name| NAME_BYTES + 4 * name.as_ref().len()).sum())?;
        Ok(Fields::new(names).in_file(&self.name()))
    }

    /// The error for what is wrong at byte `at`.
    pub(crate) fn fault(&self, at: usize, cause: impl Display) -> Error {
        self.fault_in(self.text, at, cause)
    }

    /// The same, for a byte of `rest`, which is the text from some point on.
    pub(crate) fn fault_in(&self, rest: &str, at: usize, cause: impl Display) -> Error {
        let place = place(self.path, self.file, self.in_file(rest, at));
        Error::with_kind(ErrorKind::Io, cause.to_string()).at(place)
    }

    /// The byte of the file that has the line and the column of byte `at` of `rest`.
    fn in_file(&self, rest: &str, at: usize) -> usize {
        let at = self.text.len() - rest.len() + at;
        let before = &self.text[..self.text.floor_char_boundary(at)];
        let column = before.rsplit('\n').next().map_or(0, str::len);
        let mut lines = self.file.split_inclusive('\n');
        let start: usize = lines.by_ref().take(before.matches('\n').count()).map(str::len).sum();
        start + column.min(lines.next().map_or(0, str::len))
    }

    /// As `fault_in`, for what does not keep the file from loading.
    #[cfg(feature = "markdown")]
    pub(super) fn warn(&mut self, rest: &str, at: usize, cause: String) {
        self.warnings.push((self.in_file(rest, at), cause));
    }

    pub(super) fn line(&self, rest: &str, at: usize) -> usize {
        let before = self.text.bytes().take(self.text.len() - rest.len() + at);
        1 + before.filter(|byte| b"\r\n".contains(byte)).count()
    }
}

/// The place from byte `at` of a file to the end of its line. The end of the text is on the last
/// line that has any.
pub(crate) fn place(path: &Path, file: &Text, at: usize) -> Location {
    let start = file.floor_char_boundary(at.min(file.trim_end().len()));
    let length = file[start..].lines().next().map_or(0, |rest| rest.trim_end().len());
    Location::in_text(path.to_string_lossy(), file.clone(), start..start + length)
}

/// The line to give a record that is inside `depth` other values. The outermost is the whole file,
/// and has none.
pub(super) fn own_line(line: usize, depth: usize) -> usize {
    if depth == 0 { 0 } else { line }
}
