//! Reading from a stream.

use std::io::{self, BufRead, Read};
use std::time::{Duration, Instant};

use mhtml_eval::{Bytes, Call, Result, Tag, Value};

use super::table::{BUFFER, Open, StreamHandle};
use crate::shared::disk;

pub(super) const STREAM_GET: Tag = Tag::simple("stream-get", "STREAM stop-at=", stream_get)
    .reads("STREAM")
    .doc(
        "Gives the next line, with its newline, or nothing at the end. `stop-at=` names another \
         character to read up to and including; `stop-at=\"\"` reads all the rest. The text is data.",
    )
    .example_files(&[("route.txt", "Leith,Perth,Oban")])
    .examples(&[(
        "<with-open-stream s route.txt>[<stream-get s stop-at=,>][<stream-get s>]</with-open-stream>",
        "[Leith,][Perth,Oban]",
    )]);

fn stream_get(call: &mut Call<'_>) -> Result<Value> {
    let Some(stream) = StreamHandle::named(call)?.filter(|stream| stream.can_read(call)) else {
        return Ok(Value::EMPTY);
    };
    let until = stop_at(call)?.unwrap_or(Until::Character('\n'));
    let bytes = read(call, stream, until)?;
    let Open { name, charset, .. } = stream.get(call);
    let (name, charset) = (name.clone(), charset.clone());
    Ok(disk::text(call, &name, bytes, charset.as_deref())?.into())
}

pub(super) const STREAM_GET_CONTENTS: Tag =
    Tag::simple("stream-get-contents", "STREAM VAR stop-at= chunk-size=", stream_get_contents)
        .reads("STREAM")
        .sets("VAR")
        .doc(
            "Makes VAR a binary variable of all the bytes that are left, of those up to and \
             including `stop-at=`, or of the next `chunk-size=`. With no open stream, VAR is unset. \
             The bytes are data.",
        )
        .example_files(&[("picture.gif", "GIF89a...")])
        .examples(&[(
            "<with-open-stream s picture.gif><stream-get-contents s magic chunk-size=3>\
             </with-open-stream><contents-to-hex magic>",
            "474946",
        )]);

fn stream_get_contents(call: &mut Call<'_>) -> Result<Value> {
    let (stream, Some(name)) = (StreamHandle::named(call)?, call.var_name(1)?) else {
        return Ok(Value::EMPTY);
    };
    match stream {
        Some(stream) if stream.can_read(call) => {
            let size = call.integer("chunk-size")?.and_then(|size| usize::try_from(size).ok());
            let size = size.filter(|size| *size > 0).map(Until::Count);
            let until = size.or(stop_at(call)?).unwrap_or(Until::End);
            let bytes = Bytes::new(read(call, stream, until)?, true);
            call.replace(&name, bytes);
        }
        Some(_) => {}
        None => call.remove(&name),
    }
    Ok(Value::EMPTY)
}

pub(super) const STREAM_READABLE: Tag =
    Tag::simple("stream-readable", "STREAM delay=", stream_readable)
        .reads("STREAM")
        .doc(
            "Gives `true` if the stream's mode reads and a byte is left. For standard input it \
             waits up to `delay=` seconds for one.",
        )
        .example_files(&[("fleet.txt", "Tern\nGull\n")])
        .examples(&[(
            "<with-open-stream s fleet.txt><while <stream-readable s>>* <stream-get s></while>\
             </with-open-stream>",
            "* Tern\n* Gull\n",
        )]);

fn stream_readable(call: &mut Call<'_>) -> Result<Value> {
    let stream =
        StreamHandle::named(call)?.filter(|it| it.can_read(call) && it.get(call).mode.reads());
    let Some(stream) = stream else { return Ok(Value::EMPTY) };
    let delay = call.integer("delay")?.map_or(0, |seconds| seconds.try_into().unwrap_or(0));
    let start = Instant::now();
    loop {
        let is_left = stream.read(call, |reader| Ok(!reader.fill_buf()?.is_empty()))?;
        if is_left.is_some() || start.elapsed() >= Duration::from_secs(delay) {
            return Ok(is_left.into());
        }
    }
}

/// Where a read ends, if the stream does not end first.
#[derive(Clone, Copy)]
enum Until {
    End,
    Count(usize),
    Character(char),
}

fn stop_at(call: &mut Call<'_>) -> Result<Option<Until>> {
    let Some(block) = call.arg("stop-at") else { return Ok(None) };
    Ok(Some(call.text(block)?.chars().next().map_or(Until::End, Until::Character)))
}

fn read(call: &mut Call<'_>, stream: StreamHandle, until: Until) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        call.reserve(bytes.len() + BUFFER)?;
        if stream.read(call, |reader| read_some(reader, until, &mut bytes))? == Some(true) {
            bytes.shrink_to_fit();
            return Ok(bytes);
        }
    }
}

/// Adds one buffer at most to `bytes`, and says whether the read is complete.
fn read_some(reader: &mut dyn BufRead, until: Until, bytes: &mut Vec<u8>) -> io::Result<bool> {
    let mut ahead = reader.fill_buf()?;
    let (count, is_complete) = match until {
        Until::End => (ahead.read_to_end(bytes)?, false),
        Until::Count(wanted) => {
            (ahead.take((wanted - bytes.len()) as u64).read_to_end(bytes)?, bytes.len() == wanted)
        }
        Until::Character(stop) => {
            let mut utf8 = [0; 4];
            let stop = stop.encode_utf8(&mut utf8).as_bytes();
            (ahead.read_until(stop[stop.len() - 1], bytes)?, bytes.ends_with(stop))
        }
    };
    reader.consume(count);
    Ok(is_complete || count == 0)
}
