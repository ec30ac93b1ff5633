//! Gives each request to its handler.

use lsp_server::{ErrorCode, ResponseError};
use lsp_types::{
    CodeActionRequest, CompletionRequest, DefinitionRequest, DocumentHighlightRequest,
    DocumentSymbolRequest, FoldingRangeRequest, HoverRequest, PrepareRenameRequest,
    ReferencesRequest, RenameRequest, Request, SemanticTokensRequest, SignatureHelpRequest,
    WorkspaceSymbolRequest,
};
use serde_json::Value;

use super::{diagnostics, editing, navigation, structure};
use crate::workspace::EditorState;

type Reply = Result<Value, ResponseError>;

pub(super) fn answer(editor: &mut EditorState<'_>, method: &str, params: Value) -> Reply {
    let it = PendingRequest { editor, params };
    match method.into() {
        CodeActionRequest::METHOD => it.answer::<CodeActionRequest>(diagnostics::fixes),
        CompletionRequest::METHOD => it.answer::<CompletionRequest>(editing::complete),
        HoverRequest::METHOD => it.answer::<HoverRequest>(editing::hover),
        SignatureHelpRequest::METHOD => it.answer::<SignatureHelpRequest>(editing::signature),
        DefinitionRequest::METHOD => it.answer::<DefinitionRequest>(navigation::definition),
        ReferencesRequest::METHOD => it.answer::<ReferencesRequest>(navigation::references),
        DocumentHighlightRequest::METHOD => {
            it.answer::<DocumentHighlightRequest>(navigation::highlights)
        }
        PrepareRenameRequest::METHOD => {
            it.answer_or_refuse::<PrepareRenameRequest>(navigation::prepare_rename)
        }
        RenameRequest::METHOD => it.answer_or_refuse::<RenameRequest>(navigation::rename),
        DocumentSymbolRequest::METHOD => it.answer::<DocumentSymbolRequest>(structure::outline),
        WorkspaceSymbolRequest::METHOD => it.answer::<WorkspaceSymbolRequest>(structure::search),
        FoldingRangeRequest::METHOD => it.answer::<FoldingRangeRequest>(structure::folds),
        SemanticTokensRequest::METHOD => it.answer::<SemanticTokensRequest>(structure::tokens),
        _ => Err(error(ErrorCode::MethodNotFound, format!("there is no method {method}"))),
    }
}

struct PendingRequest<'a, 'e> {
    editor: &'a mut EditorState<'e>,
    params: Value,
}

impl PendingRequest<'_, '_> {
    fn answer<R: Request>(
        self,
        handler: fn(&mut EditorState<'_>, R::Params) -> R::Result,
    ) -> Reply {
        self.answer_or_refuse::<R>(|editor, params| Ok(handler(editor, params)))
    }

    /// The editor shows a refusal to its user.
    fn answer_or_refuse<R: Request>(
        self,
        handler: impl FnOnce(&mut EditorState<'_>, R::Params) -> Result<R::Result, String>,
    ) -> Reply {
        let params = serde_json::from_value(self.params);
        let params = params.map_err(|cause| error(ErrorCode::InvalidParams, cause))?;
        let result =
            handler(self.editor, params).map_err(|it| error(ErrorCode::RequestFailed, it))?;
        serde_json::to_value(result).map_err(|cause| error(ErrorCode::InternalError, cause))
    }
}

pub(super) fn error(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}
