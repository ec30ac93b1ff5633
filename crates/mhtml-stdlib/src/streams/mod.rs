//! The section `streams`: open files, the standard streams, and other programs.

mod command_line;
mod command_name;
mod exec;
mod open;
mod read;
mod shell;
mod table;
mod write;

use mhtml_eval::Section;

/// The tags that read and write a piece at a time, and the one that runs a program.
pub const SECTION: Section = Section::new(
    "streams",
    &[
        open::WITH_OPEN_STREAM,
        write::STREAM_PUT,
        write::STREAM_PUT_CONTENTS,
        read::STREAM_GET,
        read::STREAM_GET_CONTENTS,
        read::STREAM_READABLE,
        write::STREAM_WRITABLE,
        open::STREAM_INFO,
        open::STREAM_SHUTDOWN,
        exec::CGI_EXEC,
    ],
)
.doc(
    "Reading and writing a piece at a time, and running programs. STREAM is the name of the \
     variable that `with-open-stream` set, not its value. If that is no open stream, or one that \
     goes the other way, a tag does nothing. Text is UTF-8, with its line ends untouched.",
);
