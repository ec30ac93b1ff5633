//! Writing to a stream.

use mhtml_eval::{Call, Error, Result, Tag, Value, excerpt};

use super::table::{Channel, StreamHandle};
use crate::shared::{disk, names};

pub(super) const STREAM_PUT: Tag = Tag::simple("stream-put", "STREAM TEXT", stream_put)
    .reads("STREAM")
    .doc("Writes TEXT, with nothing added. Data is escaped on standard output, but not in a file.")
    .examples(&[(
        "<with-open-stream s visits.log mode=append><stream-put s \"north gate\\n\">\
         </with-open-stream><dir::read-file visits.log>",
        "north gate\n",
    )]);

fn stream_put(call: &mut Call<'_>) -> Result<Value> {
    let (stream, content) = (destination(call)?, call.value(1)?);
    put(call, stream, &content).map(|()| Value::EMPTY)
}

pub(super) const STREAM_PUT_CONTENTS: Tag =
    Tag::simple("stream-put-contents", "STREAM VAR", stream_put_contents)
        .reads("VAR")
        .doc("Writes the bytes of a binary variable, or the first element of any other.")
        .examples(&[(
            "<hex-to-contents 4f4b reply><with-open-stream s reply.txt mode=write-create>\
             <stream-put-contents s reply></with-open-stream><dir::read-file reply.txt>",
            "OK",
        )]);

fn stream_put_contents(call: &mut Call<'_>) -> Result<Value> {
    let stream = destination(call)?;
    let Some(name) = call.reference(1)? else { return Ok(Value::EMPTY) };
    if call.variable(&name).is_none() {
        return Err(names::nothing_to_write(&call.text(1)?));
    }
    let content = call.get(&name);
    put(call, stream, &content).map(|()| Value::EMPTY)
}

pub(super) const STREAM_WRITABLE: Tag = Tag::simple("stream-writable", "STREAM delay=", |call| {
    Ok(StreamHandle::named(call)?.is_some_and(|stream| stream.get(call).mode.writes()).into())
})
.reads("STREAM")
.doc("Gives `true` if the stream's mode is any but `read`. `delay=` has no effect.")
.examples(&[(
    "<with-open-stream s notes.txt mode=append><stream-writable s></with-open-stream>",
    "true",
)]);

/// The stream that the call names. Without one, what was to be written would be lost.
fn destination(call: &mut Call<'_>) -> Result<StreamHandle> {
    StreamHandle::named(call)?.ok_or_else(|| {
        Error::new("cannot write, since this variable holds no open stream")
            .with_hint("write inside the body of its <with-open-stream>")
    })
}

fn put(call: &mut Call<'_>, stream: StreamHandle, content: &Value) -> Result<()> {
    let text = if content.as_bytes().is_some() { "".into() } else { content.text()? };
    let bytes = content.as_bytes().map_or(text.as_bytes(), |bytes| bytes);
    let open = stream.get(call);
    match &mut open.channel {
        Channel::File(file) if open.mode.writes() => {
            let written = file.write(bytes);
            disk::note_change(call);
            written.map_err(|error| stream.failed(call, "write", error))
        }
        Channel::File(_) | Channel::Input => {
            let message =
                format!("cannot write, since {} is open only for reading", excerpt(&open.name));
            Err(Error::new(message).with_hint("open it with mode=append or mode=write-create"))
        }
        Channel::Output => match content.as_bytes() {
            Some(bytes) => call.print_bytes(bytes),
            None => call.print(&text),
        },
        Channel::Errors => Ok(call.host().process().print_error(bytes)?),
    }
}
