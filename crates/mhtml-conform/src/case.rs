//! A page, and what it must produce.

use std::collections::BTreeMap;
use std::path::{Component, Path};
use std::{fs, io};

use serde::Deserialize;

/// The name under which every case's page runs.
pub(crate) const PAGE: &str = "page.mhtml";

/// A page, the files beside it, and what it must produce.
#[derive(Debug, Clone)]
pub struct Case {
    pub(crate) section: String,
    pub(crate) name: String,
    pub(crate) source: String,
    pub(crate) files: BTreeMap<String, String>,
    pub(crate) expected: Expected,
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

    /// What stands before the colon of the name.
    pub(crate) fn tag(&self) -> &str {
        self.name.split_once(": ").map_or("(other)", |(tag, _)| tag)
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
pub(crate) struct Entry {
    name: String,
    source: String,
    #[serde(default)]
    files: BTreeMap<String, String>,
    output: Option<String>,
    compare: Option<Compare>,
    error: Option<String>,
    #[serde(rename = "origin")]
    _origin: Option<String>,
    #[serde(rename = "why")]
    _why: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Compare {
    Words,
}

impl Entry {
    /// The case, or what is wrong with it.
    pub(crate) fn into_case(self, section: &str) -> Result<Case, String> {
        let Self { name, source, files, .. } = self;
        if let Some(path) = files.keys().find(|path| !stays_inside(path)) {
            return Err(format!("the case `{name}` has a file outside its folder, `{path}`"));
        }
        let expected = match (self.output, self.error, self.compare) {
            (Some(output), None, None) => Expected::Output(output),
            (Some(output), None, Some(Compare::Words)) => Expected::Words(output),
            (None, Some(error), _) => Expected::Error(error),
            _ => return Err(format!("the case `{name}` must have either `output` or `error`")),
        };
        Ok(Case {
            section: section.to_owned(),
            name,
            source,
            files,
            expected,
            may_run_programs: false,
        })
    }
}
