//! The stretches of a file that an editor can fold away.

use std::ops::Range;

use mhtml_check::{Index, OccurrenceKind};

use super::names::{is_same_name, name_of};

pub(crate) struct Fold {
    pub(crate) span: Range<usize>,
    pub(crate) kind: FoldKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FoldKind {
    /// It ends with a closer, whose line stays in sight.
    Body,
    /// The arguments of a call.
    Opener,
    Comment,
}

/// All that could be folded, in order of their start. Some lie within one line.
pub(crate) fn folds(index: &Index) -> Vec<Fold> {
    let calls = index.calls().iter().filter(|call| !call.is_unclosed).map(|call| Fold {
        span: call.whole.clone(),
        kind: if call.whole == call.opener { FoldKind::Opener } else { FoldKind::Body },
    });
    let mut folds = Vec::from_iter(comments(index).into_iter().chain(calls).chain(elements(index)));
    folds.sort_by_key(|fold| fold.span.start);
    folds
}

/// Comments on lines that follow each other fold as one.
fn comments(index: &Index) -> Vec<Fold> {
    let mut folds = Vec::<Fold>::new();
    for comment in index.occurrences().iter().filter(|it| it.kind == OccurrenceKind::Comment) {
        let (text, start) = (comment.location.source(), comment.location.span().start);
        let end = start + name_of(comment).trim_end().len();
        let follows = |last: &Fold| {
            text.get(last.span.end..start).is_some_and(|it| it.trim_matches([' ', '\t']) == "\n")
        };
        match folds.last_mut() {
            Some(last) if follows(last) => last.span.end = end,
            _ => folds.push(Fold { span: start..end, kind: FoldKind::Comment }),
        }
    }
    folds
}

/// An editor that is given folds stops finding its own, so HTML's elements are given too.
fn elements(index: &Index) -> Vec<Fold> {
    let (mut open, mut folds) = (Vec::new(), Vec::new());
    for markup in index.occurrences().iter().filter(|it| it.kind == OccurrenceKind::Markup) {
        let span = markup.location.span();
        let Some(closed) = name_of(markup).strip_prefix('/') else {
            open.push((name_of(markup), span.start));
            continue;
        };
        if let Some(depth) = open.iter().rposition(|(name, _)| is_same_name(name, closed)) {
            folds.push(Fold { span: open[depth].1..span.end, kind: FoldKind::Body });
            open.truncate(depth);
        }
    }
    folds
}
