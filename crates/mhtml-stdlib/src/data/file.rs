//! The value of one data file, which is parsed no more often than it must be.

use std::path::Path;

use mhtml_eval::{Array, Call, Error, ErrorKind, Kind, Result, Text, Value};

use super::format::Format;
use super::layout::Layout;
use super::packing;
use super::reading::Reading;
use crate::shared::stack::with_stack;

/// The value of a file, and its warnings.
pub(super) struct Loaded(Array);

impl Loaded {
    pub(super) fn read(
        call: &mut Call<'_>,
        path: &Path,
        format: Format,
        layout: &Layout,
    ) -> Result<Self> {
        let manner = &layout.manner;
        let loaded = call.parse_once(path, manner, |call| {
            // Only Markdown takes longer to read than to unpack.
            if format != Format::Markdown {
                return parse(call, path, format, layout);
            } else if let Some(bytes) = call.host().files().recall(path, manner)
                && let Some(loaded) = packing::unpack(call, &bytes, path)?
            {
                return Ok(loaded);
            }
            let loaded = parse(call, path, format, layout)?;
            call.host().files().remember(path, manner, &|| packing::pack(&loaded));
            Ok(loaded)
        })?;
        loaded.split_lines().map(Self)
    }

    /// The value, after giving its warnings.
    pub(super) fn into_value(self, call: &mut Call<'_>) -> Result<Value> {
        if let Some(warnings) = self.0.get(1) {
            call.warn(warnings.text()?.as_str())?;
        }
        Ok(self.0.element(0))
    }
}

/// A list of the file's value and of its warnings, if it has any.
fn parse(call: &mut Call<'_>, path: &Path, format: Format, layout: &Layout) -> Result<Value> {
    let text = call
        .read_text(path, layout.charset.as_deref())?
        .map_err(|error| failure(path, &error.to_string()).with_source(error))?;
    parse_text(call, path, text, format, layout).map(|Loaded(parts)| Value::list(parts))
}

pub(super) fn parse_text(
    call: &Call<'_>,
    path: &Path,
    text: String,
    format: Format,
    layout: &Layout,
) -> Result<Loaded> {
    // As a `Text` it counts against the memory limit while it is parsed.
    let text = Text::of(Kind::Data, with_plain_line_ends(text));
    let mut reading = Reading::new(call, path, text.trim_start_matches('\u{feff}'));
    let value = with_stack(|| format.parse(&mut reading, layout))?;
    let warnings = (!reading.warnings.is_empty()).then(|| Value::data(reading.warnings.join("\n")));
    Ok(Loaded([value].into_iter().chain(warnings).collect()))
}

/// `text` with LF for each CRLF, and for CR if that ends all its lines.
fn with_plain_line_ends(text: String) -> String {
    match (text.contains('\r'), text.contains('\n')) {
        (false, _) => text,
        (true, true) => text.replace("\r\n", "\n"),
        (true, false) => text.replace('\r', "\n"),
    }
}

pub(super) fn failure(path: &Path, cause: &str) -> Error {
    Error::with_kind(ErrorKind::Io, format!("cannot load {}: {cause}", path.display()))
}
