//! The place where a reader tries the examples of one document.

use std::io::{self, BufRead, BufReader, PipeReader, Seek, Write};
use std::path::Path;
use std::process::Child;
use std::{env, fs};

use crate::support::{Folder, MHTML, REPOSITORY};

pub(super) struct Shell(Folder);

impl Shell {
    pub(super) fn new() -> Self {
        let shell = Self(Folder::new());
        shell.copy(Path::new("examples"));
        shell
    }

    pub(super) fn save(&self, name: &str, content: impl AsRef<[u8]>) {
        self.0.save(name, content);
    }

    /// The exit status of a command line, and all that it prints.
    pub(super) fn run(&self, line: &str, input: &str) -> (i32, String) {
        let (mut child, printed) = self.spawn(line, input);
        let printed = io::read_to_string(printed).unwrap();
        (child.wait().unwrap().code().unwrap(), printed)
    }

    /// The first line that a program prints, after which it is stopped.
    pub(super) fn start(&self, line: &str) -> String {
        let (mut child, printed) = self.spawn(&format!("exec {line}"), "");
        let first = BufReader::new(printed).lines().next();
        child.kill().and_then(|()| child.wait()).unwrap();
        first.transpose().unwrap().unwrap_or_default()
    }

    fn spawn(&self, line: &str, input: &str) -> (Child, PipeReader) {
        let mut stdin = tempfile::tempfile().unwrap();
        stdin.write_all(input.as_bytes()).and_then(|()| stdin.rewind()).unwrap();
        let (reader, writer) = io::pipe().unwrap();
        let built = Path::new(MHTML).parent().unwrap().display();
        let mut command = self.0.program("/bin/sh", &["-c", line]);
        command.env("PATH", format!("{built}:{}", env::var("PATH").unwrap()));
        command.stdin(stdin).stdout(writer.try_clone().unwrap()).stderr(writer);
        (command.spawn().unwrap(), reader)
    }

    fn copy(&self, name: &Path) {
        let original = Path::new(REPOSITORY).join(name);
        if original.is_file() {
            self.save(name.to_str().unwrap(), fs::read(original).unwrap());
        } else if !name.ends_with("target") {
            for entry in fs::read_dir(original).unwrap() {
                self.copy(&name.join(entry.unwrap().file_name()));
            }
        }
    }
}
