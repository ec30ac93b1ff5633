//! Where cases come from.

use std::collections::HashSet;
use std::fmt::Display;
use std::fs;
use std::path::Path;

use mhtml_eval::{Engine, Error, ErrorKind, Page, Result, Tag};
use serde::Deserialize;

use crate::case::{Case, Entry, Expected};

macro_rules! case_files {
    ($($section:literal),* $(,)?) => {
        &[$(($section, include_str!(concat!("../cases/", $section, ".toml")))),*]
    };
}

const BUILT_IN: &[(&str, &str)] = case_files![
    "alists",
    "arithmetic",
    "arrays",
    "data",
    "dates",
    "debugging",
    "files",
    "flow-control",
    "html",
    "macros",
    "packages",
    "pages",
    "primitives",
    "programs",
    "reading",
    "relational",
    "slices",
    "streams",
    "strings",
    "variables",
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    case: Vec<Entry>,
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
        let files = BUILT_IN.iter().map(|(section, text)| Self::parse(section, text));
        files.flat_map(|suite| suite.expect("the built-in cases are well formed").cases).collect()
    }

    /// A case for each example that the tags of `engine` declare.
    pub fn examples(engine: &Engine) -> Self {
        let tags =
            engine.sections().iter().flat_map(|it| it.tags().iter().map(move |tag| (it, tag)));
        tags.flat_map(|(section, tag)| examples(section.name(), tag)).collect()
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
        let file: File = toml::from_str(page.text()).map_err(|error| {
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

fn examples(section: &str, tag: &Tag) -> impl Iterator<Item = Case> {
    (1..).zip(tag.example_pages()).map(|(number, &(source, output))| Case {
        section: section.to_owned(),
        name: format!("{}: example {number}", tag.name()),
        source: source.to_owned(),
        files: tag.files().iter().map(|&(path, text)| (path.into(), text.into())).collect(),
        expected: Expected::Output(output.to_owned()),
        may_run_programs: true,
    })
}

fn unreadable(path: &Path, cause: impl Display) -> Error {
    Error::with_kind(ErrorKind::Io, format!("cannot read {}: {cause}", path.display()))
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
    fn a_malformed_case_is_refused() {
        for (rest, message) in [
            ("", "either `output` or `error`"),
            ("output = ''\nerror = 'x'", "either `output` or `error`"),
            ("ouptut = ''", "own.toml:4:1: unknown field `ouptut`"),
            ("output = ''\ncompare = 'lines'", "unknown variant `lines`"),
            ("output = ''\nfiles.'../x' = ''", "outside its folder"),
            ("output = ''\n[[case]]\nname = 'a'\nsource = ''\noutput = ''", "two cases"),
        ] {
            let text = format!("[[case]]\nname = 'a'\nsource = ''\n{rest}");
            let error = Suite::parse("own", &text).unwrap_err().to_string();
            assert!(error.contains(message), "{error}");
        }
    }
}
