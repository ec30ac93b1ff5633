//! `doc`: the declarations of this build's tags, for people to read.

mod defined;
mod markdown;
mod text;
mod topic;

use std::fmt;
use std::process::ExitCode;

use mhtml_eval::{Access, Engine, Error, Result, Shape, Tag};

use self::defined::Defined;
use self::topic::{Topic, Topics};
use crate::failure::Outcome;
use crate::{Cli, diagnostic, terminal};

const MOST_SUGGESTIONS: usize = 5;

#[derive(Debug, clap::Args)]
pub(super) struct DocArguments {
    /// What to describe [default: the sections of this build]
    #[arg(value_name = "TAG|SECTION")]
    name: Option<String>,

    /// The form of the description. In Markdown a section has the whole entry of each tag
    #[arg(long, default_value = "text")]
    format: DocFormat,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum DocFormat {
    Text,
    Markdown,
}

pub(super) fn run(cli: &Cli, arguments: &DocArguments) -> Outcome {
    let engine = cli.engine.clone().build();
    // A prelude may need a grant, and the sections can be described all the same.
    let in_preludes = Defined::in_preludes(&engine).unwrap_or_else(|error| {
        let message = format!("the tags of a prelude are not described: {}", error.message());
        diagnostic::print_warnings(&[Error::new(message).at(error.location().cloned())]);
        Vec::new()
    });
    let defined = Defined::functions(&engine).chain(in_preludes).collect();
    let contents = Topics { sections: engine.sections(), defined };
    let topic = match &arguments.name {
        Some(name) => {
            find(cli, &engine, &contents, name.trim_start_matches('<').trim_end_matches('>'))?
        }
        None => Topic::Index,
    };
    // A name may be that of a section and of its tag. A section's page in Markdown has its tags.
    let namesake = match topic {
        Topic::Tag(section, tag) if section.name() == tag.name() => Some(Topic::Section(section)),
        _ => None,
    };
    let description = fmt::from_fn(|f| match (arguments.format, namesake) {
        (DocFormat::Text, None) => text::write(f, &contents, topic, cli.name),
        (DocFormat::Text, Some(section)) => {
            text::write(f, &contents, section, cli.name)?;
            writeln!(f)?;
            text::write(f, &contents, topic, cli.name)
        }
        (DocFormat::Markdown, _) => {
            markdown::write(f, &contents, namesake.unwrap_or(topic), cli.name)
        }
    });
    terminal::print(description.to_string())?;
    Ok(ExitCode::SUCCESS)
}

fn find<'a>(cli: &Cli, engine: &Engine, contents: &'a Topics<'_>, name: &str) -> Result<Topic<'a>> {
    let is_it = |candidate: &str| candidate.to_lowercase() == name.to_lowercase();
    let topics = contents.topics();
    if let Some(&(_, topic)) = topics.iter().rfind(|(name, _)| is_it(name)) {
        return Ok(topic);
    }
    if let Some((_, section)) = engine.absent_tags().iter().find(|it| is_it(it.0) || is_it(it.1)) {
        let hint = format!("build with the feature `{section}`");
        return Err(Error::new(format!("this build lacks `{name}`")).with_hint(hint));
    }
    if let Some(part) = mhtml_check::left_out(name) {
        let message = format!("`{name}` is a tag of Meta-HTML 6.11 that is left out here");
        return Err(
            Error::new(message).with_hint(format!("the manual of 6.11 has it under `{part}`"))
        );
    }
    let hint = suggestion(name, &topics);
    let hint = hint.unwrap_or_else(|| format!("`{} doc` lists the sections", cli.name));
    Err(Error::new(format!("there is no tag or section `{name}`")).with_hint(hint))
}

/// The names that have `name` in them or are a near miss, and then the tags whose text has it.
fn suggestion(name: &str, topics: &[(&str, Topic<'_>)]) -> Option<String> {
    let (part, names) = (name.to_lowercase(), topics.iter().map(|&(name, _)| name));
    let mut meant: Vec<_> = names.clone().filter(|it| it.contains(&part)).collect();
    meant.sort_by_key(|it| (!it.starts_with(&part), it.len()));
    meant.extend(mhtml_eval::nearest(name, names).filter(|it| !it.contains(&part)));
    let mentioning = topics.iter().filter_map(|(name, topic)| match topic {
        Topic::Tag(_, tag) if tag.name() == *name && mentions(tag, &part) => Some(*name),
        _ => None,
    });
    meant.extend(mentioning.filter(|it| !it.contains(&part)));
    meant.truncate(MOST_SUGGESTIONS);
    (!meant.is_empty()).then(|| format!("did you mean `{}`?", meant.join("`, `")))
}

fn mentions(tag: &Tag, word: &str) -> bool {
    tag.documentation()
        .split(|it: char| !it.is_alphanumeric())
        .any(|it| it.eq_ignore_ascii_case(word))
}

/// How a call is written.
fn form(tag: &Tag) -> String {
    form_of(tag.name(), tag.signature(), tag.shape())
}

fn form_of(name: &str, signature: &str, shape: Shape) -> String {
    let opener = format!("<{}>", [name, signature].join(" ").trim_end());
    match shape {
        Shape::Container => format!("{opener}...</{name}>"),
        Shape::Weak => format!("{opener}[...</{name}>]"),
        _ => opener,
    }
}

/// A sentence that gives the tag's other names, if it has any.
fn aliases(tag: &Tag) -> Option<String> {
    let names: Vec<_> = tag.names().skip(1).collect();
    (!names.is_empty()).then(|| format!("Also named `{}`.", names.join("`, `")))
}

/// A sentence that says what a call gives in an expression, if the tag changes or sets a variable.
fn in_expression(tag: &Tag) -> Option<String> {
    let words = tag.signature().split_whitespace().map(|word| word.trim_matches(['[', ']', '.']));
    let is_operand =
        |word: &&str| !word.is_empty() && !word.contains(|it: char| it == '=' || it.is_lowercase());
    let operands = Vec::from_iter(words.filter(is_operand).enumerate());
    let changed = operands.iter().find(|(at, _)| tag.access(*at) == Some(Access::Changes));
    let set = operands.last().filter(|(at, _)| tag.access(*at) == Some(Access::Sets));
    match (changed, set) {
        _ if tag.shape() == Shape::Container => None,
        (Some((_, name)), _) => {
            Some(format!("In an expression, a call gives a changed copy of {name}."))
        }
        (_, Some((_, name))) => Some(format!(
            "In an expression, a call without {name} gives what it would store there."
        )),
        (None, None) => None,
    }
}

/// The first sentence. A full stop in a code span ends none.
fn summary(documentation: &str) -> &str {
    let line = documentation.lines().next().unwrap_or_default();
    let mut stops = line.match_indices(". ").map(|(at, _)| &line[..=at]);
    stops.find(|sentence| sentence.matches('`').count() % 2 == 0).unwrap_or(line)
}
