//! The Language Server Protocol, on one thread.
//!
//! Messages come first. When none is waiting, the open documents are checked, and then the other
//! stale pages, one at a time.

mod capabilities;
mod diagnostics;
mod editing;
mod file;
mod navigation;
mod outbox;
mod requests;
mod structure;

use std::collections::BTreeSet;
use std::io;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossbeam_channel::{Receiver, Select, TryRecvError};
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::{
    DidChangeTextDocumentNotification, DidChangeWatchedFilesNotification,
    DidChangeWorkspaceFoldersNotification, DidCloseTextDocumentNotification,
    DidOpenTextDocumentNotification, ExitNotification, MessageType, Notification as _,
    Request as _, ShutdownRequest, WorkspaceFolder,
};

use self::capabilities::EditorCapabilities;
use self::diagnostics::Published;
use self::outbox::Outbox;
use crate::workspace::{EditorState, MakeChecker, SiteNotice, path_of};

/// How often a long analysis tells the editor what it has found so far.
const REPORT_INTERVAL: Duration = Duration::from_millis(200);

pub(crate) struct LanguageServer<'a> {
    messages: &'a Receiver<Message>,
    disk_changes: Receiver<PathBuf>,
    outbox: Outbox<'a>,
    editor: EditorState<'a>,
    published: Published,
    /// The documents whose latest version has had no diagnostics yet.
    edited: BTreeSet<PathBuf>,
    is_shut_down: bool,
}

impl<'a> LanguageServer<'a> {
    /// Waits for the editor to initialize the connection.
    pub(crate) fn start(connection: &'a Connection, checker: MakeChecker<'a>) -> io::Result<Self> {
        let (id, params) = connection.initialize_start().map_err(io::Error::other)?;
        let able = EditorCapabilities::of(&params);
        let result = serde_json::to_value(capabilities::of_server(able.unit))?;
        connection.initialize_finish(id, result).map_err(io::Error::other)?;

        let mut outbox = Outbox::new(&connection.sender, able.shows_progress);
        if able.watches_files {
            outbox.ask_to_watch();
        }
        let (changes, disk_changes) = crossbeam_channel::unbounded();
        let mut editor = EditorState::new(checker, able.unit, able.watches_files, changes);
        editor.change_folders(&capabilities::folders(&params), &[]);
        Ok(Self {
            messages: &connection.receiver,
            disk_changes,
            outbox,
            editor,
            published: Published::default(),
            edited: BTreeSet::new(),
            is_shut_down: false,
        })
    }

    pub(crate) fn run(mut self) -> io::Result<()> {
        let disk_changes = self.disk_changes.clone();
        let mut input = Select::new();
        input.recv(self.messages);
        input.recv(&disk_changes);
        while self.receive().is_continue() {
            if !self.is_shut_down {
                self.analyze(|| input.try_ready().is_ok());
            }
            input.ready();
        }
        match self.is_shut_down {
            true => Ok(()),
            false => Err(io::Error::other("the editor left without a shutdown")),
        }
    }

    /// Handles all the input that is waiting. It breaks when the editor has left.
    fn receive(&mut self) -> ControlFlow<()> {
        for path in BTreeSet::from_iter(self.disk_changes.try_iter()) {
            self.editor.reload(&path);
        }
        loop {
            match self.messages.try_recv() {
                Ok(Message::Request(request)) => {
                    let response = self.answer(request);
                    self.outbox.send(response);
                }
                Ok(Message::Notification(it)) if it.method == ExitNotification::METHOD.as_str() => {
                    return ControlFlow::Break(());
                }
                Ok(Message::Notification(notification)) => {
                    if let Err(error) = self.note(notification) {
                        self.outbox.log(format!("a notification is malformed: {error}"));
                    }
                }
                Ok(Message::Response(_)) => {}
                Err(TryRecvError::Empty) => return ControlFlow::Continue(()),
                Err(TryRecvError::Disconnected) => return ControlFlow::Break(()),
            }
        }
    }

    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let response_result = if self.is_shut_down {
            Err(requests::error(ErrorCode::InvalidRequest, "the server has been shut down"))
        } else if method == ShutdownRequest::METHOD.as_str() {
            self.is_shut_down = true;
            Ok(serde_json::Value::Null)
        } else {
            requests::answer(&mut self.editor, &method, params)
        };
        Response { id, response_result }
    }

    fn note(&mut self, Notification { method, params }: Notification) -> serde_json::Result<()> {
        let uris =
            |folders: Vec<WorkspaceFolder>| Vec::from_iter(folders.into_iter().map(|it| it.uri));
        match method.as_str().into() {
            DidOpenTextDocumentNotification::METHOD => {
                let opened = read::<DidOpenTextDocumentNotification>(params)?;
                self.edited.extend(self.editor.open(opened.text_document));
            }
            DidChangeTextDocumentNotification::METHOD => {
                let edit = read::<DidChangeTextDocumentNotification>(params)?;
                self.edited.extend(self.editor.change(edit));
            }
            DidCloseTextDocumentNotification::METHOD => {
                self.editor
                    .close(&read::<DidCloseTextDocumentNotification>(params)?.text_document.uri);
            }
            DidChangeWatchedFilesNotification::METHOD => {
                let changes = read::<DidChangeWatchedFilesNotification>(params)?.changes;
                for path in changes.iter().filter_map(|it| path_of(&it.uri)) {
                    self.editor.reload(&path);
                }
            }
            DidChangeWorkspaceFoldersNotification::METHOD => {
                let event = read::<DidChangeWorkspaceFoldersNotification>(params)?.event;
                self.editor.change_folders(&uris(event.added), &uris(event.removed));
            }
            _ => {}
        }
        Ok(())
    }

    /// Checks what is stale, until all is done or there is input.
    fn analyze(&mut self, mut has_input: impl FnMut() -> bool) {
        self.editor.refresh();
        self.report();
        let mut reported = Instant::now();
        while !has_input() {
            if !self.editor.sites.advance() {
                self.report();
                return self.outbox.end_progress();
            }
            self.outbox.count_page();
            if reported.elapsed() > REPORT_INTERVAL {
                self.report();
                reported = Instant::now();
            }
        }
    }

    fn report(&mut self) {
        for notice in self.editor.sites.take_notices() {
            match notice {
                SiteNotice::Opened { pages } => self.outbox.begin_progress(pages),
                SiteNotice::Failed(message) => self.outbox.show(MessageType::Warning, message),
            }
        }
        let (edited, changed) =
            (std::mem::take(&mut self.edited), self.editor.sites.take_changed());
        for path in edited.iter().chain(changed.difference(&edited)) {
            self.published.update(&self.editor, path, edited.contains(path), &self.outbox);
        }
    }
}

fn read<N: lsp_types::Notification>(params: serde_json::Value) -> serde_json::Result<N::Params> {
    serde_json::from_value(params)
}
