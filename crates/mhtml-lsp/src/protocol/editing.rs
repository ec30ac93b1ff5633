//! Answers the requests that help with typing: completion, hover and signatures.

use lsp_types::{
    ActiveParameter, CompletionItem, CompletionItemKind, CompletionParams, CompletionResponse,
    Hover, HoverParams, ParameterInformation, SignatureHelp, SignatureHelpParams,
    SignatureInformation, TextEdit,
};

use super::file::{ask_at, markdown};
use crate::features::completion::{self, Completion, CompletionKind};
use crate::features::{hover, signature};
use crate::workspace::{EditorState, LineIndex};

pub(super) fn complete(
    editor: &mut EditorState<'_>,
    params: CompletionParams,
) -> Option<CompletionResponse> {
    ask_at(editor, &params.text_document_position_params, |file, offset| {
        let ranked = completion::complete(file.analysis, file.path, offset).into_iter().enumerate();
        Vec::from_iter(ranked.map(|(rank, it)| item(it, rank, &file.lines))).into()
    })
}

fn item(completion: Completion, rank: usize, lines: &LineIndex<'_>) -> CompletionItem {
    CompletionItem {
        label: completion.text.clone(),
        kind: Some(match completion.kind {
            CompletionKind::Tag => CompletionItemKind::Function,
            CompletionKind::Keyword => CompletionItemKind::Property,
            CompletionKind::Variable => CompletionItemKind::Variable,
            CompletionKind::Field => CompletionItemKind::Field,
            CompletionKind::Table => CompletionItemKind::Struct,
            CompletionKind::File => CompletionItemKind::File,
            CompletionKind::Folder => CompletionItemKind::Folder,
        }),
        detail: completion.detail,
        documentation: completion.summary.map(|it| markdown(it).into()),
        sort_text: Some(format!("{rank:05}")),
        text_edit: Some(TextEdit::new(lines.range(completion.span), completion.text).into()),
        ..CompletionItem::default()
    }
}

pub(super) fn hover(editor: &mut EditorState<'_>, params: HoverParams) -> Option<Hover> {
    ask_at(editor, &params.text_document_position_params, |mut file, offset| {
        let (span, text) = hover::describe(&file.index(), offset)?;
        Some(Hover { contents: markdown(text).into(), range: Some(file.lines.range(span)) })
    })?
}

pub(super) fn signature(
    editor: &mut EditorState<'_>,
    params: SignatureHelpParams,
) -> Option<SignatureHelp> {
    let help = ask_at(editor, &params.text_document_position_params, |file, offset| {
        signature::help(file.analysis, file.path, offset)
    })??;
    let column = |offset| editor.unit.count(&help.label[..offset]);
    let parameters = help.parameters.iter().map(|span| ParameterInformation {
        label: (column(span.start), column(span.end)).into(),
        documentation: None,
    });
    // If it is left out, an editor marks the first. One past the last marks none.
    let active = help.active.unwrap_or(help.parameters.len());
    let active_parameter = active.try_into().ok().map(ActiveParameter::Int);
    let signatures = vec![SignatureInformation {
        parameters: Some(parameters.collect()),
        label: help.label,
        documentation: Some(markdown(help.documentation).into()),
        active_parameter,
    }];
    Some(SignatureHelp { signatures, active_signature: Some(0), active_parameter })
}
