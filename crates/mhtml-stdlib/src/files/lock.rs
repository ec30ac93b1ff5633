//! Taking turns at a file.

use std::path::Path;

use mhtml_eval::{Call, Error, ErrorKind, Result, Tag, Value};

use crate::shared::{disk, paths};

pub(super) const WITH_FILE_LOCK: Tag = Tag::container("with-file-lock", "PATH", with_file_lock)
    .doc(
        "Evaluates the body while no other request, thread or process is inside this tag for the \
         same file. Use it wherever a page reads a file, changes the text and writes it back.\n\n\
         The page must be allowed to write PATH. The file need not exist, but its folder must. The \
         wait for another holder ends at the time limit. A page may lock a file that it has locked \
         already.",
    )
    .example_files(&[("visits.txt", "41")])
    .examples(&[(
        "<with-file-lock visits.txt>\
         <set-var n=<add 1 <dir::read-file visits.txt>>>\
         <if <dir::write-file visits.txt n> <get-var n>>\
         </with-file-lock>",
        "42",
    )]);

fn with_file_lock(call: &mut Call<'_>) -> Result<Value> {
    let path = paths::argument(call, 0)?;
    let lock = disk::ordinary(call.host().files().lock(Path::new(&*path), call.watch()))?;
    let _lock = lock.map_err(|cause| {
        Error::with_kind(ErrorKind::Io, format!("cannot lock {path}: {cause}")).with_source(cause)
    })?;
    // The last holder may have changed what this page has read before.
    disk::note_change(call);
    call.choose(call.body())
}
