//! Writing to a stream.

use mhtml_eval::{Bytes, Call, Result, Tag, Text, Value};

use super::table::{Channel, Handle};
use crate::shared::{disk, names};

pub(super) const STREAM_PUT: Tag = Tag::simple("stream-put", "STREAM TEXT", stream_put)
    .doc("Writes TEXT, with nothing added. Data is escaped on standard output, but not in a file.")
    .examples(&[(
        "<with-open-stream s visits.log mode=append><stream-put s \"north gate\\n\">\
         </with-open-stream><dir::read-file visits.log>",
        "north gate\n",
    )]);

fn stream_put(call: &mut Call<'_>) -> Result<Value> {
    if let Some(stream) = destination(call)? {
        let text = call.text(1)?;
        put(call, stream, Content::Text(&text))?;
    }
    Ok(Value::EMPTY)
}

pub(super) const STREAM_PUT_CONTENTS: Tag =
    Tag::simple("stream-put-contents", "STREAM VAR", stream_put_contents)
        .doc("Writes the bytes of a binary variable, or the first element of any other.")
        .examples(&[(
            "<hex-to-contents 4f4b reply><with-open-stream s reply.txt mode=write-create>\
             <stream-put-contents s reply></with-open-stream><dir::read-file reply.txt>",
            "OK",
        )]);

fn stream_put_contents(call: &mut Call<'_>) -> Result<Value> {
    let (Some(stream), Some(name)) = (destination(call)?, call.reference(1)?) else {
        return Ok(Value::EMPTY);
    };
    let content = names::bytes_or_value(call, &name);
    match content.as_bytes() {
        Some(bytes) => put(call, stream, Content::Bytes(bytes)),
        None => put(call, stream, Content::Text(&content.text()?)),
    }?;
    Ok(Value::EMPTY)
}

pub(super) const STREAM_WRITABLE: Tag = Tag::simple("stream-writable", "STREAM delay=", |call| {
    Ok(Handle::named(call)?.is_some_and(|stream| stream.get(call).mode.writes()).into())
})
.doc("Gives `true` if the stream's mode is any but `read`. `delay=` has no effect.")
.examples(&[(
    "<with-open-stream s notes.txt mode=append><stream-writable s></with-open-stream>",
    "true",
)]);

/// The stream that the call names. Without one, what was to be written is lost, so that is told.
fn destination(call: &mut Call<'_>) -> Result<Option<Handle>> {
    let stream = Handle::named(call)?;
    if stream.is_none() {
        call.warn("nothing is written, since this variable holds no open stream")?;
    }
    Ok(stream)
}

/// What a page writes to a stream.
#[derive(Clone, Copy)]
enum Content<'a> {
    Text(&'a Text),
    Bytes(&'a Bytes),
}

fn put(call: &mut Call<'_>, stream: Handle, content: Content<'_>) -> Result<()> {
    let bytes = match content {
        Content::Text(text) => text.as_bytes(),
        Content::Bytes(bytes) => bytes,
    };
    let open = stream.get(call);
    match &mut open.channel {
        Channel::File(file) if open.mode.writes() => {
            let written = file.write(bytes);
            disk::note_change(call);
            written.map_err(|error| stream.failed(call, "write", error))
        }
        Channel::File(_) | Channel::Input => {
            let name = open.name.clone();
            call.warn(format!("nothing is written, since {name} is open only for reading"))
        }
        Channel::Output => match content {
            Content::Text(text) => call.print(text),
            Content::Bytes(bytes) => call.print_bytes(bytes),
        },
        Channel::Errors => Ok(call.host().print_error(bytes)?),
    }
}
