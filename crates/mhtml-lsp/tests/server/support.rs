//! An editor with a folder of its own.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;
use std::{fs, io};

use lsp_server::{Message, Notification, Request, ResponseError};
use mhtml_check::Checker;
use mhtml_eval::{Page, Section, Tag, Value as TagValue};
use mhtml_host::{Machine, SITE_CONFIG};
use mhtml_lsp::Connection;
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};
use tempfile::TempDir;

/// Marks the cursor in a text.
const CURSOR: char = '‸';

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

/// A tag that only this distribution has.
const MOOR: Tag = Tag::simple("moor", "SHIP [BERTH] tide= gently", |_| Ok(TagValue::EMPTY))
    .doc("Ties a ship up.\n\nIt stays until it is cast off.")
    .examples(&[("[<moor Tern>]", "[]")]);

pub(crate) const LIBRARY: &str = "\
;;; Names a ship.
<defun ship-name ship &key tone>
  <$ ship.name> <$ tone>
</defun>
<define-container card &key title><h2><$ title></h2>%body</define-container>
<set-var app::user=Ann>
";

/// A site with a library, a schema and a data file.
pub(crate) const HARBOUR: &[(&str, &str)] = &[
    (SITE_CONFIG, ""),
    ("_parts/library.mhtml", LIBRARY),
    (
        "_migrations/001.sql",
        "create table ports (code text, town text); create table ships (name text, masts integer);",
    ),
    ("tides.csv", "day,height\nMonday,4\n"),
];

pub(crate) struct Editor {
    pub(crate) connection: Connection,
    pub(crate) server: JoinHandle<io::Result<()>>,
    pub(crate) capabilities: Value,
    /// The latest diagnostics of each file, by its name.
    pub(crate) published: HashMap<String, Value>,
    /// The method and the parameters of all else that the server has sent unasked.
    pub(crate) received: Vec<(String, Value)>,
    pub(crate) root: PathBuf,
    last_id: i32,
    _folder: TempDir,
}

fn checker(root: &Path) -> mhtml_eval::Result<Checker> {
    let engine = mhtml_stdlib::builder().section(Section::new("harbour", &[MOOR])).build();
    let checker = Checker::new(&engine).with_host(Arc::new(Machine::new(root).allow_read(root)));
    let path = root.join(SITE_CONFIG);
    Ok(match fs::read_to_string(&path) {
        Ok(text) => checker.with_config(Page::new(path.display().to_string(), text)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => checker,
        Err(error) => return Err(mhtml_eval::Error::new(error.to_string())),
    })
}

impl Editor {
    /// An editor whose workspace has these files.
    pub(crate) fn new(files: &[(&str, &str)]) -> Self {
        Self::able_to(json!({ "window": { "workDoneProgress": true } }), files)
    }

    pub(crate) fn able_to(capabilities: Value, files: &[(&str, &str)]) -> Self {
        let mut editor = Self::uninitialized(files);
        let folders = json!([{ "uri": editor.uri(""), "name": "site" }]);
        editor.initialize(json!({ "capabilities": capabilities, "workspaceFolders": folders }));
        editor
    }

    pub(crate) fn uninitialized(files: &[(&str, &str)]) -> Self {
        let (folder, (connection, other_end)) = (TempDir::new().unwrap(), Connection::memory());
        let editor = Self {
            connection,
            server: thread::spawn(move || mhtml_lsp::serve(&other_end, checker)),
            capabilities: Value::Null,
            published: HashMap::new(),
            received: Vec::new(),
            root: folder.path().canonicalize().unwrap().join("my café"),
            last_id: 0,
            _folder: folder,
        };
        fs::create_dir(&editor.root).unwrap();
        files.iter().for_each(|(name, text)| editor.save(name, text));
        editor
    }

    pub(crate) fn initialize(&mut self, params: Value) {
        self.capabilities = self.request("initialize", params).unwrap()["capabilities"].take();
        self.notify("initialized", json!({}));
    }

    pub(crate) fn save(&self, name: &str, text: &str) {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// The URI of a file. A name with a scheme is one already.
    pub(crate) fn uri(&self, name: &str) -> String {
        let path = self.root.join(name).display().to_string();
        let path = utf8_percent_encode(&path, NON_ALPHANUMERIC).to_string().replace("%2F", "/");
        if name.contains(':') { name.into() } else { format!("file://{path}") }
    }

    pub(crate) fn name_of(&self, uri: &str) -> String {
        let uri = percent_decode_str(uri).decode_utf8().unwrap();
        uri.trim_start_matches(&format!("file://{}/", self.root.display())).into()
    }

    pub(crate) fn notify(&self, method: &str, params: Value) {
        self.connection.sender.send(Notification::new(method.into(), params).into()).unwrap();
    }

    pub(crate) fn request(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        self.last_id += 1;
        let request = Request::new(self.last_id.into(), method.into(), params);
        self.connection.sender.send(request.into()).unwrap();
        loop {
            if let Some(result) = self.receive() {
                return result;
            }
        }
    }

    /// The answer to a request about a document.
    pub(crate) fn ask(&mut self, method: &str, params: &Value) -> Value {
        self.request(&format!("textDocument/{method}"), params.clone()).unwrap()
    }

    fn receive(&mut self) -> Option<Result<Value, ResponseError>> {
        let message = self.connection.receiver.recv_timeout(PATIENCE);
        match message.unwrap_or_else(|it| panic!("{it}, after {:#?}", self.published)) {
            Message::Response(response) => return Some(response.response_result),
            Message::Notification(it) if it.method == "textDocument/publishDiagnostics" => {
                self.published.insert(self.name_of(it.params["uri"].as_str()?), it.params);
            }
            Message::Notification(it) => self.received.push((it.method, it.params)),
            Message::Request(it) => self.received.push((it.method, it.params)),
        }
        None
    }

    pub(crate) fn wait_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        while !is_done(self) {
            self.receive();
        }
    }

    /// Waits for the end of the first analysis.
    pub(crate) fn settle(&mut self) {
        self.wait_until(|it| it.received.iter().any(|(_, it)| it["value"]["kind"] == "end"));
    }

    /// Waits until the file has `count` diagnostics, and gives them.
    pub(crate) fn diagnostics(&mut self, name: &str, count: usize) -> Value {
        let has_count = |it: &Value| items(&it["diagnostics"]).count() == count;
        self.wait_until(|editor| editor.published.get(name).is_some_and(has_count));
        self.published[name]["diagnostics"].clone()
    }

    /// Opens a document. Gives the parameters of a request at the cursor, which `text` may mark.
    pub(crate) fn open(&mut self, name: &str, text: &str) -> Value {
        let (uri, before) = (self.uri(name), text.split(CURSOR).next().unwrap());
        let text = text.replace(CURSOR, "");
        let document = json!({ "uri": uri, "languageId": "mhtml", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        json!({ "textDocument": { "uri": uri }, "position": end_of(before) })
    }

    pub(crate) fn change(&self, name: &str, version: usize, changes: Value) {
        let document = json!({ "uri": self.uri(name), "version": version });
        let params = json!({ "textDocument": document, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
    }

    pub(crate) fn close(&self, name: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// Each location as `file line:column-line:column`.
    pub(crate) fn places(&self, locations: &Value) -> Vec<String> {
        let name = |it: &Value| self.name_of(it["uri"].as_str().unwrap());
        items(locations).map(|it| format!("{} {}", name(it), shown(&it["range"]))).collect()
    }
}

pub(crate) fn items(list: &Value) -> impl DoubleEndedIterator<Item = &Value> {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list")).iter()
}

/// The position after `text`, in UTF-16.
pub(crate) fn end_of(text: &str) -> Value {
    let line = text.rsplit('\n').next().unwrap();
    json!({ "line": text.matches('\n').count(), "character": line.encode_utf16().count() })
}

pub(crate) fn range([line, start, end]: [u32; 3]) -> Value {
    let [start, end] = [start, end].map(|it| json!({ "line": line, "character": it }));
    json!({ "start": start, "end": end })
}

/// A range as `line:column-line:column`.
pub(crate) fn shown(range: &Value) -> String {
    ["start", "end"].map(|it| format!("{}:{}", range[it]["line"], range[it]["character"])).join("-")
}

/// `text` after the `edits`, which are in order.
pub(crate) fn edited(text: &str, edits: &Value) -> String {
    let mut text = text.replace(CURSOR, "");
    for edit in items(edits).rev() {
        let [start, end] = ["start", "end"].map(|side| {
            let mut offsets = (0..=text.len()).filter(|it| text.is_char_boundary(*it));
            offsets.find(|it| end_of(&text[..*it]) == edit["range"][side]).unwrap()
        });
        text.replace_range(start..end, edit["newText"].as_str().unwrap());
    }
    text
}
