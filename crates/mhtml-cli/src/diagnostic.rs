//! Draws errors and warnings.

use std::io;
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use mhtml_eval::{Error, Frame, Location};

use crate::terminal;

/// The bytes of a line that are shown on each side of the place.
const CONTEXT: usize = 60;

/// The bytes of a message that are shown. It may quote a value of any size.
const LONGEST_MESSAGE: usize = 1000;

/// Whether a diagnostic stopped the work.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Severity {
    Error,
    Warning,
}

/// Draws an error on standard error.
pub(crate) fn print_error(error: &Error) {
    terminal::note(&draw(error, Severity::Error, terminal::has_colour(&io::stderr())));
}

/// Draws warnings on standard error.
pub(crate) fn print_warnings(warnings: &[Error]) {
    for warning in warnings {
        terminal::note(&draw(warning, Severity::Warning, terminal::has_colour(&io::stderr())));
    }
}

/// Draws one mistake once, however many pages have it, and says how many more do. Those with the same
/// line or the same message count as one.
#[cfg(feature = "build")]
pub(crate) fn print_grouped<'a>(errors: impl Iterator<Item = &'a Error>, severity: Severity) {
    const MOST_PLACES: usize = 5;
    let place = |it: &'a Error| it.location().map(|it| (it.file(), it.line()));
    let (mut groups, mut known) = (Vec::<Vec<&Error>>::new(), std::collections::HashMap::new());
    for error in errors {
        let keys = [place(error), Some((error.message(), usize::MAX))].into_iter().flatten();
        let group = keys.clone().find_map(|key| known.get(&key).copied()).unwrap_or(groups.len());
        keys.for_each(|key| _ = known.entry(key).or_insert(group));
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push(error);
    }
    for (first, others) in groups.iter().filter_map(|it| it.split_first()) {
        terminal::note(&draw(first, severity, terminal::has_colour(&io::stderr())));
        let elsewhere =
            others.iter().filter(|it| place(it) != place(first)).filter_map(|it| it.location());
        let mut places = Vec::from_iter(elsewhere.take(MOST_PLACES).map(short_place));
        places.dedup();
        match (others.len() + 1, places.join(", ")) {
            (1, _) => {}
            (count, places) if places.is_empty() => {
                terminal::note(&format!("note: {count} pages have this mistake\n"))
            }
            (count, places) => terminal::note(&format!(
                "note: {count} pages have this mistake, also at {places}\n"
            )),
        }
    }
}

/// The message, an excerpt with a caret, the hint, and the calls and includes that led there.
pub(crate) fn draw(error: &Error, severity: Severity, colour: bool) -> String {
    let level = match severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let excerpt = error.location().map(Excerpt::of);
    let group = Group::with_title(level.primary_title(shortened(error.message())))
        .elements(excerpt.as_ref().map(Excerpt::snippet))
        .elements(error.hint().map(|hint| Level::HELP.message(shortened(hint))))
        .elements(chain(error).into_iter().map(|line| Level::NOTE.message(shortened(&line))));
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let drawing = renderer.term_width(16 * CONTEXT).render(&[group]) + "\n";
    match excerpt {
        Some(excerpt) => excerpt.with_true_column(&drawing),
        None => drawing,
    }
}

/// A file's name as the user would type it: from the working directory, if it lies below that.
pub(crate) fn short_name(file: &str) -> &str {
    let below = |directory| Path::new(file).strip_prefix(directory).ok()?.to_str();
    std::env::current_dir().ok().and_then(below).unwrap_or(file)
}

/// The line on which a place starts, cut to what is near.
struct Excerpt<'a> {
    place: &'a Location,
    text: String,
    marked: Range<usize>,
}

impl<'a> Excerpt<'a> {
    fn of(place: &'a Location) -> Self {
        let [before, marked, after] = place.line_parts();
        let rest = [marked, after].concat();
        let from = before.ceil_char_boundary(before.len().saturating_sub(CONTEXT));
        let to = rest.floor_char_boundary(marked.len().min(CONTEXT) + CONTEXT);
        let dots = |is_cut| if is_cut { "..." } else { "" };
        let lead = [dots(from > 0), &before[from..]].concat();
        let marked = lead.len()..lead.len() + marked.len().min(to);
        Self { place, text: [&lead, &rest[..to], dots(to < rest.len())].concat(), marked }
    }

    fn snippet(&self) -> Snippet<'_, Annotation<'_>> {
        Snippet::source(&self.text)
            .path(short_name(self.place.file()))
            .line_start(self.place.line())
            .annotation(AnnotationKind::Primary.span(self.marked.clone()))
    }

    /// The renderer counts the column from the start of the excerpt, not of the line.
    fn with_true_column(&self, drawing: &str) -> String {
        let line = self.place.line();
        let counted = self.text[..self.marked.start].chars().count() + 1;
        let column = self.place.column();
        drawing.replacen(&format!(":{line}:{counted}\n"), &format!(":{line}:{column}\n"), 1)
    }
}

/// One line for each call and include, innermost first. Repeats are counted, not listed.
fn chain(error: &Error) -> Vec<String> {
    let frames: Vec<_> = error.chain().iter().map(describe).collect();
    let omitted = error.omitted_frames();
    let (inner, outer) = frames.split_at(if omitted == 0 { 0 } else { frames.len() / 2 });
    let gap = (omitted > 0).then(|| format!("... {omitted} more ..."));
    counted(inner).chain(gap).chain(counted(outer)).collect()
}

fn counted(lines: &[String]) -> impl Iterator<Item = String> {
    lines.chunk_by(PartialEq::eq).map(|run| match run.len() {
        1 => run[0].clone(),
        times => format!("{} ({times} times)", run[0]),
    })
}

fn describe(frame: &Frame) -> String {
    format!("in <{}> at {}", frame.tag(), short_place(frame.location()))
}

fn short_place(place: &Location) -> String {
    format!("{}:{}:{}", short_name(place.file()), place.line(), place.column())
}

/// The start of a message, with [short names](short_name) for files, and with no character that
/// would command a terminal.
fn shortened(message: &str) -> String {
    let message = match std::env::current_dir() {
        Ok(directory) => message.replace(&format!(" {}/", directory.display()), " "),
        Err(_) => message.to_owned(),
    };
    let (shown, rest) = message.split_at(message.floor_char_boundary(LONGEST_MESSAGE));
    let is_control = |character: char| character.is_control() && !matches!(character, '\n' | '\t');
    shown.replace(is_control, "\u{FFFD}") + if rest.is_empty() { "" } else { "..." }
}
