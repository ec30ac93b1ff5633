//! What the tags that read and write files have in common.

use std::io;

use mhtml_eval::{Call, HostError, Kind, OpenMode, Result, Text};

/// The values of `mode=`.
const MODES: [(&str, OpenMode); 5] = [
    ("READ", OpenMode::Read),
    ("WRITE", OpenMode::Write),
    ("READ-WRITE", OpenMode::ReadWrite),
    ("APPEND", OpenMode::Append),
    ("WRITE-CREATE", OpenMode::WriteCreate),
];

/// The mode that `word` names, with its proper name. An unknown one is for reading.
pub(crate) fn mode(word: &str) -> (&'static str, OpenMode) {
    MODES.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(word.trim())).unwrap_or(MODES[0])
}

/// Parts the failures that end the page, such as a refusal, from the ordinary ones.
pub(crate) fn ordinary<T>(result: Result<T, HostError>) -> Result<io::Result<T>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(HostError::Io(error)) => Ok(Err(error)),
        Err(error) => Err(error.into()),
    }
}

/// The message for an ordinary failure.
pub(crate) fn failure(path: &Text, error: &io::Error) -> Result<Text> {
    path.concat(&Text::source(&format!(": {error}")))
}

/// `bytes` read as UTF-8, with U+FFFD for what is not.
pub(crate) fn text(call: &Call<'_>, bytes: Vec<u8>, is_data: bool) -> Result<Text> {
    let text = String::from_utf8(bytes).or_else(|error| {
        let bytes = error.as_bytes();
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
