//! The entries of the large records and texts that were last read as alists, so that looking up
//! one key after another does not read them each time.

use std::collections::VecDeque;
use std::ptr;

use mhtml_eval::{Alist, Call, Result, Value};

use crate::shared::alist;

const MOST: usize = 4;

/// A record with fewer fields, or a text with fewer bytes, is soon read again.
const MANY_FIELDS: usize = 16;
const MANY_BYTES: usize = 512;

/// The latest is first. Each value is held, so that no other can get its address.
#[derive(Default)]
struct RecentAlists(VecDeque<(Value, Alist)>);

/// As [`alist::read`].
pub(super) fn read(call: &mut Call<'_>, value: &Value) -> Result<Alist> {
    let Some(wanted) = address(value) else { return alist::read(call, value) };
    let RecentAlists(recent) = call.scratch();
    let position = recent.iter().position(|(held, _)| address(held) == Some(wanted));
    let entries = match position.and_then(|at| recent.remove(at)) {
        Some((_, entries)) => entries,
        None => alist::read(call, value)?,
    };
    let RecentAlists(recent) = call.scratch();
    recent.truncate(MOST - 1);
    recent.push_front((value.clone(), entries.clone()));
    Ok(entries)
}

/// What all the clones of a large value have in common.
fn address(value: &Value) -> Option<usize> {
    match (value.as_record(), value.as_alist()) {
        (Some(record), _) => record.iter().nth(MANY_FIELDS).map(|(_, it)| ptr::from_ref(it).addr()),
        (_, Some(_)) => None,
        _ => value.as_text().filter(|it| it.len() > MANY_BYTES).map(|it| it.as_ptr().addr()),
    }
}
