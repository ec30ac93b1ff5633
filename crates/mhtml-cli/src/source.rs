//! Reads the pages that the user names, which needs no permission.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use mhtml_eval::{Error, Page};
use mhtml_host::Encoding;

use crate::failure::{Failure, Outcome};

/// A page, and the encoding that it asks for its output.
pub(crate) struct Source {
    pub(crate) page: Page,
    pub(crate) encoding: Encoding,
}

impl Source {
    /// The page in a file, which must be smaller than `limit`.
    pub(crate) fn file(path: &Path, limit: usize) -> Outcome<Self> {
        let bytes = File::open(path).and_then(|file| read(&file, file.metadata()?.len(), limit));
        Self::decode(path.display().to_string(), bytes)
    }

    /// As [`file`](Self::file), for all of standard input.
    pub(crate) fn standard_input(limit: usize) -> Outcome<Self> {
        Self::decode("<stdin>".into(), read(io::stdin().lock(), 0, limit))
    }

    fn decode(name: String, bytes: io::Result<Vec<u8>>) -> Outcome<Self> {
        match bytes.map_err(Into::into).and_then(mhtml_host::decode_page) {
            Ok((text, encoding)) => Ok(Self { page: Page::script(name, text), encoding }),
            Err(cause) => Err(Failure::cannot(format_args!("read {name}"), Error::from(cause))),
        }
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
