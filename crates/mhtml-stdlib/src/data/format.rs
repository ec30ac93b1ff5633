//! The kinds of data file.

use std::path::Path;

use mhtml_eval::{Result, Value};

use super::layout::Layout;
use super::reading::Reading;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Json,
    Markdown,
    Table,
    Toml,
    Yaml,
}

const BY_EXTENSION: [(&str, Format); 8] = [
    (".md", Format::Markdown),
    (".json", Format::Json),
    (".csv", Format::Table),
    (".toml", Format::Toml),
    (".yaml", Format::Yaml),
    (".yml", Format::Yaml),
    (".tsv", Format::Table),
    (".markdown", Format::Markdown),
];

impl Format {
    /// The extensions, as a message lists them.
    pub(super) const EXTENSIONS: &str = ".md, .yaml, .json, .toml, .csv or .tsv";

    /// What the name of a file says that it is. This build may be unable to read that.
    pub(super) fn of(path: &Path) -> Option<Self> {
        // `Path::extension` takes a path apart first, and a folder has many.
        let name = path.as_os_str().as_encoded_bytes();
        let ends_in = |extension: &str| {
            let start = name.len().checked_sub(extension.len());
            start.is_some_and(|start| name[start..].eq_ignore_ascii_case(extension.as_bytes()))
        };
        BY_EXTENSION.iter().find(|(extension, _)| ends_in(extension)).map(|(_, format)| *format)
    }

    pub(super) fn parse(self, reading: &mut Reading<'_>, layout: &Layout) -> Result<Value> {
        match self {
            Self::Json => super::json::parse(reading),
            Self::Table => super::table::parse(reading, layout),
            Self::Toml => super::toml::parse(reading),
            #[cfg(feature = "markdown")]
            Self::Markdown => super::document::parse(reading, layout),
            #[cfg(not(feature = "markdown"))]
            Self::Markdown => Err(reading.fault(0, "this build lacks the feature `markdown`")),
            #[cfg(feature = "yaml")]
            Self::Yaml => super::yaml::parse(reading),
            #[cfg(not(feature = "yaml"))]
            Self::Yaml => Err(reading.fault(0, "this build lacks the feature `yaml`")),
        }
    }
}
