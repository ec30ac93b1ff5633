//! A scratch folder in which to run the command.

use std::fs;
use std::io::{BufRead, BufReader, Seek, Write};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub(crate) const MHTML: &str = env!("CARGO_BIN_EXE_mhtml");

/// The top of the repository.
pub(crate) const REPOSITORY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// Only a failing test waits this long.
const LONG: Duration = Duration::from_secs(60);

/// Waits for something that gives no notice.
#[track_caller]
pub(crate) fn eventually(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < LONG, "it never happened");
        thread::sleep(Duration::from_millis(1));
    }
}

/// Runs the command in a new folder that has these files.
pub(crate) fn run_among(files: &[(&str, &str)], arguments: &[&str]) -> Run {
    files.iter().fold(Folder::new(), |folder, (name, text)| folder.file(name, text)).run(arguments)
}

#[track_caller]
pub(crate) fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}

/// A working directory, `work`, and room beside it for files that are outside.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        fs::create_dir(folder.path("")).unwrap();
        folder
    }

    /// A folder that holds `page.mhtml`.
    pub(crate) fn with_page(text: impl AsRef<[u8]>) -> Self {
        Self::new().file("page.mhtml", text)
    }

    pub(crate) fn file(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        self.save(name, content);
        self
    }

    pub(crate) fn save(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub(crate) fn link(self, name: &str, target: &str) -> Self {
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
        self
    }

    /// The absolute path of a name in the working directory, or in `../`.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        let root = self.0.path().canonicalize().unwrap();
        name.strip_prefix("../").map_or_else(|| root.join("work").join(name), |it| root.join(it))
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn listing(&self) -> Vec<String> {
        let entries = fs::read_dir(self.path("")).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The command, with these arguments and an environment of its own.
    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        self.program(MHTML, arguments)
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }

    pub(crate) fn run_with_input(&self, arguments: &[&str], input: &str) -> Run {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(input.as_bytes()).and_then(|()| file.rewind()).unwrap();
        Run::of(self.command(arguments).stdin(file))
    }

    /// Runs a shell's command line, in which `$0` is the command.
    pub(crate) fn shell(&self, line: &str) -> Run {
        Run::of(&mut self.program("/bin/sh", &["-c", line, MHTML]))
    }

    pub(crate) fn program(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.path("")).stdin(Stdio::null());
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).env("TZ", "UTC");
        command
    }
}

/// A command that runs beside the test, and is killed when this is dropped.
pub(crate) struct Background {
    pub(crate) child: Child,
    lines: Mutex<Receiver<String>>,
}

impl Background {
    pub(crate) fn of(mut command: Command) -> Self {
        let ((reader, writer), (sender, lines)) = (std::io::pipe().unwrap(), mpsc::channel());
        let child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        let mut written = BufReader::new(reader).lines().map_while(Result::ok);
        thread::spawn(move || written.try_for_each(|line| sender.send(line)));
        Self { child, lines: lines.into() }
    }

    /// The next line on either stream that has these words.
    #[track_caller]
    pub(crate) fn await_line(&mut self, words: &str) -> String {
        let receiver = self.lines.get_mut().unwrap();
        let mut lines = std::iter::from_fn(|| receiver.recv_timeout(LONG).ok());
        lines.find(|line| line.contains(words)).expect(words)
    }
}

impl Drop for Background {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// What a run of the command did.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) stdout: Vec<u8>,
    pub(crate) stderr: String,
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        Self { status: output.status.code().unwrap(), stdout: output.stdout, stderr }
    }

    pub(crate) fn text(&self) -> &str {
        str::from_utf8(&self.stdout).unwrap()
    }

    /// The output of a run that must have succeeded without a word.
    #[track_caller]
    pub(crate) fn output(&self) -> &str {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""));
        self.text()
    }

    /// The message of a run that must have ended with `status` and no output.
    #[track_caller]
    pub(crate) fn failure(&self, status: i32) -> &str {
        assert_eq!((self.status, self.text()), (status, ""), "{}", self.stderr);
        &self.stderr
    }

    #[track_caller]
    pub(crate) fn fails_with(&self, words: &str) {
        assert!(self.failure(1).contains(words), "{}", self.stderr);
    }
}
