//! Findings as diagnostics, and their fixes as code actions.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Diagnostic,
    DiagnosticSeverity, PublishDiagnosticsNotification, PublishDiagnosticsParams, TextEdit, Uri,
    WorkspaceEdit,
};
use mhtml_check::{Finding, Fix};
use mhtml_eval::{ErrorKind, Location, excerpt};

use super::file::ask;
use super::outbox::Outbox;
use crate::workspace::{EditorState, LineIndex};

/// The diagnostics that the editor is showing, for each file that has any.
#[derive(Default)]
pub(super) struct Published(HashMap<PathBuf, (Uri, Vec<Diagnostic>)>);

impl Published {
    /// Sends a file's diagnostics, if they have changed or the file `is_edited`.
    pub(super) fn update(
        &mut self,
        editor: &EditorState<'_>,
        path: &Path,
        is_edited: bool,
        outbox: &Outbox<'_>,
    ) {
        let publish = |uri, version, diagnostics| {
            let params = PublishDiagnosticsParams { uri, version, diagnostics };
            outbox.notify::<PublishDiagnosticsNotification>(params);
        };
        let (uri, findings) = (editor.uri_of(path), editor.sites.findings(path));
        let place = findings.iter().find_map(|it| it.error.location());
        let lines = editor.lines(path, place.map_or("", Location::source));
        let diagnostics = Vec::from_iter(findings.iter().map(|it| diagnostic(it, &lines)));
        let shown = match self.0.remove(path) {
            Some((old_uri, shown)) if old_uri == uri => shown,
            // The file has been opened or closed under another name.
            Some((old_uri, _)) => {
                publish(old_uri, None, Vec::new());
                Vec::new()
            }
            None => Vec::new(),
        };
        if is_edited || diagnostics != shown {
            publish(uri.clone(), editor.version(path), diagnostics.clone());
        }
        if !diagnostics.is_empty() {
            self.0.insert(path.to_owned(), (uri, diagnostics));
        }
    }
}

fn diagnostic(Finding { error, .. }: &Finding, lines: &LineIndex<'_>) -> Diagnostic {
    let message = match error.hint() {
        Some(hint) => format!("{}\nhint: {hint}", error.message()),
        None => error.message().to_owned(),
    };
    Diagnostic {
        range: lines.range(error.location().map_or(0..0, Location::span)),
        severity: Some(match error.kind() {
            ErrorKind::Warning => DiagnosticSeverity::Warning,
            _ => DiagnosticSeverity::Error,
        }),
        source: Some("mhtml".to_owned()),
        message: message.into(),
        ..Diagnostic::default()
    }
}

/// The fixes of the findings that the range touches, and then their silencers.
pub(super) fn fixes(
    editor: &mut EditorState<'_>,
    params: CodeActionParams,
) -> Option<Vec<CodeActionResponse>> {
    if params.context.only.is_some_and(|only| !only.contains(&CodeActionKind::QuickFix)) {
        return None;
    }
    let uri = &params.text_document.uri;
    let line_end = editor.line_end(uri);
    ask(editor, uri, |file| {
        file.analysis.refresh(file.path);
        let (mut fixes, mut silencers) = (Vec::new(), Vec::new());
        for finding in file.analysis.findings(file.path) {
            let diagnostic = diagnostic(&finding, &file.lines);
            if diagnostic.range.end < params.range.start
                || params.range.end < diagnostic.range.start
            {
                continue;
            }
            let action = |title, fix: &Fix, is_preferred| {
                let edit = TextEdit::new(
                    file.lines.range(fix.span.clone()),
                    fix.text.replace('\n', line_end),
                );
                let changes = Some(HashMap::from([(uri.clone(), vec![edit])]));
                CodeActionResponse::from(CodeAction {
                    title,
                    kind: Some(CodeActionKind::QuickFix),
                    diagnostics: Some(vec![diagnostic.clone()]),
                    is_preferred: Some(is_preferred),
                    edit: Some(WorkspaceEdit { changes, ..WorkspaceEdit::default() }),
                    ..CodeAction::default()
                })
            };
            let silence = format!("Silence with a comment: {}", finding.error.message());
            fixes.extend(finding.fix.as_ref().map(|fix| action(title(fix), fix, true)));
            silencers.extend(finding.silencer().map(|fix| action(silence, &fix, false)));
        }
        [fixes, silencers].concat()
    })
}

fn title(fix: &Fix) -> String {
    match excerpt(fix.text.trim()) {
        _ if fix.text.is_empty() => "Remove it".to_owned(),
        text if fix.span.is_empty() => format!("Insert `{text}`"),
        text => format!("Change to `{text}`"),
    }
}
