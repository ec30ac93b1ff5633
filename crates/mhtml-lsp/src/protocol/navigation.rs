//! Answers the requests that follow a name through a site.

use std::collections::HashMap;

use lsp_types::{
    Definition, DefinitionParams, DefinitionResponse, DocumentHighlight, DocumentHighlightKind,
    DocumentHighlightParams, Location, PrepareRenameParams, PrepareRenameResult, ReferenceParams,
    RenameParams, TextEdit, WorkspaceEdit,
};

use super::file::ask_at;
use crate::features::{navigation, rename};
use crate::workspace::EditorState;

pub(super) fn definition(
    editor: &mut EditorState<'_>,
    params: DefinitionParams,
) -> Option<DefinitionResponse> {
    let places = ask_at(editor, &params.text_document_position_params, |mut file, offset| {
        navigation::definitions(&file.index(), offset)
    })?;
    Some(Definition::LocationList(editor.locations(&places)).into())
}

pub(super) fn references(
    editor: &mut EditorState<'_>,
    params: ReferenceParams,
) -> Option<Vec<Location>> {
    let places = ask_at(editor, &params.text_document_position_params, |file, offset| {
        navigation::references(file.analysis, file.path, offset, params.context.include_declaration)
    })?;
    Some(editor.locations(&places))
}

pub(super) fn highlights(
    editor: &mut EditorState<'_>,
    params: DocumentHighlightParams,
) -> Option<Vec<DocumentHighlight>> {
    ask_at(editor, &params.text_document_position_params, |mut file, offset| {
        let index = file.index();
        let uses = navigation::highlights(&index, offset).into_iter();
        Vec::from_iter(uses.map(|it| DocumentHighlight {
            range: file.lines.range(it.location.span()),
            kind: Some(match it.is_definition {
                true => DocumentHighlightKind::Write,
                false => DocumentHighlightKind::Read,
            }),
        }))
    })
}

pub(super) fn prepare_rename(
    editor: &mut EditorState<'_>,
    params: PrepareRenameParams,
) -> Result<Option<PrepareRenameResult>, String> {
    let range = ask_at(editor, &params.text_document_position_params, |mut file, offset| {
        rename::prepare(&file.index(), offset).map(|it| file.lines.range(it.location.span()).into())
    });
    range.transpose()
}

pub(super) fn rename(
    editor: &mut EditorState<'_>,
    params: RenameParams,
) -> Result<Option<WorkspaceEdit>, String> {
    let places = ask_at(editor, &params.text_document_position_params, |file, offset| {
        rename::rename(file.analysis, file.path, offset, &params.new_name)
    });
    let Some(places) = places.transpose()? else { return Ok(None) };
    let mut changes = HashMap::<_, Vec<_>>::new();
    for Location { uri, range } in editor.locations(&places) {
        changes.entry(uri).or_default().push(TextEdit::new(range, params.new_name.clone()));
    }
    Ok(Some(WorkspaceEdit { changes: Some(changes), ..WorkspaceEdit::default() }))
}
