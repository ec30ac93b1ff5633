//! A file that is open in the editor.

use lsp_types::{TextDocumentContentChangeEvent as Change, Uri};

use super::lines::{ColumnUnit, LineIndex};

pub(super) struct OpenDocument {
    /// As the editor spells it.
    pub(super) uri: Uri,
    pub(super) version: i32,
    /// As the editor has it, with its own line ends.
    pub(super) text: String,
}

impl OpenDocument {
    pub(super) fn apply(&mut self, change: Change, unit: ColumnUnit) {
        match change {
            Change::TextDocumentContentChangePartial(change) => {
                let span = LineIndex::new(&self.text, unit).span(change.range);
                self.text.replace_range(span, &change.text);
            }
            Change::TextDocumentContentChangeWholeDocument(change) => self.text = change.text,
        }
    }
}
