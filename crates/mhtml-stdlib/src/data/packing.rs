//! The values of a file as bytes, for a host that keeps them from one run to the next.
//!
//! Each value is a mark and a length, and then its text, its elements, or its names and its values.

use std::collections::HashMap;
use std::path::Path;

use mhtml_eval::{Array, Call, Fields, Kind, Record, Result, Text, Value};

use super::reading::DEEPEST;
use crate::shared::stack::with_stack;

/// The first byte. It changes whenever the rest does, and bytes of another version are not used.
const VERSION: u8 = 2;

/// Most posts fit in so many, and so are packed without being moved.
const USUAL_BYTES: usize = 16 << 10;

/// The mark of a text is the position of its kind.
const KINDS: [Kind; 5] = [Kind::Data, Kind::Fragment, Kind::Literal, Kind::Null, Kind::String];
const INTEGER: u8 = b'i';
const LIST: u8 = b'l';
const RECORD: u8 = b'r';

pub(super) fn pack(value: &Value) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(USUAL_BYTES);
    bytes.push(VERSION);
    with_stack(|| write(value, &mut bytes));
    bytes
}

fn write(value: &Value, out: &mut Vec<u8>) {
    if let Some(record) = value.as_record() {
        let mut names = Vec::with_capacity(256);
        record.iter().for_each(|(name, _)| write_part(0, name.as_bytes(), &mut names));
        write_part(RECORD, &names, out);
        record.iter().for_each(|(_, value)| write(value, out));
    } else if let Some(list) = value.as_list() {
        write_part(LIST, &(list.len() as u64).to_le_bytes(), out);
        list.iter().for_each(|element| write(element, out));
    } else if let Some(integer) = value.as_integer() {
        write_part(INTEGER, &integer.to_le_bytes(), out);
    } else {
        // A reader gives only texts that are all of one kind.
        let (kind, text) =
            value.as_text().and_then(|it| it.parts().next()).unwrap_or((Kind::Data, ""));
        let mark = KINDS.iter().position(|it| *it == kind).unwrap_or(0);
        write_part(mark as u8, text.as_bytes(), out);
    }
}

fn write_part(mark: u8, bytes: &[u8], out: &mut Vec<u8>) {
    out.push(mark);
    out.extend((bytes.len() as u64).to_le_bytes());
    out.extend_from_slice(bytes);
}

/// The fields that were unpacked, by their bytes. The files of a folder mostly have the same.
#[derive(Default)]
struct Shapes(HashMap<Vec<u8>, Fields>);

/// What was packed of the file at `path`, unless the bytes are damaged or of another version.
pub(super) fn unpack(call: &mut Call<'_>, bytes: &[u8], path: &Path) -> Result<Option<Value>> {
    call.reserve(bytes.len().saturating_mul(size_of::<Value>()))?;
    let Some((&VERSION, rest)) = bytes.split_first() else { return Ok(None) };
    let mut reader = Unpacker { rest, path, shapes: call.scratch() };
    Ok(with_stack(|| reader.value(0, false)).filter(|_| reader.rest.is_empty()))
}

struct Unpacker<'a> {
    rest: &'a [u8],
    path: &'a Path,
    shapes: &'a mut Shapes,
}

impl Unpacker<'_> {
    fn value(&mut self, depth: usize, is_in_record: bool) -> Option<Value> {
        let (mark, bytes) = take_part(&mut self.rest).filter(|_| depth <= 2 * DEEPEST)?;
        Some(match mark {
            INTEGER => i64::from_le_bytes(bytes.try_into().ok()?).into(),
            LIST => {
                let count = u64::from_le_bytes(bytes.try_into().ok()?);
                Value::list(
                    (0..count)
                        .map(|_| self.value(depth + 1, is_in_record))
                        .collect::<Option<Array>>()?,
                )
            }
            RECORD => {
                let values: Option<Vec<_>> =
                    parts(bytes).map(|_| self.value(depth + 1, true)).collect();
                let fields = self.fields(bytes)?.clone();
                // The file's own record says where it is from, so that an error can.
                let fields = if is_in_record {
                    fields
                } else {
                    fields.in_file(&self.path.to_string_lossy())
                };
                Record::new(&fields, values?).into()
            }
            _ => Text::of(*KINDS.get(usize::from(mark))?, str::from_utf8(bytes).ok()?).into(),
        })
    }

    fn fields(&mut self, bytes: &[u8]) -> Option<&Fields> {
        if !self.shapes.0.contains_key(bytes) {
            let names: Option<Vec<_>> = parts(bytes).map(|it| str::from_utf8(it).ok()).collect();
            self.shapes.0.insert(bytes.to_owned(), Fields::new(names?));
        }
        self.shapes.0.get(bytes)
    }
}

fn parts(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || take_part(&mut bytes).map(|(_, part)| part))
}

fn take_part<'b>(bytes: &mut &'b [u8]) -> Option<(u8, &'b [u8])> {
    let (&mark, rest) = bytes.split_first()?;
    let (length, rest) = rest.split_first_chunk()?;
    let (part, rest) = rest.split_at_checked(u64::from_le_bytes(*length).try_into().ok()?)?;
    *bytes = rest;
    Some((mark, part))
}
