//! The names in one file, and what each of them means, for an editor.

mod describe;
mod meaning;

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use mhtml_eval::{Location, Page};

pub use self::describe::TagDescription;
use crate::Checker;
use crate::definitions::Definitions;
use crate::facts::{UseMode, Variables};
use crate::walk::{Landmark, ReadPage, Walk};

/// One place where something is named.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Occurrence {
    /// That of the name alone, without any package.
    pub location: Location,
    /// What sort of name it is.
    pub kind: OccurrenceKind,
    /// Whether it defines the tag, or sets the variable.
    pub is_definition: bool,
    subject: Referent,
}

/// The sort of an [`Occurrence`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum OccurrenceKind {
    /// The name of a tag: in a call, a closer, an argument or its definition.
    Tag,
    /// Any other name after a `<`, such as an element's. That of a closer has its `/`.
    Markup,
    /// The `into` of `into=rows`.
    Keyword,
    /// A variable that is read or set.
    Variable,
    /// A variable in the opener of a definition.
    Parameter,
    /// A field that is read.
    Field,
    /// The constant name of a file.
    Path,
    /// A whole argument of SQL, in which other occurrences may lie.
    Statement,
    /// A comment of either sort.
    Comment,
    /// A plain word that the page may take for a name while it runs. Only
    /// [`references`](crate::Analysis::references) gives these.
    Word,
}

/// The fact that an occurrence stands for, by its place among those of its sort.
#[derive(Debug, Clone, Copy)]
enum Referent {
    Landmark(usize),
    Definition,
    Variable(usize),
    Field(usize),
}

/// A call as it is written, be it a tag or a call in an expression.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct CallOutline {
    /// The name of the tag.
    pub name: Range<usize>,
    /// From the `<` through the `>`, or from the name through the `)`.
    pub opener: Range<usize>,
    /// Through the closer, if it has one.
    pub whole: Range<usize>,
    /// Each argument, after its keyword if it has one.
    pub arguments: Vec<(Option<Range<usize>>, Range<usize>)>,
    /// Whether it is a container that lacks its closer. It then runs to the end of what surrounds it.
    pub is_unclosed: bool,
}

/// What is known of one file, as a part of one page. An [`Analysis`](crate::Analysis::index) gives it.
pub struct Index {
    checker: Checker,
    root: PathBuf,
    variables: Variables,
    definitions: Definitions,
    landmarks: Vec<Landmark>,
    /// Those of the file, and those of the rest of the page.
    occurrences: Vec<Occurrence>,
    elsewhere: Vec<Occurrence>,
    calls: Vec<CallOutline>,
    words: Vec<Location>,
    computed: HashSet<String>,
}

impl Index {
    pub(crate) fn of(checker: Checker, page: &Path, root: &Path, file: &Path) -> Self {
        let text =
            checker.read_page(page).unwrap_or_else(|_| Page::new(page.display().to_string(), ""));
        let ReadPage { facts, definitions, outline, .. } =
            Walk::page(&checker, &text, page, root, true);
        let (variables, file) = (Variables::of(facts), file.display().to_string());
        let (mut occurrences, elsewhere): (Vec<_>, _) =
            all_occurrences(&variables, &outline.landmarks)
                .into_iter()
                .partition(|it| it.location.file() == file);
        occurrences
            .sort_by_key(|it| (it.location.span().start, it.kind != OccurrenceKind::Statement));
        let mut calls = Vec::from_iter(
            outline.calls.into_iter().filter(|it| it.0.file() == file).map(|it| it.1),
        );
        calls.sort_by_key(|it| it.opener.start);
        Self {
            checker,
            root: root.into(),
            variables,
            definitions,
            landmarks: outline.landmarks,
            occurrences,
            elsewhere,
            calls,
            words: outline.words,
            computed: outline.computed,
        }
    }

    /// Those of the file, in the order of their starts. Only a statement can overlap others.
    pub fn occurrences(&self) -> &[Occurrence] {
        &self.occurrences
    }

    /// The innermost occurrence that has or touches `offset`.
    pub fn at(&self, offset: usize) -> Option<&Occurrence> {
        let started = self.occurrences.iter().take_while(|it| it.location.span().start <= offset);
        started.filter(|it| offset <= it.location.span().end).last()
    }

    /// Those of the file, in the order of their starts. An expression is one too.
    pub fn calls(&self) -> &[CallOutline] {
        &self.calls
    }
}

/// One for each place. Where two facts have the same, the one that says more is kept.
fn all_occurrences(variables: &Variables, landmarks: &[Landmark]) -> Vec<Occurrence> {
    let facts = &variables.facts;
    let landmarks = landmarks
        .iter()
        .enumerate()
        .map(|(at, it)| (&it.place, it.kind, false, Referent::Landmark(at)));
    let tags =
        facts.tags.iter().map(|it| (&it.place, OccurrenceKind::Tag, true, Referent::Definition));
    let fields = facts
        .fields
        .iter()
        .enumerate()
        .map(|(at, it)| (&it.place, OccurrenceKind::Field, false, Referent::Field(at)));
    let uses = facts.uses.iter().enumerate().filter_map(|(at, it)| {
        let kind = match it.mode {
            UseMode::MaySet | UseMode::Word => return None,
            UseMode::Keyword => OccurrenceKind::Keyword,
            UseMode::Parameter(_) => OccurrenceKind::Parameter,
            _ => OccurrenceKind::Variable,
        };
        Some((&it.place, kind, it.stored().is_some(), Referent::Variable(at)))
    });
    let mut all = HashMap::default();
    for (place, kind, is_definition, subject) in landmarks.chain(tags).chain(fields).chain(uses) {
        let key = (place.file(), place.span().start, kind == OccurrenceKind::Statement);
        all.insert(key, Occurrence { location: place.clone(), kind, is_definition, subject });
    }
    all.into_values().collect()
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index").field("occurrences", &self.occurrences).finish_non_exhaustive()
    }
}
