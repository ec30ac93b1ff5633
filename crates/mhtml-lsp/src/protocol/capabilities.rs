//! What the editor and the server tell each other at the start.

use lsp_types::{
    CompletionOptions, InitializeResult, PositionEncodingKind, RenameOptions,
    SemanticTokensOptions, ServerCapabilities, ServerInfo, SignatureHelpOptions,
    TextDocumentSyncKind, TextDocumentSyncOptions, Uri, WorkspaceFoldersServerCapabilities,
    WorkspaceOptions,
};
use serde_json::Value;

use super::structure;
use crate::workspace::ColumnUnit;

pub(super) struct EditorCapabilities {
    pub(super) unit: ColumnUnit,
    pub(super) shows_progress: bool,
    pub(super) watches_files: bool,
}

impl EditorCapabilities {
    /// Only these few of the many `params` are read, so that a fault in another does no harm.
    pub(super) fn of(params: &Value) -> Self {
        let able = &params["capabilities"];
        let encodings = able["general"]["positionEncodings"].as_array();
        let has_utf8 = encodings.is_some_and(|all| all.iter().any(|it| it == "utf-8"));
        Self {
            unit: if has_utf8 { ColumnUnit::Utf8 } else { ColumnUnit::Utf16 },
            shows_progress: able["window"]["workDoneProgress"] == true,
            watches_files: able["workspace"]["didChangeWatchedFiles"]["dynamicRegistration"]
                == true,
        }
    }
}

/// The workspace folders that the editor starts with. An older one gives only a root.
pub(super) fn folders(params: &Value) -> Vec<Uri> {
    let uris = match params["workspaceFolders"].as_array() {
        Some(folders) => folders.iter().map(|it| &it["uri"]).collect(),
        None => vec![&params["rootUri"]],
    };
    uris.into_iter().filter_map(Value::as_str).map(Uri::from).collect()
}

pub(super) fn of_server(unit: ColumnUnit) -> InitializeResult {
    let triggers = |characters: &str| Some(characters.chars().map(String::from).collect());
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::Incremental),
        ..Default::default()
    };
    let tokens = SemanticTokensOptions {
        legend: structure::legend(),
        full: Some(true.into()),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(true.into()),
    };
    let capabilities = ServerCapabilities {
        position_encoding: Some(match unit {
            ColumnUnit::Utf8 => PositionEncodingKind::UTF8,
            ColumnUnit::Utf16 => PositionEncodingKind::UTF16,
        }),
        text_document_sync: Some(sync.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: triggers("</.:"),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: triggers(" (,="),
            retrigger_characters: triggers(")>"),
            ..Default::default()
        }),
        hover_provider: Some(true.into()),
        code_action_provider: Some(true.into()),
        definition_provider: Some(true.into()),
        references_provider: Some(true.into()),
        document_highlight_provider: Some(true.into()),
        rename_provider: Some(
            RenameOptions { prepare_provider: Some(true), ..Default::default() }.into(),
        ),
        document_symbol_provider: Some(true.into()),
        workspace_symbol_provider: Some(true.into()),
        folding_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        workspace: Some(WorkspaceOptions {
            workspace_folders: Some(folders),
            ..Default::default()
        }),
        ..Default::default()
    };
    let version = Some(env!("CARGO_PKG_VERSION").to_owned());
    InitializeResult {
        capabilities,
        server_info: Some(ServerInfo { name: "mhtml".into(), version }),
    }
}
