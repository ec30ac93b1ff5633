//! Answers the requests about whole files: symbols, folds and colours.

use lsp_types::{
    BaseSymbolInformation, DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse,
    FoldingRange, FoldingRangeKind, FoldingRangeParams, Position, SemanticToken,
    SemanticTokenModifiers, SemanticTokenTypes, SemanticTokens, SemanticTokensLegend,
    SemanticTokensParams, SymbolKind, WorkspaceSymbol, WorkspaceSymbolParams,
    WorkspaceSymbolResponse,
};

use super::file::ask;
use crate::features::folding::{self, Fold, FoldKind};
use crate::features::symbols::{self, Symbol};
use crate::features::tokens::{self, TokenClass};
use crate::workspace::{EditorState, LineIndex};

const TOKEN_TYPES: [(TokenClass, SemanticTokenTypes); 8] = [
    (TokenClass::SimpleTag, SemanticTokenTypes::Function),
    (TokenClass::Container, SemanticTokenTypes::Macro),
    (TokenClass::Package, SemanticTokenTypes::Namespace),
    (TokenClass::Variable, SemanticTokenTypes::Variable),
    (TokenClass::Parameter, SemanticTokenTypes::Parameter),
    (TokenClass::Field, SemanticTokenTypes::Property),
    (TokenClass::Path, SemanticTokenTypes::String),
    (TokenClass::Comment, SemanticTokenTypes::Comment),
];

pub(super) fn outline(
    editor: &mut EditorState<'_>,
    params: DocumentSymbolParams,
) -> Option<DocumentSymbolResponse> {
    ask(editor, &params.text_document.uri, |mut file| {
        document_symbols(symbols::outline(&file.index()), &file.lines).into()
    })
}

fn document_symbols(symbols: Vec<Symbol>, lines: &LineIndex<'_>) -> Vec<DocumentSymbol> {
    #[expect(deprecated, reason = "the field must be given")]
    let convert = |symbol: Symbol| DocumentSymbol {
        name: symbol.name,
        kind: if symbol.form.is_some() { SymbolKind::Function } else { SymbolKind::Variable },
        detail: symbol.form,
        range: lines.range(symbol.span),
        selection_range: lines.range(symbol.location.span()),
        children: Some(document_symbols(symbol.children, lines)),
        tags: None,
        deprecated: None,
    };
    symbols.into_iter().map(convert).collect()
}

pub(super) fn search(
    editor: &mut EditorState<'_>,
    params: WorkspaceSymbolParams,
) -> Option<WorkspaceSymbolResponse> {
    let found = editor.sites.analyses().flat_map(|it| symbols::search(it, &params.query));
    let (names, places): (Vec<_>, Vec<_>) = found.map(|it| (it.name, it.location)).unzip();
    let all = names.into_iter().zip(editor.locations(&places)).map(|(name, location)| {
        let information = BaseSymbolInformation::new(name, SymbolKind::Function, None, None);
        WorkspaceSymbol::new(location.into(), None, information)
    });
    Some(Vec::from_iter(all).into())
}

pub(super) fn folds(
    editor: &mut EditorState<'_>,
    params: FoldingRangeParams,
) -> Option<Vec<FoldingRange>> {
    ask(editor, &params.text_document.uri, |mut file| {
        let all = folding::folds(&file.index()).into_iter().map(|Fold { span, kind }| {
            let range = file.lines.range(span);
            FoldingRange {
                start_line: range.start.line,
                end_line: range.end.line.saturating_sub((kind == FoldKind::Body).into()),
                kind: (kind == FoldKind::Comment).then_some(FoldingRangeKind::Comment),
                ..FoldingRange::default()
            }
        });
        let mut folds = Vec::from_iter(all.filter(|it| it.start_line < it.end_line));
        // A line has one control, which goes to the outermost.
        folds.dedup_by_key(|it| it.start_line);
        folds
    })
}

pub(super) fn legend() -> SemanticTokensLegend {
    let modifiers = [SemanticTokenModifiers::Definition, SemanticTokenModifiers::DefaultLibrary];
    SemanticTokensLegend {
        token_types: TOKEN_TYPES.map(|(_, it)| it.into()).into(),
        token_modifiers: modifiers.map(String::from).into(),
    }
}

pub(super) fn tokens(
    editor: &mut EditorState<'_>,
    params: SemanticTokensParams,
) -> Option<SemanticTokens> {
    ask(editor, &params.text_document.uri, |mut file| {
        let (mut data, mut last) = (Vec::new(), Position::default());
        for token in tokens::tokens(&file.index()) {
            let mut numbered = (0..).zip(TOKEN_TYPES);
            let token_type = numbered.find(|(_, it)| it.0 == token.class).map_or(0, |it| it.0);
            // Not every editor takes a token of several lines.
            for lsp_types::Range { start, end } in file.lines.ranges(token.span) {
                let from = if start.line == last.line { last.character } else { 0 };
                data.push(SemanticToken {
                    delta_line: start.line - last.line,
                    delta_start: start.character - from,
                    length: end.character - start.character,
                    token_type,
                    token_modifiers_bitset: u32::from(token.is_definition)
                        | u32::from(token.is_built_in) << 1,
                });
                last = start;
            }
        }
        SemanticTokens { result_id: None, data }
    })
}
