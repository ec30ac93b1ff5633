//! A choice among cases.

use mhtml_eval::{Error, Result, excerpt, nearest};

use crate::Case;

/// A hint lists all that there is to choose from, if that is no more than this.
const MOST_LISTED: usize = 40;

/// Which cases to [take](crate::Suite::select). The default is all of them. Each method may be
/// called several times: a case must have one of the sections, one of the tags and one of the origins.
///
/// ```
/// use mhtml_conform::{Selection, Suite};
///
/// let selection = Selection::default().origin("manual").tag("and").tag("or").without_tag("foreach");
/// let suite = Suite::built_in().select(&selection)?;
/// assert!(suite.cases().iter().all(|case| case.section() == "relational"));
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Selection {
    sections: Vec<String>,
    tags: Vec<String>,
    origins: Vec<String>,
    unwanted_tags: Vec<String>,
}

/// What belongs to a tag and to a section. The manual's name for that may not be ours.
pub(crate) trait Placed {
    fn sections(&self) -> impl Iterator<Item = &str>;
    fn tag(&self) -> &str;
}

impl Placed for Case {
    fn sections(&self) -> impl Iterator<Item = &str> {
        self.entry().map(|entry| entry.section).into_iter().chain([self.section()])
    }

    fn tag(&self) -> &str {
        Case::tag(self)
    }
}

impl Selection {
    /// Takes the cases of a section, by the name of their file or by the manual's name for it.
    pub fn section(mut self, name: impl Into<String>) -> Self {
        self.sections.push(name.into());
        self
    }

    /// Takes the cases that are about a tag.
    pub fn tag(mut self, name: impl Into<String>) -> Self {
        self.tags.push(name.into());
        self
    }

    /// Takes the cases of an origin, such as `manual`.
    pub fn origin(mut self, name: impl Into<String>) -> Self {
        self.origins.push(name.into());
        self
    }

    /// Leaves out the cases that are about a tag, and those that use it on the way to another.
    pub fn without_tag(mut self, name: impl Into<String>) -> Self {
        self.unwanted_tags.push(name.into());
        self
    }

    /// Whether the sections and the tags let `item` through.
    pub(crate) fn has_place(&self, item: &impl Placed) -> bool {
        allows(&self.sections, item.sections()) && allows(&self.tags, [item.tag()])
    }

    /// Whether the origins and the unwanted tags let `case` through.
    pub(crate) fn admits(&self, case: &Case) -> bool {
        allows(&self.origins, case.origin.as_deref())
            && !self.unwanted_tags.iter().any(|tag| uses(case, tag))
    }

    pub(crate) fn has_origins(&self) -> bool {
        !self.origins.is_empty()
    }

    /// A name that nothing has is a slip, which would otherwise go unseen beside a right one.
    pub(crate) fn check_places(&self, items: &[impl Placed]) -> Result<()> {
        check("section", &self.sections, items.iter().flat_map(Placed::sections))?;
        check("tag", &self.tags, items.iter().map(Placed::tag))
    }

    /// The same for the origins and the unwanted tags.
    pub(crate) fn check_filters(&self, cases: &[Case]) -> Result<()> {
        let unused = self.unwanted_tags.iter().filter(|tag| !cases.iter().any(|it| uses(it, tag)));
        check("tag", &Vec::from_iter(unused.cloned()), cases.iter().map(Case::tag))?;
        check("origin", &self.origins, cases.iter().filter_map(|case| case.origin.as_deref()))
    }
}

fn uses(case: &Case, tag: &str) -> bool {
    case.tag().eq_ignore_ascii_case(tag) || case.mentions(tag)
}

/// The error for a selection whose parts each match something, but nothing together.
pub(crate) fn nothing_chosen() -> Error {
    Error::new("the choices together leave nothing")
}

fn allows<'a>(wanted: &[String], names: impl IntoIterator<Item = &'a str>) -> bool {
    let is_wanted = |name: &str| wanted.iter().any(|it| it.eq_ignore_ascii_case(name));
    wanted.is_empty() || names.into_iter().any(is_wanted)
}

fn check<'a>(sort: &str, wanted: &[String], known: impl Iterator<Item = &'a str>) -> Result<()> {
    let known = Vec::from_iter(std::collections::BTreeSet::from_iter(known));
    let is_known = |name: &&String| known.iter().any(|it| it.eq_ignore_ascii_case(name));
    let Some(name) = wanted.iter().find(|name| !is_known(name)) else { return Ok(()) };
    let error = Error::new(format!("there is no {sort} `{}` to choose", excerpt(name)));
    Err(match nearest(name, known.iter().copied()) {
        Some(meant) => error.with_hint(format!("did you mean `{meant}`?")),
        None if (1..=MOST_LISTED).contains(&known.len()) => {
            error.with_hint(format!("there are `{}`", known.join("`, `")))
        }
        None => error,
    })
}
