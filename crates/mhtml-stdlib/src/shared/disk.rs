//! What the tags that read and write files have in common.

use std::io;
use std::path::Path;

use mhtml_eval::{Call, Error, ErrorKind, HostError, Kind, Metadata, OpenMode, Result, Text};

use super::text::{expect_utf8, keyword_choice};

const MODES: &[(&str, OpenMode)] = &[
    ("read", OpenMode::Read),
    ("write", OpenMode::Write),
    ("read-write", OpenMode::ReadWrite),
    ("append", OpenMode::Append),
    ("write-create", OpenMode::WriteCreate),
];

/// The mode that `mode=` names, or `usual` if it is blank. An unknown one is for reading.
pub(crate) fn mode(call: &mut Call<'_>, usual: OpenMode) -> Result<OpenMode> {
    let word = call.text("mode")?;
    let otherwise = if word.is_blank() { usual } else { OpenMode::Read };
    Ok(keyword_choice(call, "mode", word.trim(), MODES)?.unwrap_or(otherwise))
}

pub(crate) fn name_of_mode(mode: OpenMode) -> &'static str {
    MODES.iter().find(|(_, it)| *it == mode).map_or("", |(name, _)| name)
}

/// Parts the failures that end the page, such as a refusal, from the ordinary ones.
pub(crate) fn ordinary<T>(result: Result<T, HostError>) -> Result<io::Result<T>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(HostError::Io(error)) => Ok(Err(error)),
        Err(error) => Err(error.into()),
    }
}

/// What was found at `path`, or nothing if there is no such file. Any other failure ends the page.
pub(crate) fn found<T>(path: &Path, result: Result<T, impl Into<HostError>>) -> Result<Option<T>> {
    match result.map_err(Into::into) {
        Ok(value) => Ok(Some(value)),
        Err(error) if error.is_not_found() => Ok(None),
        Err(HostError::Io(cause)) => {
            let message = format!("cannot read {}: {cause}", path.display());
            Err(Error::with_kind(ErrorKind::Io, message).with_source(cause))
        }
        Err(error) => Err(error.into()),
    }
}

/// What is known of a file, if there is one.
pub(crate) fn metadata(call: &Call<'_>, path: &Path) -> Result<Option<Metadata>> {
    found(path, call.host().metadata(path))
}

/// Warns that a tag could not `verb` a file, unless it only wanted to read one that is not there.
pub(crate) fn warn(call: &mut Call<'_>, verb: &str, path: &str, cause: io::Error) -> Result<()> {
    match HostError::Io(cause) {
        cause if cause.is_not_found() && matches!(verb, "read" | "delete") => Ok(()),
        cause => call.warn(format!("cannot {verb} {path}: {cause}")),
    }
}

/// Whether what the tag reads from `path` is data: because it says `data=`, or the host says so.
pub(crate) fn is_data(call: &mut Call<'_>, path: &Path) -> Result<bool> {
    Ok(call.test("data")? || call.host().holds_data(path))
}

/// The message for an ordinary failure.
pub(crate) fn failure(path: &Text, error: &io::Error) -> Result<Text> {
    path.concat(&Text::source(&format!(": {error}")))
}

/// `bytes` read as UTF-8, with U+FFFD and a warning for what is not.
pub(crate) fn text(call: &mut Call<'_>, bytes: Vec<u8>, is_data: bool) -> Result<Text> {
    let text = String::from_utf8(bytes).or_else(|error| {
        let bytes = error.as_bytes();
        expect_utf8(call, bytes)?;
        call.reserve(3 * bytes.len()).map(|()| String::from_utf8_lossy(bytes).into_owned())
    })?;
    Ok(Text::of(if is_data { Kind::Data } else { Kind::Source }, text))
}

/// How often this render may have changed a file.
#[derive(Default)]
struct Changes(u64);

/// Notes that a file may have changed, so that nothing which was read before is relied on.
pub(crate) fn note_change(call: &mut Call<'_>) {
    call.state::<Changes>().0 += 1;
    call.files_changed();
}

/// How often [`note_change`] was called.
pub(crate) fn changes(call: &mut Call<'_>) -> u64 {
    call.state::<Changes>().0
}
