//! What the server says to the editor of its own accord.

use crossbeam_channel::Sender;
use lsp_server::{Message, Notification, Request};
use lsp_types::{
    DidChangeWatchedFilesNotification, LogMessageNotification, LogMessageParams, MessageType,
    Notification as _, ProgressNotification, ProgressParams, Registration, RegistrationParams,
    RegistrationRequest, ShowMessageNotification, ShowMessageParams, WorkDoneProgressCreateParams,
    WorkDoneProgressCreateRequest,
};
use serde_json::{Value, json};

pub(super) struct Outbox<'a> {
    sender: &'a Sender<Message>,
    last_id: i32,
    shows_progress: bool,
    progress: Option<FirstAnalysis>,
}

/// How far the sites that have just been opened are checked.
struct FirstAnalysis {
    token: i32,
    pages: usize,
    checked: usize,
}

impl FirstAnalysis {
    /// In steps of five, so that the editor is not flooded.
    fn percentage(&self) -> usize {
        (20 * self.checked / self.pages).min(20) * 5
    }
}

impl<'a> Outbox<'a> {
    pub(super) fn new(sender: &'a Sender<Message>, shows_progress: bool) -> Self {
        Self { sender, last_id: 0, shows_progress, progress: None }
    }

    pub(super) fn send(&self, message: impl Into<Message>) {
        // If the editor has left, the server learns so from its input.
        self.sender.send(message.into()).ok();
    }

    pub(super) fn notify<N: lsp_types::Notification>(&self, params: N::Params) {
        self.send(Notification::new(N::METHOD.into(), params));
    }

    pub(super) fn show(&self, kind: MessageType, message: String) {
        self.notify::<ShowMessageNotification>(ShowMessageParams { kind, message });
    }

    pub(super) fn log(&self, message: String) {
        self.notify::<LogMessageNotification>(LogMessageParams {
            kind: MessageType::Error,
            message,
        });
    }

    /// A page may read a file of any kind, so all are watched.
    pub(super) fn ask_to_watch(&mut self) {
        let registrations = vec![Registration {
            id: "files".to_owned(),
            method: DidChangeWatchedFilesNotification::METHOD.into(),
            register_options: Some(json!({ "watchers": [{ "globPattern": "**/*" }] })),
        }];
        self.request::<RegistrationRequest>(RegistrationParams { registrations });
    }

    pub(super) fn begin_progress(&mut self, pages: usize) {
        if let Some(progress) = &mut self.progress {
            progress.pages += pages;
        } else if self.shows_progress {
            let token = self.last_id;
            let params = WorkDoneProgressCreateParams { token: token.into() };
            self.request::<WorkDoneProgressCreateRequest>(params);
            self.progress = Some(FirstAnalysis { token, pages, checked: 0 });
            self.report(
                token,
                json!({ "kind": "begin", "title": "Checking pages", "percentage": 0 }),
            );
        }
    }

    pub(super) fn count_page(&mut self) {
        let Some(progress) = &mut self.progress else { return };
        let before = progress.percentage();
        progress.checked += 1;
        let (token, percentage) = (progress.token, progress.percentage());
        if percentage > before {
            self.report(token, json!({ "kind": "report", "percentage": percentage }));
        }
    }

    pub(super) fn end_progress(&mut self) {
        if let Some(FirstAnalysis { token, .. }) = self.progress.take() {
            self.report(token, json!({ "kind": "end" }));
        }
    }

    fn report(&self, token: i32, value: Value) {
        self.notify::<ProgressNotification>(ProgressParams { token: token.into(), value });
    }

    /// No answer is waited for, since none would change what the server does.
    fn request<R: lsp_types::Request>(&mut self, params: R::Params) {
        self.last_id += 1;
        self.send(Request::new(self.last_id.into(), R::METHOD.into(), params));
    }
}
