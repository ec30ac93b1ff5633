//! Descriptions as reference pages.

use std::fmt::{Formatter, Result};

use mhtml_eval::{Section, Tag};

use super::{Topic, Topics, aliases, form, summary};

const NOTATION: &str = "In the form of a tag, `NAME` is a required argument, `[NAME]` an optional \
    one,\n`NAME...` may be repeated, `name=` is a keyword, and a lower-case word is a flag.";

pub(super) fn write(
    f: &mut Formatter<'_>,
    contents: &Topics<'_>,
    topic: Topic<'_>,
    command: &str,
) -> Result {
    let notice = |f: &mut Formatter<'_>| {
        writeln!(
            f,
            "<!-- Written by `{command} doc --format markdown` from the tags' declarations. -->\n"
        )
    };
    match topic {
        Topic::Index => notice(f).and_then(|()| index(f, contents.sections)),
        Topic::Section(section) => notice(f).and_then(|()| page(f, contents, section, command)),
        Topic::Tag(_, tag) => entry(f, contents, tag),
        Topic::Defined(tag) => {
            writeln!(f, "## `{}`\n\n`{}`\n\n{}", tag.name, tag.form, tag.documentation)
        }
    }
}

fn index(f: &mut Formatter<'_>, sections: &[Section]) -> Result {
    writeln!(f, "# Reference\n\n{NOTATION}")?;
    for section in sections {
        let name = section.name();
        writeln!(f, "\n## [{name}]({name}.md)\n\n{}\n", summary(section.documentation()))?;
        for tag in section.tags() {
            for spelling in tag.names() {
                writeln!(f, "[`{spelling}`]({name}.md#{})", anchor(section, tag))?;
            }
        }
    }
    Ok(())
}

fn page(f: &mut Formatter<'_>, contents: &Topics<'_>, section: &Section, command: &str) -> Result {
    writeln!(f, "# {}\n\n{}\n", section.name(), section.documentation())?;
    writeln!(f, "| tag | summary |\n| --- | --- |")?;
    for tag in section.tags() {
        let summary = contents.summary(tag).replace('|', "\\|");
        writeln!(f, "| [`{}`](#{}) | {summary} |", tag.name(), anchor(section, tag))?;
    }
    for tag in section.tags() {
        writeln!(f)?;
        match contents.replacement(tag) {
            Some(it) => {
                write(f, contents, it.topic, command)?;
                writeln!(f, "\n{}", it.notice)?;
            }
            None => entry(f, contents, tag)?,
        }
    }
    Ok(())
}

fn entry(f: &mut Formatter<'_>, contents: &Topics<'_>, tag: &Tag) -> Result {
    writeln!(f, "## {}\n\n`{}`\n\n{}", heading(tag), form(tag), tag.documentation())?;
    for sentence in [contents.in_expression(tag), aliases(tag)].into_iter().flatten() {
        writeln!(f, "\n{sentence}")?;
    }
    for (path, text) in tag.files() {
        writeln!(f, "\nWith the file `{path}`:")?;
        fenced(f, "text", text)?;
    }
    tag.example_pages().iter().try_for_each(|(page, output)| {
        fenced(f, "mhtml", page)?;
        fenced(f, "output", output)
    })
}

fn fenced(f: &mut Formatter<'_>, language: &str, text: &str) -> Result {
    let longest_run = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    writeln!(f, "\n{fence}{language}\n{text}\n{fence}")
}

/// A name that is all punctuation would leave no anchor, so its arguments are named too.
fn heading(tag: &Tag) -> String {
    match tag.name() {
        name if name.contains(char::is_alphanumeric) => format!("`{name}`"),
        name => format!("`{name}` {}", tag.signature().to_lowercase()),
    }
}

/// What Markdown viewers call the heading of `tag`. They drop punctuation, and number the repeats.
fn anchor(section: &Section, tag: &Tag) -> String {
    let plain = |heading: &str| {
        let joined = heading.to_lowercase().replace(' ', "-");
        joined.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
    };
    let before = section.tags().iter().take_while(|it| it.name() != tag.name()).map(heading);
    let anchor = plain(&heading(tag));
    match before.chain([section.name().into()]).filter(|it| plain(it) == anchor).count() {
        0 => anchor,
        repeats => format!("{anchor}-{repeats}"),
    }
}
