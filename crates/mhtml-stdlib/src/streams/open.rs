//! Opening a stream, and asking what it is.

use std::io;
use std::path::Path;

use mhtml_eval::{Access, ArgumentRole, Array, Call, Charge, OpenMode, Result, Tag, Text, Value};

use super::table::{BUFFER, Channel, FileStream, Open, OpenStreams, StreamHandle};
use crate::shared::text::charset;
use crate::shared::{disk, paths};

pub(super) const WITH_OPEN_STREAM: Tag =
    Tag::container("with-open-stream", "VAR NAME mode= encoding= type= timeout= notimeout=", with_open_stream)
        .argument_roles(&[("VAR", ArgumentRole::Name(Access::Sets))])
        .doc(
            "Opens the file NAME as the stream VAR, evaluates the body and closes it. `mode=` is \
             `read` (the default), `write` (over what is there), `read-write`, `append` or \
             `write-create` (from empty); only the last two make a missing file. NAME may be \
             `*standard-input*`, `*standard-output*` or `*standard-error*`. If a file that is only to \
             be read is not there, the body is skipped and the reason goes to the system error output. \
             Any other failure to open it is an error, and so is a `type=` of `tcp`, `prog` or `fd`. The \
             timeouts have no effect.\n\n\
             What is read from the stream is data. `encoding=` names the charset of its text.",
        )
        .example_files(&[("tides.txt", "06:12\n18:40\n")])
        .examples(&[
            ("<with-open-stream s tides.txt>High at <stream-get s></with-open-stream>", "High at 06:12\n"),
            ("[<with-open-stream s moon.txt>skipped</with-open-stream>]", "[]"),
        ]);

fn with_open_stream(call: &mut Call<'_>) -> Result<Value> {
    let (variable, name) = (call.reference(0)?, paths::argument(call, 1)?);
    let Some(variable) = variable.filter(|_| !name.is_blank()) else { return Ok(Value::EMPTY) };
    let mode = disk::mode(call, OpenMode::Read)?;
    if mode.writes() {
        paths::check_extension(call, &name)?;
    }
    let charset = charset(call)?;
    let channel = match channel(call, &name, mode)? {
        Ok(channel) => channel,
        Err(cause) => return disk::not_opened(call, &name, mode, cause).map(|()| Value::EMPTY),
    };
    let _buffer = Charge::of::<u8>(BUFFER)?;
    let number = call.state::<OpenStreams>().open.len();
    call.set(&variable, number.into())?;
    call.state::<OpenStreams>().open.push(Open { name, mode, channel, charset });
    let result = call.emit(call.body());
    call.state::<OpenStreams>().open.pop();
    result.map(|()| Value::EMPTY)
}

fn channel(call: &mut Call<'_>, name: &Text, mode: OpenMode) -> Result<io::Result<Channel>> {
    let sort = call.text("type")?.to_ascii_lowercase();
    if matches!(sort.as_str(), "tcp" | "prog" | "fd") {
        return Ok(Err(io::Error::other(format!("streams of type {sort} are not supported"))));
    }
    // Data names only files.
    match name.masked().to_ascii_lowercase().as_slice() {
        b"*standard-input*" => Ok(Ok(Channel::Input)),
        b"*standard-output*" => Ok(Ok(Channel::Output)),
        b"*standard-error*" => Ok(Ok(Channel::Errors)),
        _ => file(call, Path::new(name.as_str()), mode),
    }
}

fn file(call: &mut Call<'_>, path: &Path, mode: OpenMode) -> Result<io::Result<Channel>> {
    if mode.writes() {
        disk::note_change(call);
    }
    let stream = disk::ordinary(call.host().files().open(path, mode))?;
    Ok(stream.map(|stream| Channel::File(FileStream::new(stream))))
}

pub(super) const STREAM_INFO: Tag = Tag::simple("stream-info", "STREAM", stream_info)
    .reads("STREAM")
    .doc("Gives an alist of the stream's `MODE`, `NAME` and `TYPE`.")
    .example_files(&[("tides.txt", "")])
    .examples(&[(
        "<with-open-stream s tides.txt><stream-info s></with-open-stream>",
        r#"(("MODE" . "READ")("NAME" . "tides.txt")("TYPE" . "FILE"))"#,
    )]);

fn stream_info(call: &mut Call<'_>) -> Result<Value> {
    let Some(stream) = StreamHandle::named(call)? else { return Ok(Value::EMPTY) };
    let Open { name, mode, .. } = stream.get(call);
    let mode = Text::source(&disk::name_of_mode(*mode).to_ascii_uppercase());
    let entries =
        [("MODE", Value::from(mode)), ("NAME", name.clone().into()), ("TYPE", "FILE".into())];
    Ok(Text::alist(entries.map(|(key, value)| (key.into(), Array::from_iter([value]))))?.into())
}

pub(super) const STREAM_SHUTDOWN: Tag = Tag::simple("stream-shutdown", "STREAM", |call| {
    StreamHandle::named(call).map(|_| Value::EMPTY)
})
.reads("STREAM")
.doc("Has no effect: a stream is closed at the end of its `with-open-stream`.")
.example_files(&[("tides.txt", "06:12")])
.examples(&[(
    "<with-open-stream s tides.txt><stream-shutdown s><stream-get s></with-open-stream>",
    "06:12",
)]);
