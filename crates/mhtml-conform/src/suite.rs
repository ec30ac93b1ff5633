//! Where cases come from.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use mhtml_eval::{Engine, Error, ErrorKind, Page, Result, Tag};
use serde::Deserialize;

use crate::case::{Case, WrittenCase};
use crate::manual::Citation;
use crate::selection::nothing_chosen;
use crate::{Selection, tags};

macro_rules! case_files {
    ($folder:literal: $($section:literal),* $(,)?) => {
        &[$(($section, include_str!(concat!($folder, $section, ".toml")))),*]
    };
}

const OF_THE_MANUAL: &[(&str, &str)] =
    case_files!["../cases/manual/": "arrays", "flow-control", "relational"];

const OTHERS: &[(&str, &str)] = case_files![
    "../cases/":
    "alists",
    "arithmetic",
    "arrays",
    "data",
    "database",
    "dates",
    "debugging",
    "decimals",
    "expressions",
    "files",
    "flow-control",
    "highlight",
    "html",
    "macros",
    "markdown",
    "packages",
    "pages",
    "posts",
    "primitives",
    "programs",
    "reading",
    "records",
    "relational",
    "sessions",
    "slices",
    "sql",
    "streams",
    "strings",
    "variables",
    "web",
    "yaml",
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CaseFile {
    #[serde(default)]
    case: Vec<WrittenCase>,
}

/// A list of [`Case`]s. It can also be collected from any choice of them.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Suite {
    cases: Vec<Case>,
}

impl Suite {
    /// The cases that define the language.
    pub fn built_in() -> Self {
        let files =
            OF_THE_MANUAL.iter().chain(OTHERS).map(|(section, text)| Self::parse(section, text));
        files.flat_map(|suite| suite.expect("the built-in cases are well formed").cases).collect()
    }

    /// A case for each example that the tags of `engine` declare, unless a later section
    /// overrides the tag. Its origin is `declared`.
    pub fn examples(engine: &Engine) -> Self {
        let is_in_force = |tag: &Tag| {
            tags::named(engine, tag.name()).is_some_and(|(_, last)| std::ptr::eq(last, tag))
        };
        let tags = tags::all(engine).filter(|(_, tag)| is_in_force(tag));
        tags.flat_map(|(section, tag)| Case::examples(section, tag)).collect()
    }

    /// The cases of `section` in a TOML text.
    ///
    /// # Errors
    /// If the text is not in the format of cases, or gives two of them one name.
    pub fn parse(section: &str, text: &str) -> Result<Self> {
        Self::from_page(section, &Page::new(format!("{section}.toml"), text))
    }

    /// The cases in a file, or in all the `.toml` files below a folder.
    ///
    /// # Errors
    /// If a file cannot be read or [parsed](Self::parse).
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        if path.is_dir() {
            return Self::load_folder(path);
        }
        let text = fs::read_to_string(path).map_err(|cause| unreadable(path, cause))?;
        let section = path.file_stem().unwrap_or_default().to_string_lossy();
        Self::from_page(&section, &Page::new(path.display().to_string(), text))
    }

    /// These cases, and then those of `other`.
    pub fn and(mut self, other: Self) -> Self {
        self.cases.extend(other.cases);
        self
    }

    /// The cases that `selection` chooses.
    ///
    /// # Errors
    /// If it asks for a section, a tag or an origin that none of these cases has, or leaves
    /// none of them.
    pub fn select(&self, selection: &Selection) -> Result<Self> {
        selection.check_filters(&self.cases)?;
        selection.check_places(&self.cases)?;
        let chosen =
            self.cases.iter().filter(|it| selection.has_place(*it) && selection.admits(it));
        match Self::from_iter(chosen.cloned()) {
            suite if suite.cases.is_empty() && !self.cases.is_empty() => Err(nothing_chosen()),
            suite => Ok(suite),
        }
    }

    /// A line for each case: its section and name, as [`ExpectedFailures`](crate::ExpectedFailures)
    /// has them, and then its origin and the part of the manual that it checks, each after a tab.
    pub fn list(&self) -> String {
        let line = |case: &Case| {
            let origin = case.origin.as_deref().unwrap_or_default();
            let citation = case.citation.as_ref().map(Citation::to_string).unwrap_or_default();
            format!("{}\t{origin}\t{citation}", case.title()).trim_end_matches('\t').to_owned()
                + "\n"
        };
        self.cases.iter().map(line).collect()
    }

    /// The cases, in order.
    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    fn load_folder(folder: &Path) -> Result<Self> {
        let mut paths = Vec::new();
        for entry in fs::read_dir(folder).map_err(|cause| unreadable(folder, cause))? {
            let path = entry.map_err(|cause| unreadable(folder, cause))?.path();
            let is_folder = path.is_dir() && !path.is_symlink();
            if is_folder || path.extension().is_some_and(|extension| extension == "toml") {
                paths.push(path);
            }
        }
        paths.sort();
        paths.iter().try_fold(Self::default(), |suite, path| Ok(suite.and(Self::load(path)?)))
    }

    fn from_page(section: &str, page: &Page) -> Result<Self> {
        let file: CaseFile = toml::from_str(page.text()).map_err(|error| {
            let place = page.location(error.span().unwrap_or_default());
            Error::with_kind(ErrorKind::Io, error.message()).at(place)
        })?;
        let mut names = HashSet::new();
        let cases = file.case.into_iter().map(|entry| match entry.into_case(section)? {
            case if names.insert(case.name.clone()) => Ok(case),
            case => Err(format!("two cases are named `{}`", case.name)),
        });
        cases.collect::<Result<_, _>>().map_err(|cause| unreadable(page.name().as_ref(), cause))
    }
}

impl FromIterator<Case> for Suite {
    fn from_iter<I: IntoIterator<Item = Case>>(cases: I) -> Self {
        Self { cases: cases.into_iter().collect() }
    }
}

pub(crate) fn unreadable(
    path: &Path,
    cause: impl Into<Box<dyn std::error::Error + Send + Sync>>,
) -> Error {
    let cause = cause.into();
    Error::with_kind(ErrorKind::Io, format!("cannot read {}: {cause}", path.display()))
        .with_source(cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_file_of_cases_is_built_in() {
        let on_disk = Suite::load(concat!(env!("CARGO_MANIFEST_DIR"), "/cases")).unwrap();
        assert_eq!(Suite::built_in().cases().len(), on_disk.cases().len());
    }

    #[test]
    fn each_built_in_case_has_a_title_of_its_own_and_says_where_it_comes_from() {
        let (suite, mut titles) = (Suite::built_in(), HashSet::new());
        for case in suite.cases() {
            let is_grounded = match case.origin.as_deref() {
                Some("manual") => case.citation.as_ref().is_some_and(|it| it.point.is_some()),
                Some("decided" | "extension") => case.grounds().contains("\nwhy: "),
                origin => origin == Some("recorded"),
            };
            assert!(titles.insert(case.title()) && is_grounded, "{}", case.title());
        }
    }

    #[test]
    fn a_malformed_case_is_refused() {
        for (rest, message) in [
            ("", "either `output` or `error`"),
            ("output = ''\nerror = 'x'", "either `output` or `error`"),
            ("ouptut = ''", "own.toml:4:1: unknown field `ouptut`"),
            ("output = ''\ncompare = 'lines'", "unknown variant `lines`"),
            (
                "manual = { section = 'arrays', entry = 'if' }",
                "4:10: the manual has no entry `if` in `arrays`; it is in `flow-control`",
            ),
            ("manual = { section = 'arrays', entry = 'sort', example = 9 }", "has no example 9"),
            (
                "manual = { section = 'arrays', entry = 'sort', rule = 'x' }",
                "has no rule `x`; it has example 1, ",
            ),
            ("output = ''\nfiles.'../x' = ''", "outside its folder"),
            ("output = ''\n[[case]]\nname = 'a'\nsource = ''\noutput = ''", "two cases"),
        ] {
            let text = format!("[[case]]\nname = 'a'\nsource = ''\n{rest}");
            let error = Suite::parse("own", &text).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
