//! Descriptions as reference pages.

use std::fmt::{Formatter, Result};

use mhtml_eval::{Section, Tag};

use super::{Contents, Topic, aliases, form, summary};

const NOTATION: &str = "In the form of a tag, `NAME` is a required argument, `[NAME]` an optional \
    one,\n`NAME...` may be repeated, `name=` is a keyword, and a lower-case word is a flag.";

pub(super) fn write(
    f: &mut Formatter<'_>,
    contents: &Contents<'_>,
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
        Topic::Tag(_, tag) => entry(f, tag),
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

fn page(
    f: &mut Formatter<'_>,
    contents: &Contents<'_>,
    section: &Section,
    command: &str,
) -> Result {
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
            None => entry(f, tag)?,
        }
    }
    Ok(())
}

fn entry(f: &mut Formatter<'_>, tag: &Tag) -> Result {
    writeln!(f, "## `{}`\n\n`{}`\n\n{}", tag.name(), form(tag), tag.documentation())?;
    if let Some(aliases) = aliases(tag) {
        writeln!(f, "\n{aliases}")?;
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

/// What Markdown viewers call the heading of `tag`. They drop punctuation, and number the repeats.
fn anchor(section: &Section, tag: &Tag) -> String {
    let plain = |name: &str| {
        name.to_lowercase().replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
    };
    let before = section.tags().iter().map(Tag::name).take_while(|name| *name != tag.name());
    let anchor = plain(tag.name());
    match before.chain([section.name()]).filter(|name| plain(name) == anchor).count() {
        0 => anchor,
        repeats => format!("{anchor}-{repeats}"),
    }
}
