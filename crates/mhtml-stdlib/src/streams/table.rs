//! The streams that a render has open.

use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::sync::Arc;
use std::time::Duration;

use mhtml_eval::{Call, Error, ErrorKind, Host, HostError, OpenMode, Result, Stream, Text};

use crate::shared::disk;

/// The most that is read at once.
pub(super) const BUFFER: usize = 4096;

/// The longest wait for standard input between two looks at the limits.
const PATIENCE: Duration = Duration::from_millis(20);

#[derive(Default)]
pub(super) struct OpenStreams {
    /// A stream's number is its place here.
    pub(super) open: Vec<Open>,
    /// Kept from one opening to the next, with what was read ahead.
    input: Option<BufReader<StandardInput>>,
}

pub(super) struct Open {
    pub(super) name: Text,
    pub(super) mode: OpenMode,
    pub(super) channel: Channel,
    pub(super) charset: Option<String>,
}

pub(super) enum Channel {
    File(FileStream),
    Input,
    Output,
    Errors,
}

pub(super) struct FileStream {
    reader: BufReader<Box<dyn Stream>>,
    /// The count of [`disk::changes`] at which what was read ahead was still good.
    changes: u64,
}

impl FileStream {
    pub(super) fn new(stream: Box<dyn Stream>) -> Self {
        Self { reader: BufReader::with_capacity(BUFFER, stream), changes: 0 }
    }

    /// Forgets what was read ahead, so that the file's position is the page's.
    fn step_back(&mut self) -> io::Result<()> {
        let ahead = self.reader.buffer().len();
        if ahead > 0 {
            self.reader.get_mut().seek(SeekFrom::Current(-(ahead as i64)))?;
            self.reader.consume(ahead);
        }
        Ok(())
    }

    pub(super) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.step_back()?;
        self.reader.get_mut().write_all(bytes)?;
        self.reader.get_mut().flush()
    }
}

/// The host's standard input. While nothing arrives, reading fails with `WouldBlock`.
struct StandardInput(Arc<dyn Host>);

impl Read for StandardInput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.process().read_input(buffer, PATIENCE) {
            Ok(count) => count.ok_or_else(|| io::ErrorKind::WouldBlock.into()),
            Err(HostError::Io(error)) => Err(error),
            Err(error) => Err(io::Error::other(Error::from(error).message())),
        }
    }
}

/// A stream that is open. It stays so while a tag's arguments are evaluated, since only the
/// `with-open-stream` around that tag can close it.
#[derive(Clone, Copy)]
pub(super) struct StreamHandle(usize);

impl StreamHandle {
    /// The stream that the call's first argument names.
    pub(super) fn named(call: &mut Call<'_>) -> Result<Option<Self>> {
        let Some(name) = call.reference(0)? else { return Ok(None) };
        let number = call.get(&name).text()?.trim().parse().ok();
        Ok(number.filter(|number| *number < call.state::<OpenStreams>().open.len()).map(Self))
    }

    pub(super) fn get<'c>(self, call: &'c mut Call<'_>) -> &'c mut Open {
        &mut call.state::<OpenStreams>().open[self.0]
    }

    pub(super) fn can_read(self, call: &mut Call<'_>) -> bool {
        let open = self.get(call);
        match open.channel {
            Channel::File(_) => open.mode.reads(),
            Channel::Input => true,
            Channel::Output | Channel::Errors => false,
        }
    }

    /// Does `read` with a stream that [can be read](Self::can_read). It gives nothing if no byte
    /// has arrived yet.
    pub(super) fn read<T>(
        self,
        call: &mut Call<'_>,
        read: impl FnOnce(&mut dyn BufRead) -> io::Result<T>,
    ) -> Result<Option<T>> {
        call.watch().check()?;
        match self.reader(call).and_then(read) {
            Ok(value) => Ok(Some(value)),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(None),
            Err(error) => Err(self.failed(call, "read", error)),
        }
    }

    fn reader<'c>(self, call: &'c mut Call<'_>) -> io::Result<&'c mut dyn BufRead> {
        let (changes, host) = (disk::changes(call), call.host().clone());
        let OpenStreams { open, input } = call.state();
        let Channel::File(file) = &mut open[self.0].channel else {
            return Ok(
                input.get_or_insert_with(|| BufReader::with_capacity(BUFFER, StandardInput(host)))
            );
        };
        if std::mem::replace(&mut file.changes, changes) != changes {
            file.step_back()?;
        }
        Ok(&mut file.reader)
    }

    /// A failure halfway through a stream ends the page, which could not otherwise tell.
    pub(super) fn failed(self, call: &mut Call<'_>, verb: &str, error: io::Error) -> Error {
        Error::with_kind(ErrorKind::Io, format!("cannot {verb} {}: {error}", self.get(call).name))
            .with_source(error)
    }
}
