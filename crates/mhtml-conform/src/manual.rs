//! The entries of the manual, and the part of it that a case checks.

use std::collections::BTreeMap;
use std::fmt;

use once_cell::sync::Lazy;
use serde::Deserialize;

/// A line for each section of the manual: its name, and then those of its tags.
const TAGS: &str = include_str!("../manual/tags.txt");

const OUTLINE: &str = include_str!("../manual/outline.toml");

/// The entry for what a section says before its first tag.
const INTRODUCTION: &str = "introduction";

/// All the entries, by section.
pub(crate) static ENTRIES: Lazy<Vec<ManualEntry>> = Lazy::new(|| {
    let mut outlines: BTreeMap<String, BTreeMap<String, EntryOutline>> =
        toml::from_str(OUTLINE).expect("the outline is well formed");
    let mut entries = Vec::new();
    for (section, tags) in TAGS.lines().filter_map(|line| line.split_once(' ')) {
        let mut outlines = outlines.remove(section).unwrap_or_default();
        let introduction = outlines.contains_key(INTRODUCTION).then_some(INTRODUCTION);
        let names = introduction.into_iter().chain(tags.split(' '));
        entries.extend(names.map(|name| ManualEntry {
            section,
            name,
            outline: outlines.remove(name),
        }));
    }
    entries
});

/// What the manual says of one tag, or its introduction to a section.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct ManualEntry {
    pub(crate) section: &'static str,
    pub(crate) name: &'static str,
    /// There is one for each entry of the sections that are checked point by point.
    pub(crate) outline: Option<EntryOutline>,
}

#[derive(Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct EntryOutline {
    examples: usize,
    rules: Vec<String>,
}

/// One thing in an entry that a case can check.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Point {
    /// With its number in the entry, from 1.
    Example(usize),
    /// A statement of behaviour or a keyword, by its label in the outline.
    Rule(String),
}

impl ManualEntry {
    pub(crate) fn of_tag(name: &str) -> Option<&'static Self> {
        ENTRIES.iter().find(|entry| entry.is_tag() && entry.name.eq_ignore_ascii_case(name))
    }

    pub(crate) fn is_tag(&self) -> bool {
        self.name != INTRODUCTION
    }

    /// The examples, and then the rules.
    pub(crate) fn points(&self) -> impl Iterator<Item = Point> {
        self.outline.iter().flat_map(|EntryOutline { examples, rules }| {
            (1..=*examples).map(Point::Example).chain(rules.iter().cloned().map(Point::Rule))
        })
    }
}

/// The part of the manual that a case checks. It displays as `section, entry, point`.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(try_from = "WrittenCitation")]
pub(crate) struct Citation {
    pub(crate) entry: &'static ManualEntry,
    pub(crate) point: Option<Point>,
}

/// A citation as a file of cases has it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenCitation {
    section: String,
    entry: String,
    example: Option<usize>,
    rule: Option<String>,
}

impl TryFrom<WrittenCitation> for Citation {
    type Error = String;

    fn try_from(
        WrittenCitation { section, entry, example, rule }: WrittenCitation,
    ) -> Result<Self, String> {
        let Some(entry) = ENTRIES.iter().find(|it| it.section == section && it.name == entry)
        else {
            let elsewhere =
                ManualEntry::of_tag(&entry).map(|it| format!("; it is in `{}`", it.section));
            let elsewhere = elsewhere.unwrap_or_default();
            return Err(format!("the manual has no entry `{entry}` in `{section}`{elsewhere}"));
        };
        let point = match (example, rule) {
            (Some(_), Some(_)) => return Err("name an `example` or a `rule`, not both".into()),
            (example, rule) => example.map(Point::Example).or(rule.map(Point::Rule)),
        };
        match point {
            Some(point) if entry.outline.is_some() && entry.points().all(|it| it != point) => {
                let points = Vec::from_iter(entry.points().map(|it| it.to_string())).join(", ");
                Err(format!("the manual's entry `{}` has no {point}; it has {points}", entry.name))
            }
            point => Ok(Self { entry, point }),
        }
    }
}

impl fmt::Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Example(number) => write!(f, "example {number}"),
            Self::Rule(label) => write!(f, "rule `{label}`"),
        }
    }
}

impl fmt::Display for Citation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.entry.section, self.entry.name)?;
        self.point.iter().try_for_each(|point| write!(f, ", {point}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_has_613_tags() {
        assert_eq!(ENTRIES.iter().filter(|it| it.is_tag()).count(), 613);
    }

    #[test]
    fn the_outline_has_each_entry_of_three_sections_and_no_other() {
        let outlined = ["arrays", "flow-control", "relational-operators"];
        for entry in ENTRIES.iter() {
            let has_points = entry.points().next().is_some();
            assert_eq!(has_points, outlined.contains(&entry.section), "{}", entry.name);
        }
        let tables = OUTLINE.lines().filter(|line| line.starts_with('[')).count();
        assert_eq!(tables, ENTRIES.iter().filter(|it| it.outline.is_some()).count());
    }
}
