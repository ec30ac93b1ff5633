//! Descriptions for a terminal.

use std::fmt::{Formatter, Result};

use mhtml_eval::{Section, Tag};

use super::{Contents, Topic, aliases, form, summary};

const WIDTH: usize = 80;

pub(super) fn write(
    f: &mut Formatter<'_>,
    contents: &Contents<'_>,
    topic: Topic<'_>,
    command: &str,
) -> Result {
    match topic {
        Topic::Index => {
            let Contents { sections, defined } = contents;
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
        Topic::Tag(section, tag) => entry(f, section, tag),
        Topic::Defined(tag) => {
            writeln!(f, "{}\n", tag.form).and_then(|()| prose(f, &tag.documentation))
        }
    }
}

fn entry(f: &mut Formatter<'_>, section: &Section, tag: &Tag) -> Result {
    writeln!(f, "{}\n", form(tag))?;
    prose(f, tag.documentation())?;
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

/// Markdown as it is, but for the breaking of long lines outside tables and code.
fn prose(f: &mut Formatter<'_>, markdown: &str) -> Result {
    markdown.lines().try_for_each(|line| {
        if line.starts_with(['|', ' ']) { writeln!(f, "{line}") } else { wrapped(f, line, 0) }
    })
}

/// Writes `text` from the column `margin` on, in lines that start there.
fn wrapped(f: &mut Formatter<'_>, text: &str, margin: usize) -> Result {
    let mut column = margin;
    for word in text.split(' ') {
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

fn indented(f: &mut Formatter<'_>, text: &str) -> Result {
    text.lines().try_for_each(|line| writeln!(f, "    {line}"))
}
