//! The cases that an implementation is known to fail.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use mhtml_eval::{Error, ErrorKind, Page, Result, excerpt, nearest};

use crate::suite::unreadable;
use crate::{Case, Suite};

/// The version of the format. A list that states none has the first.
const VERSION: &str = "1";

/// Cases whose failure does not fail [a run](crate::Runner::expect_failures). One that passes
/// does, so that the list stays true.
///
/// A list has a case on each line, as `section: name`. What follows a tab is ignored, and so are
/// blank lines and those that start with `#`. A line `version 1` may state the format.
#[derive(Debug, Clone, Default)]
pub struct ExpectedFailures {
    titles: HashSet<String>,
}

impl ExpectedFailures {
    /// The cases of `suite` that a list names.
    ///
    /// # Errors
    /// If a line names none of them, or a version that this release cannot read.
    pub fn parse(list: &str, suite: &Suite) -> Result<Self> {
        Self::from_page(&Page::new("<expected failures>", list), suite)
    }

    /// As [`parse`](Self::parse), for a list in a file.
    ///
    /// # Errors
    /// As for that, and if the file cannot be read.
    pub fn load(path: impl AsRef<Path>, suite: &Suite) -> Result<Self> {
        let path = path.as_ref();
        let bytes = fs::read(path).map_err(|cause| unreadable(path, cause))?;
        let list = mhtml_host::Encoding::default()
            .decode(&bytes)
            .map_err(|cause| unreadable(path, cause))?;
        Self::from_page(&Page::new(path.display().to_string(), list), suite)
    }

    fn from_page(page: &Page, suite: &Suite) -> Result<Self> {
        let known = HashSet::<_>::from_iter(suite.cases().iter().map(Case::title));
        let (mut titles, mut start) = (HashSet::new(), 0);
        for line in page.text().split_inclusive('\n') {
            let place = page.location(start..start + line.trim_end().len());
            let fault = |message| Error::with_kind(ErrorKind::Io, message).at(place);
            start += line.len();
            let title = line.trim_start().split('\t').next().unwrap_or_default().trim_end();
            match title.strip_prefix("version ") {
                _ if title.is_empty() || title.starts_with('#') => {}
                _ if known.contains(title) => _ = titles.insert(title.to_owned()),
                Some(VERSION) => {}
                Some(other) => {
                    let other = excerpt(other);
                    return Err(fault(format!(
                        "this release reads version {VERSION}, not {other}"
                    )));
                }
                None => {
                    let hint = match nearest(title, known.iter().map(String::as_str)) {
                        Some(meant) => format!("did you mean `{meant}`?"),
                        None => {
                            "write its section and its name, as they follow FAIL in a report".into()
                        }
                    };
                    return Err(
                        fault(format!("there is no case `{}`", excerpt(title))).with_hint(hint)
                    );
                }
            }
        }
        Ok(Self { titles })
    }

    pub(crate) fn has(&self, case: &Case) -> bool {
        self.titles.contains(&case.title())
    }
}
