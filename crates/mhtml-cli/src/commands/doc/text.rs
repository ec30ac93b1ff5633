//! Descriptions for a terminal.

use std::fmt::{Formatter, Result};

use mhtml_eval::{Section, Tag};

use super::{Topic, Topics, aliases, form, summary};

const WIDTH: usize = 80;

/// Where the second cell of a row starts, when it stands below the first.
const CELL_MARGIN: usize = 6;

pub(super) fn write(
    f: &mut Formatter<'_>,
    contents: &Topics<'_>,
    topic: Topic<'_>,
    command: &str,
) -> Result {
    match topic {
        Topic::Index => {
            let Topics { sections, defined } = contents;
            list(f, sections.iter().map(|it| (it.name(), summary(it.documentation()))))?;
            if !defined.is_empty() {
                writeln!(f, "\nTags from a prelude or a function:")?;
                list(f, defined.iter().map(|it| (it.name.as_str(), summary(&it.documentation))))?;
            }
            writeln!(f, "\nSee `{command} doc SECTION` and `{command} doc TAG`.")
        }
        Topic::Section(section) => {
            writeln!(f, "{}\n", section.name())?;
            prose(f, section.documentation())?;
            writeln!(f)?;
            list(f, section.tags().iter().map(|it| (it.name(), contents.summary(it))))
        }
        Topic::Tag(section, tag) => entry(f, contents, section, tag),
        Topic::Defined(tag) => {
            writeln!(f, "{}\n", tag.form).and_then(|()| prose(f, &tag.documentation))
        }
    }
}

fn entry(f: &mut Formatter<'_>, contents: &Topics<'_>, section: &Section, tag: &Tag) -> Result {
    writeln!(f, "{}\n", form(tag))?;
    prose(f, tag.documentation())?;
    if let Some(sentence) = contents.in_expression(tag) {
        writeln!(f)?;
        prose(f, &sentence)?;
    }
    let aliases = aliases(tag).map(|sentence| sentence + " ").unwrap_or_default();
    writeln!(f, "\n{aliases}In the section `{}`.", section.name())?;
    for (path, text) in tag.files() {
        writeln!(f, "\nWith the file {path}:")?;
        indented(f, text)?;
    }
    for (page, output) in tag.example_pages() {
        writeln!(f, "\nExample:")?;
        indented(f, page)?;
        writeln!(f, "{}", if output.is_empty() { "gives nothing." } else { "gives:" })?;
        indented(f, output)?;
    }
    Ok(())
}

/// Names in one column, and their summaries in the next.
fn list<'a>(
    f: &mut Formatter<'_>,
    mut rows: impl Iterator<Item = (&'a str, impl AsRef<str>)> + Clone,
) -> Result {
    let width = rows.clone().map(|(name, _)| name.len() + 2).max().unwrap_or(0);
    rows.try_for_each(|(name, summary)| {
        write!(f, "{name:width$}")?;
        wrapped(f, summary.as_ref(), width)
    })
}

/// Markdown as it is, but for the breaking of long lines outside code.
fn prose(f: &mut Formatter<'_>, markdown: &str) -> Result {
    let lines = Vec::from_iter(markdown.lines());
    for lines in lines.chunk_by(|one, next| one.starts_with('|') && next.starts_with('|')) {
        match lines[0] {
            line if line.starts_with('|') => table(f, lines)?,
            line if line.starts_with(' ') => writeln!(f, "{line}")?,
            line if let Some(item) = line.strip_prefix("- ") => {
                write!(f, "- ").and_then(|()| wrapped(f, item, "- ".len()))?;
            }
            line => wrapped(f, line, 0)?,
        }
    }
    Ok(())
}

/// A table of two columns that is too wide has each second cell below its first, and no heading.
fn table(f: &mut Formatter<'_>, lines: &[&str]) -> Result {
    let rows = lines.iter().map(|line| line.trim_matches(['|', ' ']).split(" | ").collect());
    let rows: Vec<Vec<_>> = rows.collect();
    if lines.iter().all(|it| it.chars().count() <= WIDTH) || rows.iter().any(|it| it.len() != 2) {
        return lines.iter().try_for_each(|line| writeln!(f, "{line}"));
    }
    rows.iter().skip(2).try_for_each(|row| {
        write!(f, "  {}\n{:CELL_MARGIN$}", row[0], "")?;
        wrapped(f, row[1], CELL_MARGIN)
    })
}

/// Writes `text` from the column `margin` on, in lines that start there.
fn wrapped(f: &mut Formatter<'_>, text: &str, margin: usize) -> Result {
    let mut column = margin;
    for word in words(text) {
        let length = word.chars().count();
        if column > margin && column + length >= WIDTH {
            write!(f, "\n{:margin$}", "")?;
            column = margin;
        }
        let gap = if column > margin { " " } else { "" };
        write!(f, "{gap}{word}")?;
        column += gap.len() + length;
    }
    writeln!(f)
}

/// The words of `text`. A code span is not parted, unless it would fill most of a line.
fn words(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let mut ends = text.match_indices(' ').map(|(at, _)| at).chain([text.len()]);
        let first = ends.clone().next()?;
        let whole = ends.find(|&end| end > WIDTH / 2 || text[..end].matches('`').count() % 2 == 0);
        let end = whole.filter(|&end| end <= WIDTH / 2).unwrap_or(first);
        rest = text.get(end + 1..);
        Some(&text[..end])
    })
}

fn indented(f: &mut Formatter<'_>, text: &str) -> Result {
    text.lines().try_for_each(|line| writeln!(f, "    {line}"))
}
