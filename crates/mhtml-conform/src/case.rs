//! A page, and what it must produce.

use std::collections::BTreeMap;
use std::path::{Component, Path};
use std::{fs, io};

use mhtml_eval::Tag;
use serde::Deserialize;

use crate::manual::{Citation, ManualEntry};

/// The name under which every case's page runs.
pub(crate) const PAGE: &str = "page.mhtml";

/// The database that each case is given, in its folder.
pub(crate) const DATABASE: &str = "page.db";

/// The origins that have a meaning, from that which binds an implementation most.
pub(crate) const MANUAL: &str = "manual";
pub(crate) const RECORDED: &str = "recorded";
pub(crate) const DECIDED: &str = "decided";
pub(crate) const EXTENSION: &str = "extension";

/// A page, the files beside it, and what it must produce.
#[derive(Debug, Clone)]
pub struct Case {
    pub(crate) section: String,
    pub(crate) name: String,
    pub(crate) source: String,
    pub(crate) files: BTreeMap<String, String>,
    pub(crate) expected: Expected,
    pub(crate) origin: Option<String>,
    why: Option<String>,
    pub(crate) citation: Option<Citation>,
    snapshot: Option<String>,
    /// Only the example of a tag may, since that is part of the engine and a file of cases is not.
    pub(crate) may_run_programs: bool,
}

#[derive(Debug, Clone)]
pub(crate) enum Expected {
    Output(String),
    /// This output, but for the white space between its words.
    Words(String),
    /// A failure whose message has this in it.
    Error(String),
}

impl Case {
    /// A case for each example that `tag` declares.
    pub(crate) fn examples(section: &str, tag: &Tag) -> impl Iterator<Item = Self> {
        (1..).zip(tag.example_pages()).map(|(number, &(source, output))| Self {
            section: section.to_owned(),
            name: format!("{}: example {number}", tag.name()),
            source: source.to_owned(),
            files: tag.files().iter().map(|&(path, text)| (path.into(), text.into())).collect(),
            expected: Expected::Output(output.to_owned()),
            origin: Some("declared".to_owned()),
            why: None,
            citation: None,
            snapshot: None,
            may_run_programs: true,
        })
    }

    /// The section: the name of the case's file, without `.toml`.
    pub fn section(&self) -> &str {
        &self.section
    }

    /// The name, of the form `tag: what it shows`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The page.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The files that lie beside the page: each a path and its text.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files.iter().map(|(path, text)| (path.as_str(), text.as_str()))
    }

    /// The name under which this project also keeps the page's output as a snapshot, if it does.
    pub fn snapshot(&self) -> Option<&str> {
        self.snapshot.as_deref()
    }

    /// What reports and lists call it.
    pub(crate) fn title(&self) -> String {
        format!("{}: {}", self.section, self.name)
    }

    pub(crate) fn entry(&self) -> Option<&'static ManualEntry> {
        self.citation.as_ref().map(|citation| citation.entry)
    }

    /// The entry that it cites, or else what stands before the colon of the name.
    pub(crate) fn tag(&self) -> &str {
        let cited = self.entry().map(|entry| entry.name);
        cited.or(self.name.split_once(": ").map(|(tag, _)| tag)).unwrap_or("(other)")
    }

    /// Whether `tag` stands as a word in the page or its files, as it does where it is called.
    pub(crate) fn mentions(&self, tag: &str) -> bool {
        let texts = self.files.values().chain([&self.source]);
        let ends_word = |it: char| it.is_whitespace() || "<>=\"".contains(it);
        texts.flat_map(|text| text.split(ends_word)).any(|word| word.eq_ignore_ascii_case(tag))
    }

    /// Lines that say where the expected result comes from.
    pub(crate) fn grounds(&self) -> String {
        let citation = self.citation.as_ref().map(Citation::to_string);
        let notes = [("origin", &self.origin), ("manual", &citation), ("why", &self.why)];
        let line =
            |(label, note): (_, &Option<String>)| Some(format!("{label}: {}\n", note.as_ref()?));
        notes.into_iter().filter_map(line).collect()
    }

    /// The entry of the tag that the name starts with, if the page has that tag.
    fn implied_citation(&self) -> Option<Citation> {
        let entry = ManualEntry::of_tag(self.name.split(": ").next()?)?;
        let is_meant = self.origin.as_deref() != Some(EXTENSION) && self.mentions(entry.name);
        is_meant.then_some(Citation { entry, point: None })
    }

    /// Writes the page and its files into `folder`.
    pub(crate) fn lay_out(&self, folder: &Path) -> io::Result<()> {
        for (name, text) in self.files().chain([(PAGE, self.source())]) {
            if !stays_inside(name) {
                return Err(io::Error::other(format!("`{name}` is outside the case's folder")));
            }
            let path = folder.join(name);
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            fs::write(path, text)?;
        }
        Ok(())
    }
}

fn stays_inside(path: &str) -> bool {
    Path::new(path).components().all(|it| matches!(it, Component::Normal(_) | Component::CurDir))
}

/// A case as its file has it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WrittenCase {
    name: String,
    source: String,
    #[serde(default)]
    files: BTreeMap<String, String>,
    output: Option<String>,
    compare: Option<Compare>,
    error: Option<String>,
    origin: Option<String>,
    why: Option<String>,
    manual: Option<Citation>,
    snapshot: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Compare {
    Words,
}

impl WrittenCase {
    /// The case, or what is wrong with it.
    pub(crate) fn into_case(self, section: &str) -> Result<Case, String> {
        let Self { name, source, files, origin, why, manual, snapshot, .. } = self;
        if let Some(path) = files.keys().find(|path| !stays_inside(path)) {
            return Err(format!("the case `{name}` has a file outside its folder, `{path}`"));
        }
        let expected = match (self.output, self.error, self.compare) {
            (Some(output), None, None) => Expected::Output(output),
            (Some(output), None, Some(Compare::Words)) => Expected::Words(output),
            (None, Some(error), _) => Expected::Error(error),
            _ => return Err(format!("the case `{name}` must have either `output` or `error`")),
        };
        let case = Case {
            section: section.to_owned(),
            name,
            source,
            files,
            expected,
            origin: origin.map(|it| it.to_lowercase()),
            why,
            citation: None,
            snapshot,
            may_run_programs: false,
        };
        Ok(Case { citation: manual.or_else(|| case.implied_citation()), ..case })
    }
}
