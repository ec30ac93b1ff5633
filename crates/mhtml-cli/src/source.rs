//! Reads the pages that the user names, which needs no permission.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use mhtml_eval::{Error, Files, Page};

use crate::failure::{Failure, Outcome};
use crate::options::Options;

/// The page in a file, which must be smaller than the memory limit.
pub(crate) fn file(path: &Path, options: &Options) -> Outcome<Page> {
    let limit = options.memory();
    let bytes = File::open(path).and_then(|file| read(&file, file.metadata()?.len(), limit));
    decode(path.display().to_string(), bytes, options)
}

/// As [`file()`], for all of standard input.
pub(crate) fn standard_input(options: &Options) -> Outcome<Page> {
    decode("<stdin>".into(), read(io::stdin().lock(), 0, options.memory()), options)
}

fn decode(name: String, bytes: io::Result<Vec<u8>>, options: &Options) -> Outcome<Page> {
    match bytes.map_err(Into::into).and_then(|bytes| options.machine().decode(bytes, None)) {
        Ok(text) => Ok(Page::script(name, text)),
        Err(cause) => Err(Failure::cannot(format_args!("read {name}"), Error::from(cause))),
    }
}

/// A pipe or a device has more than the `expected` bytes, and may have no end.
fn read(reader: impl Read, expected: u64, limit: usize) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other("it exceeds the memory limit (--max-memory)");
    let expected = usize::try_from(expected).ok().filter(|size| *size < limit);
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(expected.ok_or_else(too_large)?)?;
    reader.take(limit as u64).read_to_end(&mut bytes)?;
    // A byte of another charset may become three.
    let fits = bytes.len() < limit / 4 || (bytes.len() < limit && str::from_utf8(&bytes).is_ok());
    if fits { Ok(bytes) } else { Err(too_large()) }
}
