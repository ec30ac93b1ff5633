//! Runs a page with a command.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use crate::case::{DATABASE, PAGE};
use crate::verdict::{Ending, OUTPUT_LIMIT};

/// The time between two looks at a running command.
const PAUSE: Duration = Duration::from_millis(1);

/// A program and its arguments.
#[derive(Debug)]
pub(crate) struct CommandLine(Vec<OsString>);

impl CommandLine {
    /// Each case runs in a folder of its own, so the files that the words name are made absolute.
    pub(crate) fn new(words: impl Iterator<Item = OsString>) -> Self {
        let words = words.enumerate().map(|(position, word)| {
            let is_on_search_path = position == 0 && !word.as_encoded_bytes().contains(&b'/');
            match std::path::absolute(&word) {
                Ok(path) if !is_on_search_path && path.is_file() => path.into(),
                _ => word,
            }
        });
        Self(words.collect())
    }

    pub(crate) fn run(&self, folder: &Path, timeout: Duration) -> io::Result<Ending> {
        let (program, arguments) = self.0.split_first().ok_or(io::Error::other("no command"))?;
        // Unlike pipes, files need no reader, and a child that outlives the command holds up nothing.
        let streams = [tempfile::tempfile()?, tempfile::tempfile()?];
        let mut command = Command::new(program);
        command.args(arguments).arg(PAGE).current_dir(folder).process_group(0);
        command.env("TZ", "UTC").env("MHTML_DATABASE", DATABASE);
        command
            .stdin(Stdio::null())
            .stdout(streams[0].try_clone()?)
            .stderr(streams[1].try_clone()?);
        let mut child = command.spawn().map_err(|cause| {
            io::Error::new(cause.kind(), format!("cannot start {}: {cause}", program.display()))
        })?;
        let stopped = watch(&child, &streams, timeout);
        // Until the child is waited for, its id cannot pass to another group.
        _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
        _ = child.kill();
        let status = child.wait()?;
        Ok(match (stopped?, status.code()) {
            (Some(ending), _) => ending,
            (None, None) => Ending::Crashed(status.to_string()),
            (None, Some(status)) => {
                Ending::Exited { status, output: read(&streams[0])?, errors: read(&streams[1])? }
            }
        })
    }
}

/// Waits until `child` has ended, or gives the reason to end it.
fn watch(child: &Child, streams: &[File; 2], timeout: Duration) -> io::Result<Option<Ending>> {
    let start = Instant::now();
    let just_look = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
    loop {
        let has_ended = waitid(WaitId::Pid(Pid::from_child(child)), just_look)?.is_some();
        if streams[0].metadata()?.len() + streams[1].metadata()?.len() > OUTPUT_LIMIT as u64 {
            return Ok(Some(Ending::Flooded));
        } else if has_ended {
            return Ok(None);
        } else if start.elapsed() >= timeout {
            return Ok(Some(Ending::Hung(timeout)));
        }
        thread::sleep(PAUSE);
    }
}

fn read(mut stream: &File) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    stream.rewind()?;
    stream.take(OUTPUT_LIMIT as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}
