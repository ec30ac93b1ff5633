//! The value of one data file, which is parsed no more often than it must be.

use std::path::Path;

use mhtml_eval::{Array, Call, Error, ErrorKind, Kind, Result, Text, Value};

use super::format::Format;
use super::layout::Layout;
use super::packing;
use super::reading::{Reading, place};
use crate::shared::stack::with_stack;

/// So many bytes after its last warning are kept of a file, for an excerpt to show.
const CONTEXT: usize = 1024;

/// The value of a file. If it has warnings, the start of its text follows, and then the byte and
/// the message of each.
pub(crate) struct Loaded(Array);

impl Loaded {
    pub(super) fn read(
        call: &mut Call<'_>,
        path: &Path,
        format: Format,
        layout: &Layout,
    ) -> Result<Self> {
        let parser = |reading: &mut Reading<'_>| format.parse(reading, layout);
        // Only Markdown takes longer to read than to unpack.
        if format == Format::Markdown {
            return Self::remembered(call, path, layout, &layout.manner, parser);
        }
        let loaded =
            call.parse_once(path, &layout.manner, |call| parse(call, path, layout, parser));
        loaded?.split_lines().map(Self)
    }

    /// What `parser` makes of a file, which the host may keep for a later run. `manner` must differ
    /// whenever the same text would give another value.
    pub(crate) fn remembered(
        call: &mut Call<'_>,
        path: &Path,
        layout: &Layout,
        manner: &str,
        parser: impl FnOnce(&mut Reading<'_>) -> Result<Value>,
    ) -> Result<Self> {
        let loaded = call.parse_once(path, manner, |call| {
            if let Some(bytes) = call.host().files().recall(path, manner)
                && let Some(loaded) = packing::unpack(call, &bytes, path)?
            {
                return Ok(loaded);
            }
            let loaded = parse(call, path, layout, parser)?;
            call.host().files().remember(path, manner, &|| packing::pack(&loaded));
            Ok(loaded)
        })?;
        loaded.split_lines().map(Self)
    }

    /// The value, without giving its warnings.
    pub(crate) fn value(&self) -> Value {
        self.0.element(0)
    }

    /// The value, after giving its warnings.
    pub(crate) fn into_value(self, call: &mut Call<'_>, path: &Path) -> Result<Value> {
        for index in (2..self.0.len()).step_by(2) {
            let at = self.0.element(index).as_integer().and_then(|it| it.try_into().ok());
            let place = place(path, &self.0.element(1).text()?, at.unwrap_or(0));
            call.warn_at(place, self.0.element(index + 1).text()?.as_str())?;
        }
        Ok(self.value())
    }
}

/// What a [`Loaded`] holds, as a list.
fn parse(
    call: &mut Call<'_>,
    path: &Path,
    layout: &Layout,
    parser: impl FnOnce(&mut Reading<'_>) -> Result<Value>,
) -> Result<Value> {
    let text = call
        .read_text(path, layout.charset.as_deref())?
        .map_err(|error| failure(path, &error.to_string()).with_source(error))?;
    parse_text(call, path, text, parser).map(|Loaded(parts)| Value::list(parts))
}

pub(super) fn parse_text(
    call: &Call<'_>,
    path: &Path,
    text: String,
    parser: impl FnOnce(&mut Reading<'_>) -> Result<Value>,
) -> Result<Loaded> {
    // As a `Text` it counts against the memory limit while it is parsed.
    let text = Text::of(Kind::Data, normalized(text));
    let mut reading = Reading::new(call, path, &text);
    let value = with_stack(|| parser(&mut reading)).map_err(|it| call.traced(it))?;
    let last = reading.warnings.iter().map(|(at, _)| *at).max();
    let text = last.map(|at| Value::data(&text[..text.floor_char_boundary(at + CONTEXT)]));
    let warnings = reading.warnings.into_iter().flat_map(|(at, it)| [at.into(), Value::data(it)]);
    Ok(Loaded([value].into_iter().chain(text).chain(warnings).collect()))
}

/// `text` with no byte-order mark, and with LF for each CRLF, and for CR if that ends all its lines.
fn normalized(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    match (text.contains('\r'), text.contains('\n')) {
        (false, _) => text,
        (true, true) => text.replace("\r\n", "\n"),
        (true, false) => text.replace('\r', "\n"),
    }
}

pub(crate) fn failure(path: &Path, cause: &str) -> Error {
    Error::with_kind(ErrorKind::Io, format!("cannot load {}: {cause}", path.display()))
}
