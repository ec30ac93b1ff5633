//! One folder gives the same site, whether it is served or built.

mod cores;
mod edits;
mod emitting;

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::net::TcpStream;
use std::path::{Path, PathBuf};

use mhtml_build::{BuildReport, Builder};
use mhtml_eval::{EngineBuilder, Limits};
use mhtml_host::Machine;
use mhtml_serve::{Running, Server};
use mhtml_site::Website;
use tempfile::TempDir;

/// A scratch folder. The site is in `site`, and its pages may write below `_saved`.
struct Project(TempDir, EngineBuilder);

impl Project {
    fn of(files: &[(&str, &str)]) -> Self {
        let project = Self(tempfile::tempdir().unwrap(), mhtml_stdlib::builder());
        files.iter().for_each(|(name, text)| project.write(name, text).unwrap());
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join("site").join(name)
    }

    /// The path of a file, whose folder has been made.
    fn place(&self, name: &str) -> io::Result<PathBuf> {
        fs::create_dir_all(self.path(name).parent().unwrap()).map(|()| self.path(name))
    }

    fn write(&self, name: &str, text: &str) -> io::Result<()> {
        fs::write(self.place(name)?, text)
    }

    /// Random edits make files that include themselves.
    fn limits() -> Limits {
        Limits::default().depth(20)
    }

    fn website(&self) -> Website {
        let host = Machine::new(self.path("")).allow_write("_saved");
        Website::new(self.1.clone(), self.path("")).unwrap().host(host).limits(Self::limits())
    }

    /// The report, and each file in `output` with its text.
    fn build(&self, output: &str) -> (BuildReport, BTreeMap<String, String>) {
        let (output, mut files) = (self.0.path().join(output), BTreeMap::new());
        let report = Builder::new(self.website(), &output).unwrap().build().unwrap();
        list(&output, "", &mut files);
        (report, files)
    }

    fn serve(&self, is_dev: bool) -> Running {
        let server = Server::new(self.website()).limits(Self::limits()).dev(is_dev);
        server.on_error(|_, _| ()).on_warning(|_| ()).start("127.0.0.1:0").unwrap()
    }

    /// Checks that the site builds, and that each of its files is served too. Gives those.
    #[track_caller]
    fn published(&self) -> BTreeMap<String, String> {
        let ((report, files), server) = (self.build("out"), self.serve(false));
        assert_eq!(failures(&report), [""; 0]);
        for (path, text) in &files {
            assert_eq!(get(&server, path), (200, text.clone()), "{path}");
        }
        files
    }
}

/// An empty folder is listed with its `/`, so that one which is left behind shows.
fn list(folder: &Path, prefix: &str, files: &mut BTreeMap<String, String>) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let (name, path) = (format!("{prefix}{}", entry.file_name().display()), entry.path());
        if !path.is_dir() {
            files.insert(name, fs::read_to_string(path).unwrap());
        } else if name == ".mhtml-build" {
            continue;
        } else if path.read_dir().unwrap().next().is_none() {
            files.insert(name + "/", String::new());
        } else {
            list(&path, &format!("{name}/"), files);
        }
    }
}

fn failures(report: &BuildReport) -> Vec<String> {
    report.failures.iter().map(|(_, error)| error.message().to_owned()).collect()
}

/// The status and the body at a path below the root.
fn get(server: &Running, path: &str) -> (u16, String) {
    let mut stream = TcpStream::connect(server.address()).unwrap();
    stream.write_all(format!("GET /{path} HTTP/1.0\r\n\r\n").as_bytes()).unwrap();
    let reply = io::read_to_string(stream).unwrap();
    let (head, body) = reply.split_once("\r\n\r\n").unwrap();
    (head.split(' ').nth(1).unwrap().parse().unwrap(), body.into())
}
