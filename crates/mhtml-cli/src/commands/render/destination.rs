//! Where the output goes.

use std::path::Path;

use mhtml_eval::{Escape, Output};
use mhtml_host::{Encoding, FileId};

use crate::failure::{Failure, Outcome};
use crate::options::Options;
use crate::terminal;

/// Standard output, or the file of `--output`.
pub(super) struct Destination<'a> {
    path: Option<&'a Path>,
    pub(super) encoding: Encoding,
    memory: usize,
    /// Whether the output is HTML or XML, and so may declare a charset.
    is_markup: bool,
}

impl<'a> Destination<'a> {
    pub(super) fn new(path: Option<&'a Path>, encoding: Encoding, options: &Options) -> Self {
        let is_markup = matches!(options.escape(), Escape::Html | Escape::Xml);
        Self {
            path: path.filter(|path| *path != "-"),
            encoding,
            memory: options.memory(),
            is_markup,
        }
    }

    /// The existing file that the output would replace.
    pub(super) fn file(&self) -> Option<FileId> {
        self.path.and_then(FileId::at)
    }

    /// Fails if the output would replace one of `sources`.
    pub(super) fn spare<'b>(&self, mut sources: impl Iterator<Item = &'b Path>) -> Outcome<()> {
        match self.path.zip(self.file()) {
            Some((path, file)) if sources.any(|source| FileId::at(source) == Some(file)) => {
                Err(unwritable(path, "the page is read from it, so --output would lose the source"))
            }
            _ => Ok(()),
        }
    }

    /// Writes the output in its charset.
    pub(super) fn deliver(&self, output: Output, succeeded: bool) -> Outcome<()> {
        let is_markup = self.is_markup || output.as_bytes().starts_with(b"<?xml");
        if !output.is_text() || (self.encoding == Encoding::default() && !is_markup) {
            return self.write(output.as_bytes(), succeeded);
        }
        // Two bytes may become a character reference of seven.
        if output.as_bytes().len() > self.memory / 4 && self.encoding != Encoding::default() {
            let action = format_args!("convert the output to {}", self.encoding.name());
            return Err(Failure::cannot(action, "it exceeds the memory limit (--max-memory)"));
        }
        let body = self.encoding.encode_document(output.into_string());
        self.write(&body, succeeded)
    }

    /// A page that has not `succeeded` replaces no file.
    pub(super) fn write(&self, bytes: &[u8], succeeded: bool) -> Outcome<()> {
        match self.path {
            None => terminal::print(bytes),
            Some(_) if !succeeded => Ok(()),
            Some(path) => {
                mhtml_host::replace_file(path, [bytes]).map_err(|it| unwritable(path, it))
            }
        }
    }
}

fn unwritable(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::cannot(format_args!("write {}", path.display()), cause)
}
