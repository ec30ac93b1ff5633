//! The comment that silences one warning.

use std::collections::BTreeMap;

use mhtml_eval::Location;
use mhtml_syntax::{Scanner, Span};

use crate::facts::text_at;
use crate::{Finding, Fix};

const MARKER: &str = "mhtml-ignore";

/// So many tags that open on one line are followed to their ends.
const MOST_TAGS: usize = 64;

impl Finding {
    /// The edit that adds a comment to silence it. An error cannot be silenced.
    pub fn silencer(&self) -> Option<Fix> {
        let place = self.error.location().filter(|_| self.is_warning())?;
        let [before, marked, _] = place.line_parts();
        let start = place.span().start - before.len();
        let word = marked.split_whitespace().next().unwrap_or_default();
        // An indented comment would leave its indentation in the output.

        Some(Fix { span: start..start, text: format!(";;; {MARKER}({word})\n") })
    }
}

/// Takes out the first warning that each such comment is about.
pub(crate) fn apply(findings: &mut Vec<Finding>) {
    let mut files = BTreeMap::<&str, Vec<(usize, &Location)>>::new();
    for (at, finding) in findings.iter().enumerate().filter(|(_, it)| it.is_warning()) {
        let place = finding.error.location();
        place
            .into_iter()
            .for_each(|place| files.entry(place.file()).or_default().push((at, place)));
    }
    let mut is_kept = vec![true; findings.len()];
    for mut places in files.into_values() {
        places.sort_by_key(|(_, place)| place.span().start);
        for (lines, word) in comments(places[0].1.source()) {
            let is_meant = |(at, place): &&(usize, &Location)| {
                is_kept[*at]
                    && lines.contains(&place.span().start)
                    && text_at(place).starts_with(word)
            };
            if let Some(&(at, _)) = places.iter().find(is_meant) {
                is_kept[at] = false;
            }
        }
    }
    let mut is_kept = is_kept.into_iter();
    findings.retain(|_| is_kept.next().unwrap_or(true));
}

/// The text that each comment with the marker is about, and the word in the marker's parentheses.
fn comments(text: &str) -> impl Iterator<Item = (Span, &str)> {
    let scanner = Scanner::new(text.as_bytes());
    // The comments of a stack are all about one line.
    let mut line_below = 0..0;
    scanner.comment_spans(0).filter_map(move |span| {
        let first = text[span.clone()].trim_start_matches(';').split_whitespace().next()?;
        let word = match first.trim_end_matches([':', ',']).strip_prefix(MARKER)? {
            "" => "",
            rest => rest.strip_prefix('(')?.strip_suffix(')')?,
        };
        let start = text[..span.start].rfind('\n').map_or(0, |at| at + 1);

        if !text[start..span.start].trim().is_empty() {
            return Some((start..span.end, word));
        } else if line_below.start <= span.start {
            line_below = with_openers(scanner, text, first_code_line(text, start));
        }
        Some((line_below.clone(), word))
    })
}

/// The first line from `start` on that is no comment.
fn first_code_line(text: &str, mut start: usize) -> Span {
    for line in text[start..].split_inclusive('\n') {
        if !line.trim_start().starts_with(";;;") {
            return start..start + line.len();
        }
        start += line.len();
    }
    start..start
}

/// The `line`, and the rest of each tag that opens on it.
fn with_openers(scanner: Scanner<'_>, text: &str, line: Span) -> Span {
    let starts = text[line.clone()].match_indices('<').take(MOST_TAGS);
    let ends = starts.filter_map(|(at, _)| scanner.tag_end(line.start + at).ok());
    line.start..ends.fold(line.end, usize::max)
}
