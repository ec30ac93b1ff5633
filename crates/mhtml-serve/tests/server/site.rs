//! A scratch site, and its server.

use std::fs;
use std::ops::Deref;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use mhtml_eval::EngineBuilder;
use mhtml_host::{Database, Machine, Stamp};
use mhtml_serve::{Running, Server};
use mhtml_site::Website;
use tempfile::TempDir;

use crate::client::{Client, Reply, eventually};

/// What every request gives as its host. It is never looked up.
pub(crate) const HOST: &str = "h.example:8080";

/// The configuration file, if a site has one.
pub(crate) const CONFIG: &str = "config.mhtml";

/// The database, which has a name that is not private.
pub(crate) const DATABASE: &str = "site.db";

/// Serves these files. `../` leads to a folder that is outside the root.
pub(crate) fn serve(files: &[(&str, &str)]) -> Site {
    Site::new(files, |server| server)
}

/// The reply of a site's only page.
pub(crate) fn reply_of(page: &str, query: &str) -> Reply {
    serve(&[("a.mhtml", page)]).get(&format!("/a.mhtml?{query}"))
}

pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        let top = self.0.path().canonicalize().unwrap();
        top.join("root").join(name).components().collect()
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// Waits until these files are so old that the server judges them by their stamps alone.
    pub(crate) fn settle(&self, names: &[&str]) {
        for name in names {
            let stamp = Stamp::at(&self.path(name)).unwrap();
            eventually(|| stamp.was_settled_at(SystemTime::now()));
        }
    }

    pub(crate) fn link(&self, name: &str, target: &str) {
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
    }
}

pub(crate) struct Site {
    pub(crate) running: Running,
    pub(crate) folder: Folder,
    log: Arc<Mutex<Vec<String>>>,
}

impl Site {
    /// Pages may write below `_saved`, and read below `../shared` too.
    pub(crate) fn new(files: &[(&str, &str)], adjust: impl FnOnce(Server) -> Server) -> Self {
        Self::with_website(mhtml_stdlib::builder(), files, |it| it, adjust)
    }

    pub(crate) fn with_website(
        engine: EngineBuilder,
        files: &[(&str, &str)],
        prepare: impl FnOnce(Website) -> Website,
        adjust: impl FnOnce(Server) -> Server,
    ) -> Self {
        let folder = Folder(tempfile::tempdir().unwrap());
        fs::create_dir_all(folder.path("_saved")).unwrap();
        files.iter().for_each(|(name, text)| folder.write(name, text));
        let log = Arc::new(Mutex::new(Vec::new()));
        let (errors, warnings) = (log.clone(), log.clone());
        let host = Machine::new(folder.path("")).allow_write("_saved").allow_read("../shared");
        let host = host.database(Database::new(folder.path(DATABASE)).unwrap());
        let website = Website::new(engine, folder.path("")).unwrap().host(host);
        let config = Some(folder.path(CONFIG)).filter(|path| path.exists());
        let server = Server::new(prepare(config.into_iter().fold(website, Website::config)))
            .on_error(move |request, it| errors.lock().unwrap().push(format!("{request}: {it}")))
            .on_warning(move |it| warnings.lock().unwrap().push(it.to_string()));
        Self { running: adjust(server).start("127.0.0.1:0").unwrap(), folder, log }
    }

    pub(crate) fn log(&self) -> Vec<String> {
        self.log.lock().unwrap().clone()
    }

    pub(crate) fn send(&self, bytes: impl AsRef<[u8]>) -> Client {
        Client::send(self.running.address(), bytes)
    }

    /// Sends a request such as `GET /`, and leaves its reply unread.
    pub(crate) fn begin(&self, request: &str, headers: &[&str], body: &[u8]) -> Client {
        let length = (!body.is_empty()).then(|| format!("Content-Length: {}", body.len()));
        let headers = headers.iter().copied().chain(length.as_deref());
        let headers: String = headers.flat_map(|header| [header, "\r\n"]).collect();
        let head =
            format!("{request} HTTP/1.1\r\nHost: {HOST}\r\nConnection: close\r\n{headers}\r\n");
        self.send([head.as_bytes(), body].concat())
    }

    pub(crate) fn ask(&self, request: &str, headers: &[&str], body: impl AsRef<[u8]>) -> Reply {
        self.begin(request, headers, body.as_ref()).reply()
    }

    pub(crate) fn get(&self, target: &str) -> Reply {
        self.ask(&format!("GET {target}"), &[], "")
    }
}

impl Deref for Site {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.folder
    }
}
