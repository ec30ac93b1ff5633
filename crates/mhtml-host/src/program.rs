//! Runs programs, and ends those that overstay.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use mhtml_eval::{HostError, Program, ProgramOutput, Watch};
use rustix::event::{PollFd, PollFlags};
use rustix::process::{Pid, Signal, kill_process_group};

use crate::standard::poll;

/// The longest time between two looks at the limits.
const PATIENCE: Duration = Duration::from_millis(20);

pub(crate) fn run(
    program: &Program,
    folder: &Path,
    watch: &Watch,
) -> Result<ProgramOutput, HostError> {
    let mut job = RunningProgram::start(program, folder)?;
    if program.detached {
        // The thread keeps the timeout, and saves a long-lived process from gathering zombies.
        thread::Builder::new().spawn(move || job.wait(&Watch::default()))?;
        return Ok(ProgramOutput::default());
    }
    let mut output = job.collect(program.output_limit, watch)?;
    if output.output.len() + output.errors.len() < program.output_limit {
        output.status = job.wait(watch)?;
        output.timed_out = !job.has_ended;
    }
    Ok(output)
}

/// A shell and its children, in a process group of their own. Unless the shell was seen to end,
/// dropping this ends them all.
struct RunningProgram {
    shell: Child,
    deadline: Option<Instant>,
    has_ended: bool,
}

impl RunningProgram {
    fn start(program: &Program, folder: &Path) -> io::Result<Self> {
        let output = || if program.detached { Stdio::null() } else { Stdio::piped() };
        let mut command = Command::new("/bin/sh");
        command.args(["-c", "--", &program.command]).current_dir(folder).process_group(0);
        command.env_clear().envs(program.environment.iter().map(|(name, value)| (name, value)));
        let shell = command.stdin(Stdio::null()).stdout(output()).stderr(output()).spawn()?;
        let deadline = program.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Ok(Self { shell, deadline, has_ended: false })
    }

    fn may_go_on(&self, watch: &Watch) -> Result<bool, HostError> {
        watch.check().map_err(HostError::Stopped)?;
        Ok(self.deadline.is_none_or(|deadline| Instant::now() < deadline))
    }

    /// Reads both outputs until they are closed, the time is up or they have `limit` bytes.
    fn collect(&mut self, limit: usize, watch: &Watch) -> Result<ProgramOutput, HostError> {
        let mut written = ProgramOutput::default();
        let mut pipes = Vec::new();
        pipes.extend(self.shell.stdout.take().map(|pipe| Pipe::new(pipe, &mut written.output)));
        pipes.extend(self.shell.stderr.take().map(|pipe| Pipe::new(pipe, &mut written.errors)));
        let mut room = limit;
        while !pipes.is_empty() && room > 0 && self.may_go_on(watch)? {
            let Some(ready) = first_ready(&pipes)? else { continue };
            match pipes[ready].read(room)? {
                0 => _ = pipes.remove(ready),
                count => room -= count,
            }
            // So that a busy output cannot keep the other waiting.
            pipes.reverse();
        }
        Ok(written)
    }

    /// Waits until the shell has ended or the time is up, and gives its exit status.
    fn wait(&mut self, watch: &Watch) -> Result<Option<i32>, HostError> {
        let mut pause = Duration::from_micros(50);
        while self.may_go_on(watch)? {
            if let Some(status) = self.shell.try_wait()? {
                self.has_ended = true;
                return Ok(status.code());
            }
            thread::sleep(pause);
            pause = PATIENCE.min(2 * pause);
        }
        Ok(None)
    }
}

impl Drop for RunningProgram {
    fn drop(&mut self) {
        // Until the shell is waited for, its id cannot pass to another group.
        if !self.has_ended && kill_process_group(Pid::from_child(&self.shell), Signal::KILL).is_ok()
        {
            _ = self.shell.wait();
        }
    }
}

/// One output of a program, and where its bytes go.
struct Pipe<'a> {
    file: File,
    bytes: &'a mut Vec<u8>,
}

impl<'a> Pipe<'a> {
    fn new(pipe: impl Into<OwnedFd>, bytes: &'a mut Vec<u8>) -> Self {
        Self { file: pipe.into().into(), bytes }
    }

    fn read(&mut self, most: usize) -> io::Result<usize> {
        let mut buffer = [0; 16 << 10];
        let count = (&self.file).take(most as u64).read(&mut buffer)?;
        self.bytes.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}

fn first_ready(pipes: &[Pipe<'_>]) -> io::Result<Option<usize>> {
    let mut files: Vec<_> = pipes.iter().map(|it| PollFd::new(&it.file, PollFlags::IN)).collect();
    poll(&mut files, PATIENCE)?;
    Ok(files.iter().position(|file| !file.revents().is_empty()))
}
