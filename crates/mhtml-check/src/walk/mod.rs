//! Reads a page as evaluation would, but down every branch and into every definition.

mod arguments;
mod branches;
mod call;
mod collisions;
mod context;
mod expression;
mod files;
mod invocation;
mod names;
mod operands;
mod outline;
mod output;
mod reference;
mod results;
mod shell;
mod sql;
mod suspects;
mod templates;
mod text;
mod user;
mod words;

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use mhtml_eval::{Error, ErrorKind, Location, Page, Shape};
use mhtml_syntax::Scanner;

use self::context::{Context, Level};
use self::names::{Meaning, Names};
pub(crate) use self::outline::{Landmark, PageOutline};
use self::output::{OutputColumn, OutputLines};
use crate::calls::{CallGraph, Reach};
use crate::definitions::{Definitions, KnownDefinition};
use crate::facts::Facts;
use crate::passage::Passage;
use crate::report::MOST_FINDINGS;
use crate::standard::{PROLOGUE, TABLE_TYPES};
use crate::{Checker, Finding, Report};

/// The stack that one level of reading may use, and how much is added when less is left.
const STACK: (usize, usize) = (128 << 10, 1 << 20);

/// The state of checking one page.
pub(crate) struct Walk<'a> {
    checker: &'a Checker,
    /// The main page's path, and the highest folder that web paths may start at.
    page: &'a Path,
    root: &'a Path,
    report: Report,
    definitions: Definitions,
    /// For each unknown name, the tag that it may be a slip for.
    slips: HashMap<String, Option<String>>,
    /// The names of which the page may ask whether they are tags or files.
    tested_names: HashSet<String>,
    /// Whether the page may define tags that are not known, as in a file that cannot be followed.
    may_define_more: bool,
    /// The names that have a closer, and are no tags or also elements.
    closed: HashSet<String>,
    /// The simple tags that have a closer, and those of them that were found to be elements.
    closed_tags: HashSet<String>,
    elements: HashSet<String>,
    /// For each open tag with two branches, its marker if that is still to come.
    markers: Vec<Option<&'static str>>,
    /// Whether reading is inside a `<script>` or a `<style>`.
    in_code: bool,
    entered: HashSet<PathBuf>,
    /// Whether the page may change where files are looked for, or what a comment is.
    moves_search: bool,
    inhibits_comments: bool,
    comments: bool,
    /// There is one only if it is what is wanted, and not the findings.
    calls: Option<CallGraph>,
    /// Whether this reading only learns the definitions, and notes no facts.
    is_learning: bool,
    is_in_prelude: bool,
    /// Whether reading is inside an HTML comment.
    in_comment: bool,
    /// Whether a statement of the page makes or changes a table.
    makes_tables: bool,
    lines: OutputLines,
    facts: Facts,
    outline: PageOutline,
}

/// All that reading a page has found.
pub(crate) struct ReadPage {
    pub(crate) report: Report,
    pub(crate) facts: Facts,
    pub(crate) definitions: Definitions,
    pub(crate) outline: PageOutline,
}

impl<'a> Walk<'a> {
    fn new(checker: &'a Checker, path: &'a Path, root: &'a Path) -> Self {
        Self {
            checker,
            page: path,
            root,
            report: Report::default(),
            definitions: Definitions::default(),
            slips: HashMap::default(),
            tested_names: HashSet::default(),
            may_define_more: false,
            closed: HashSet::default(),
            closed_tags: HashSet::default(),
            elements: HashSet::default(),
            markers: Vec::new(),
            in_code: false,
            entered: HashSet::default(),
            moves_search: false,
            inhibits_comments: false,
            comments: true,
            calls: None,
            is_learning: true,
            is_in_prelude: false,
            in_comment: false,
            makes_tables: false,
            lines: OutputLines::default(),
            facts: Facts::default(),
            outline: PageOutline::default(),
        }
    }

    /// Reads a page, and also notes its outline if that `is_outlined`.
    pub(crate) fn page(
        checker: &'a Checker,
        page: &Page,
        path: &'a Path,
        root: &'a Path,
        is_outlined: bool,
    ) -> ReadPage {
        let mut walk = Self::new(checker, path, root);
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        walk.lines.is_table = TABLE_TYPES.iter().any(|(extension, _)| name.contains(extension));
        walk.may_define_more = checker.inputs.iter().any(|(name, _)| name == PROLOGUE);
        // A body may use tags that are defined after it, so the first reading only learns them.
        walk.read_through(page, Context::PAGE.quietly());
        (walk.report, walk.facts, walk.is_learning) = (Report::default(), Facts::default(), false);
        (walk.facts.is_part, walk.outline.is_wanted) =
            (checker.is_for_templates || is_part(path, root), is_outlined);
        walk.facts.is_in_site = checker.config.is_some();
        for (name, value) in checker.inputs.iter() {
            let (scope, name) = walk.scope_of(name, Context::PAGE);
            walk.facts.inputs.push((scope, name.into(), value.clone()));
        }
        // What the configuration writes is dropped.
        walk.read_through(page, Context { is_printed: !checker.is_config(path), ..Context::PAGE });
        if walk.may_define_more || walk.inhibits_comments {
            walk.facts.set_anything();
        }
        let (facts, outline) = (std::mem::take(&mut walk.facts), std::mem::take(&mut walk.outline));
        if walk.inhibits_comments {
            (walk.comments, walk.is_learning) = (false, true);
            walk.read_through(page, Context::PAGE.quietly());
        }
        ReadPage { report: walk.report, facts, definitions: walk.definitions, outline }
    }

    pub(crate) fn reach(
        checker: &'a Checker,
        page: &Page,
        path: &'a Path,
        root: &'a Path,
        tags: &[&str],
    ) -> Reach {
        let mut walk = Self { calls: Some(CallGraph::default()), ..Self::new(checker, path, root) };
        (0..2).for_each(|_| walk.read_through(page, Context::PAGE.quietly()));
        walk.calls.unwrap_or_default().reach(tags, walk.may_define_more)
    }

    fn read_through(&mut self, page: &Page, context: Context) {
        (self.entered, self.in_code) = (HashSet::from_iter([self.page.to_owned()]), false);
        (self.lines.is_tidy, self.in_comment, self.is_in_prelude) = (false, false, true);
        for name in self.checker.engine.function_names() {
            let function =
                KnownDefinition { is_certain: true, ..KnownDefinition::open(Shape::Simple) };
            self.definitions.define(name.to_lowercase(), function);
        }
        let config = self.checker.config.iter().filter(|_| !self.checker.is_config(self.page));
        for prelude in self.checker.engine.preludes().iter().chain(config) {
            let passage = Passage::file(prelude, self.page);
            self.text(
                &passage,
                passage.whole(),
                Context { is_printed: false, ..context.quietly() },
            );
        }
        let lines = &mut self.lines;
        (lines.are_all_tidy, lines.column, self.is_in_prelude) =
            (lines.is_tidy, OutputColumn::First, false);
        let passage = Passage::file(page, self.page);
        let shebang = page.text().lines().next().filter(|line| line.starts_with("#!"));
        self.text(&passage, shebang.map_or(0, str::len)..passage.text.len(), context);
        self.definitions.rewind();
    }

    fn scanner<'p>(&self, passage: &'p Passage<'_>, end: usize) -> Scanner<'p> {
        Scanner::new(&passage.text.as_bytes()[..end]).comments(self.comments)
    }

    fn names(&self, context: Context) -> Names<'a, '_> {
        let (catalogue, definitions) = (&self.checker.catalogue, &self.definitions);
        Names { catalogue, definitions, deferred: context.is_deferred }
    }

    /// Counts the section of the built-in tag `name`, unless a definition hides that.
    fn need(&mut self, name: &str) {
        self.calls.iter_mut().for_each(|calls| calls.add(name));
        if !self.definitions.hides(name) {
            self.report.sections.extend(self.checker.catalogue.section(name));
        }
    }

    fn find(&mut self, context: Context, finding: impl Into<Finding>) {
        let finding = finding.into();
        let is_error = !finding.is_warning();
        // Errors have room of their own, so that warnings cannot hide the first.
        let room = MOST_FINDINGS << usize::from(is_error);
        if !context.is_quiet && self.report.findings.len() < room {
            self.report.findings.add(finding);
        }
    }

    /// Notes that `what` cannot be known without running the page.
    fn doubt(&mut self, what: &str, place: Location) {
        self.facts.set_anything();
        self.outline.note_computed("");
        let doubt = warning(format!("{what} is computed at run time"), place);
        self.add_doubt(doubt.with_hint("add the features of the tags that it may bring"));
    }

    fn add_doubt(&mut self, doubt: Error) {
        if self.report.doubts.len() < MOST_FINDINGS {
            self.report.doubts.add(doubt.into());
        }
    }
}

/// Whether the file at `path` is private or a template, and so probably gets variables from a page
/// that includes it, or from a program.
fn is_part(path: &Path, root: &Path) -> bool {
    let below = path.strip_prefix(root.parent().unwrap_or(root)).unwrap_or(path);
    below.iter().any(|name| name.as_encoded_bytes().starts_with(b"_") || name == "templates")
}

fn warning(message: impl Into<String>, place: Location) -> Error {
    Error::with_kind(ErrorKind::Warning, message).at(place)
}

/// Whether `text` is the same whenever it is evaluated.
fn is_constant(text: &str, context: Context) -> bool {
    !text.contains('<') && !has_placeholder(text, context)
}

fn has_placeholder(text: &str, context: Context) -> bool {
    context.is_deferred && Scanner::new(text.as_bytes()).placeholders(0).next().is_some()
}

type Call<'a> = mhtml_syntax::CallParts<Meaning<'a>>;
