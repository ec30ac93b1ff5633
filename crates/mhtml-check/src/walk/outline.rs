//! The names and calls of a page with their places, which only an editor needs.

use std::path::PathBuf;

use foldhash::HashSet;
use mhtml_eval::Location;

use super::reference::looks_like_name;
use super::words::{Arguments, place};
use crate::passage::Passage;
use crate::{CallOutline, OccurrenceKind};

/// A name that is no variable and no field.
pub(crate) struct Landmark {
    pub(crate) kind: OccurrenceKind,
    pub(crate) place: Location,
    /// For a path, the files that it may stand for.
    pub(crate) paths: Vec<PathBuf>,
}

/// It notes nothing unless it `is_wanted`.
#[derive(Default)]
pub(crate) struct PageOutline {
    pub(crate) is_wanted: bool,
    pub(crate) landmarks: Vec<Landmark>,
    /// Each with its name, which tells its file.
    pub(crate) calls: Vec<(Location, CallOutline)>,
    /// The arguments that are spelled as names are, without any package or index.
    pub(crate) words: Vec<Location>,
    /// The constant start of each name that is computed, in lower case.
    pub(crate) computed: HashSet<String>,
}

impl PageOutline {
    pub(super) fn mark(&mut self, kind: OccurrenceKind, place: impl FnOnce() -> Location) {
        if self.is_wanted {
            self.landmarks.push(Landmark { kind, place: place(), paths: Vec::new() });
        }
    }

    pub(super) fn path(&mut self, place: Location, paths: &[PathBuf]) {
        if self.is_wanted {
            self.landmarks.push(Landmark {
                kind: OccurrenceKind::Path,
                place,
                paths: paths.into(),
            });
        }
    }

    pub(super) fn note_computed(&mut self, start: &str) {
        if self.is_wanted {
            self.computed.insert(start.to_lowercase());
        }
    }

    pub(super) fn call(&mut self, arguments: &Arguments<'_>) {
        if !self.is_wanted {
            return;
        }
        let passage = arguments.passage;
        let (name, span) =
            (passage.location(arguments.name.clone()), |it| passage.location(it).span());
        self.mark(OccurrenceKind::Tag, || name.clone());
        // The closer is the last thing that starts so.
        let after = &passage.text[arguments.opener.end..arguments.end];
        let closer = after.rfind("</").map(|at| arguments.opener.end + at + "</".len());
        if let Some(start) = closer.filter(|_| !arguments.is_unclosed) {
            self.mark(OccurrenceKind::Tag, || {
                passage.location(start..start + arguments.name.len())
            });
        }
        arguments
            .keywords
            .iter()
            .filter(|it| !it.0.text.contains('<'))
            .for_each(|(name, _)| self.mark(OccurrenceKind::Keyword, || place(name)));
        self.words.extend(arguments.given().filter_map(|it| name_in(it.word)));
        let words = arguments
            .given()
            .map(|it| (it.keyword.map(|name| place(name).span()), it.word.written().span()));
        let mut words = Vec::from_iter(words);
        words.sort_by_key(|(_, word)| word.start);
        let (opener, whole) =
            (span(arguments.opener.clone()), span(arguments.opener.start..arguments.end));
        let outline = CallOutline {
            name: name.span(),
            opener,
            whole,
            arguments: words,
            is_unclosed: arguments.is_unclosed,
        };
        self.calls.push((name, outline));
    }
}

fn name_in(word: &Passage<'_>) -> Option<Location> {
    let text = word.text.split(['[', '.']).next()?;
    let name = text.rsplit("::").next().filter(|it| looks_like_name(it))?;
    Some(word.location(text.len() - name.len()..text.len()))
}
