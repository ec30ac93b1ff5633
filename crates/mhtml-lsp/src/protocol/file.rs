//! What the handlers of requests share.

use std::path::Path;

use lsp_types::{MarkupContent, MarkupKind, TextDocumentPositionParams, Uri};
use mhtml_check::{Analysis, Index};

use crate::workspace::{EditorState, LineIndex, path_of};

/// The file that a request is about.
pub(super) struct RequestedFile<'a> {
    pub(super) path: &'a Path,
    pub(super) analysis: &'a mut Analysis,
    pub(super) lines: LineIndex<'a>,
}

impl RequestedFile<'_> {
    pub(super) fn index(&mut self) -> Index {
        self.analysis.index(self.path, None)
    }
}

/// Asks `question` of the file at `uri`. There is no answer if it is in no open site.
pub(super) fn ask<T>(
    editor: &mut EditorState<'_>,
    uri: &Uri,
    question: impl FnOnce(RequestedFile<'_>) -> T,
) -> Option<T> {
    let path = &path_of(uri)?;
    let page = editor.sites.analysis(path)?.text(path)?;
    let lines = editor.lines(path, page.text());
    Some(question(RequestedFile { path, analysis: editor.sites.analysis(path)?, lines }))
}

/// As [`ask`], with the offset of a position.
pub(super) fn ask_at<T>(
    editor: &mut EditorState<'_>,
    place: &TextDocumentPositionParams,
    question: impl FnOnce(RequestedFile<'_>, usize) -> T,
) -> Option<T> {
    ask(editor, &place.text_document.uri, |file| {
        let offset = file.lines.offset(place.position);
        question(file, offset)
    })
}

pub(super) fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}
