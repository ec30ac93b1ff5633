//! Reads a page as evaluation would, but down every branch and into every definition.

mod arguments;
mod branches;
mod call;
mod collisions;
mod expression;
mod files;
mod invocation;
mod names;
mod templates;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use mhtml_eval::{Error, ErrorKind, Location, Page, Shape};
use mhtml_syntax::{MAX_NESTING, Memo, Scanner, Span, SyntaxError, Token};

use self::names::{Meaning, Names};
use crate::calls::{CallGraph, Reach};
use crate::definitions::{Definitions, KnownDefinition};
use crate::passage::Passage;
use crate::{Checker, Report, expressions};

/// More findings than this for one page say nothing new.
const MOST_FINDINGS: usize = 1000;

/// The stack that one level of reading may use, and how much is added when less is left.
const STACK: (usize, usize) = (128 << 10, 1 << 20);

/// What sort of text is being read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Level {
    File,
    Body,
    Word,
}

/// What is known of a text from all that surrounds it.
#[derive(Debug, Clone, Copy)]
struct Context {
    level: Level,
    depth: usize,
    /// It is evaluated once whenever the page runs, and its result is not read again.
    is_top: bool,
    /// It is part of a definition, and is evaluated later with placeholders replaced.
    is_deferred: bool,
    /// Its result is evaluated as code.
    is_template: bool,
    /// It counts for the sections, but its faults are not the page's.
    is_quiet: bool,
    /// It is the body of a tag that has two branches.
    is_fork: bool,
}

impl Context {
    const PAGE: Self = Self {
        level: Level::File,
        depth: 0,
        is_top: true,
        is_deferred: false,
        is_template: false,
        is_quiet: false,
        is_fork: false,
    };

    fn inside(self, level: Level) -> Self {
        let is_top = self.is_top && level == Level::File;
        Self { level, depth: self.depth + 1, is_top, is_fork: false, ..self }
    }

    fn quietly(self) -> Self {
        Self { is_quiet: true, ..self }
    }
}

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
    /// The names of which the page may ask whether they are tags.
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
}

impl<'a> Walk<'a> {
    fn new(checker: &'a Checker, path: &'a Path, root: &'a Path) -> Self {
        Self {
            checker,
            page: path,
            root,
            report: Report::default(),
            definitions: Definitions::default(),
            slips: HashMap::new(),
            tested_names: HashSet::new(),
            may_define_more: false,
            closed: HashSet::new(),
            closed_tags: HashSet::new(),
            elements: HashSet::new(),
            markers: Vec::new(),
            in_code: false,
            entered: HashSet::new(),
            moves_search: false,
            inhibits_comments: false,
            comments: true,
            calls: None,
        }
    }

    pub(crate) fn page(
        checker: &'a Checker,
        page: &Page,
        path: &'a Path,
        root: &'a Path,
    ) -> Report {
        let mut walk = Self::new(checker, path, root);
        // A body may use tags that are defined after it, so the first reading only learns them.
        walk.read_through(page, Context::PAGE.quietly());
        walk.report = Report::default();
        walk.read_through(page, Context::PAGE);
        if walk.inhibits_comments {
            walk.comments = false;
            walk.read_through(page, Context::PAGE.quietly());
        }
        walk.report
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
        (self.entered, self.in_code) = (HashSet::from([self.page.to_owned()]), false);
        for name in self.checker.engine.function_names() {
            let function =
                KnownDefinition { is_certain: true, ..KnownDefinition::open(Shape::Simple) };
            self.definitions.define(name.to_lowercase(), function);
        }
        for prelude in self.checker.engine.preludes() {
            let passage = Passage::file(prelude, self.page);
            self.text(&passage, passage.whole(), context.quietly());
        }
        let passage = Passage::file(page, self.page);
        let shebang = page.text().lines().next().filter(|line| line.starts_with("#!"));
        self.text(&passage, shebang.map_or(0, str::len)..passage.text.len(), context);
        self.definitions.rewind();
    }

    fn text(&mut self, passage: &Passage<'_>, span: Span, context: Context) {
        if context.depth <= MAX_NESTING {
            return stacker::maybe_grow(STACK.0, STACK.1, || self.items(passage, span, context));
        }
        let warning = warning("this is nested too deeply to be checked", passage.location(span))
            .with_hint("move the inner part into a function");
        self.add_doubt(warning.clone());
        self.find(context, warning);
    }

    fn items(&mut self, passage: &Passage<'_>, span: Span, context: Context) {
        let scanner = self.scanner(passage, span.end);
        let (memo, mut from, mut faults) = (Memo::default(), span.start, 0);
        while from < span.end {
            let item = scanner.read(from, &self.names(context), &memo);
            from = item.end;
            match item.token {
                Token::Call(call) => self.call(passage, &call, context),
                Token::Mention(_, name) => self.mention(passage, name, span.end, context),
                Token::Comment => self.comment(passage, item.text.end..item.end, context),
                Token::Fault(fault, name) => {
                    self.fault(passage, fault, name, context);
                    faults += 1;
                    // Each tag inside one that is too deep would have the same fault.
                    if fault == SyntaxError::TooDeep || faults == MOST_FINDINGS {
                        return;
                    }
                }
                _ => {}
            }
        }
    }

    fn fault(&mut self, passage: &Passage<'_>, fault: SyntaxError, span: Span, context: Context) {
        let name = &passage.text[span.clone()];
        self.need(&name.to_lowercase());
        let cause =
            expressions::why_unclosed(collisions::line_after(&passage.text, span.start - 1));
        if fault == SyntaxError::NoEnd
            && cause.is_none()
            && let Some(error) = collisions::endless_comparison(&passage.text, &span)
        {
            return self.find(context, error.at(passage.location(span)));
        }
        let (message, hint) = match (fault, context.level) {
            (SyntaxError::NoEnd, _) => (
                format!("unclosed tag <{name}: no `>` ends it"),
                cause
                    .unwrap_or(
                        "look for a missing `>` or `\"`; write `&lt;` for a `<` that is text",
                    )
                    .to_owned(),
            ),
            (SyntaxError::NoCloser, Level::Word) => (
                format!("unclosed container <{name}> in an argument"),
                format!("an argument ends at white space: quote all of it up to </{name}>"),
            ),
            (SyntaxError::NoCloser, _) => {
                (format!("unclosed container <{name}>"), format!("end it with </{name}>"))
            }
            _ => (
                format!("tags nest more than {MAX_NESTING} deep"),
                "move the inner part into a function".to_owned(),
            ),
        };
        self.find(
            context,
            Error::with_kind(ErrorKind::Syntax, message).with_hint(hint).at(passage.location(span)),
        );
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

    fn find(&mut self, context: Context, finding: Error) {
        let is_error = finding.kind() != ErrorKind::Warning;
        // Errors have room of their own, so that warnings cannot hide the first.
        let room = MOST_FINDINGS << usize::from(is_error);
        if !context.is_quiet && self.report.findings.len() < room {
            self.report.findings.add(finding);
        }
    }

    /// Notes that `what` cannot be known without running the page.
    fn doubt(&mut self, what: &str, place: Location) {
        let doubt = warning(format!("{what} is computed at run time"), place);
        self.add_doubt(doubt.with_hint("add the features of the tags that it may bring"));
    }

    fn add_doubt(&mut self, doubt: Error) {
        if self.report.doubts.len() < MOST_FINDINGS {
            self.report.doubts.add(doubt);
        }
    }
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
