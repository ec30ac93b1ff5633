//! What the tags that read and write files have in common.

use std::io;
use std::path::Path;
use std::string::FromUtf8Error;

use mhtml_eval::{Call, Error, ErrorKind, HostError, Kind, Log, Metadata, OpenMode, Result, Text};

use super::text::keyword_choice;

const MODES: &[(&str, OpenMode)] = &[
    ("read", OpenMode::Read),
    ("write", OpenMode::Write),
    ("read-write", OpenMode::ReadWrite),
    ("append", OpenMode::Append),
    ("write-create", OpenMode::WriteCreate),
];

/// The mode that `mode=` names, or `usual` if it is blank.
pub(crate) fn mode(call: &mut Call<'_>, usual: OpenMode) -> Result<OpenMode> {
    Ok(keyword_choice("mode", &call.text("mode")?, MODES)?.unwrap_or(usual))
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
    found(path, call.host().files().metadata(path))
}

/// Fails because a tag could not `verb` a file, unless it only wanted to read or to delete one that
/// is not there.
pub(crate) fn unless_absent(verb: &str, path: &str, cause: io::Error) -> Result<()> {
    match HostError::Io(cause) {
        cause if cause.is_not_found() && matches!(verb, "read" | "delete") => Ok(()),
        cause => Err(Error::with_kind(ErrorKind::Io, format!("cannot {verb} {path}: {cause}"))),
    }
}

/// Logs why a file did not open, and fails unless it was only to be read and is not there.
pub(crate) fn not_opened(
    call: &mut Call<'_>,
    path: &Text,
    mode: OpenMode,
    cause: io::Error,
) -> Result<()> {
    call.log(Log::SystemError, &failure(path, &cause)?)?;
    unless_absent(if mode.writes() { "write" } else { "read" }, path, cause)
}

/// The message for an ordinary failure.
pub(crate) fn failure(path: &Text, error: &io::Error) -> Result<Text> {
    path.concat(&Text::source(&format!(": {error}")))
}

/// The text of `bytes` as data. `name` says where they were read, and `charset` what they are in.
pub(crate) fn text(
    call: &Call<'_>,
    name: &str,
    bytes: Vec<u8>,
    charset: Option<&str>,
) -> Result<Text> {
    let text = match (String::from_utf8(bytes), charset) {
        (Ok(text), None) => text,
        (read, _) => {
            let bytes = read.map_or_else(FromUtf8Error::into_bytes, String::into_bytes);
            // A byte of another charset may become three.
            call.reserve(4 * bytes.len())?;
            let failure =
                |cause| Error::with_kind(ErrorKind::Io, format!("cannot read {name}: {cause}"));
            call.host().files().decode(bytes, charset).map_err(failure)?
        }
    };
    Ok(Text::of(Kind::Data, text))
}

/// How often this render may have changed a file.
#[derive(Default)]
struct FileChanges(u64);

/// Notes that a file may have changed, so that nothing which was read before is relied on.
pub(crate) fn note_change(call: &mut Call<'_>) {
    call.state::<FileChanges>().0 += 1;
    call.files_changed();
}

/// How often [`note_change`] was called.
pub(crate) fn changes(call: &mut Call<'_>) -> u64 {
    call.state::<FileChanges>().0
}
