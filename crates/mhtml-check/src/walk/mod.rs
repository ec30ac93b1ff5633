//! Reads a page as evaluation would, but down every branch and into every definition.

mod arguments;
mod branches;
mod call;
mod collisions;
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
mod user;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mhtml_eval::{Error, ErrorKind, Location, Page, Shape};
use mhtml_syntax::{MAX_NESTING, Memo, Scanner, Span, SyntaxError, Token, Vocabulary};

use self::names::{Meaning, Names};
pub(crate) use self::outline::{Landmark, PageOutline};
use self::output::{Column, Exit, OutputLines};
use crate::calls::{CallGraph, Reach};
use crate::definitions::{Definitions, KnownDefinition};
use crate::facts::{Constant, Demand, Facts, PAGE, ScopeId, ValueSource};
use crate::passage::Passage;
use crate::report::MOST_FINDINGS;
use crate::standard::{PROLOGUE, TABLE_TYPES};
use crate::{Checker, Finding, OccurrenceKind, Report, expressions};

/// For an editor, so many containers that lack their closers are read as if they had them.
const MOST_UNCLOSED: usize = 16;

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
    /// Whose variables it has, and whether it is written in a function.
    scope: ScopeId,
    is_in_function: bool,
    /// The definition that it is written in, as a place among those of the facts.
    definition: Option<usize>,
    /// It is evaluated whenever that definition is called.
    is_certain: bool,
    /// How its result is used, and whether that goes to the output.
    demand: Demand,
    is_printed: bool,
    /// Nothing of its definition is evaluated after it.
    is_last: bool,
    exit: Exit,
    /// The arguments of its call fit the signature, so that each is what it seems.
    is_sound: bool,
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
        scope: PAGE,
        is_in_function: false,
        definition: None,
        is_certain: false,
        demand: Demand::Value,
        is_printed: true,
        is_last: false,
        exit: Exit::Page,
        is_sound: true,
    };

    fn inside(self, level: Level) -> Self {
        let is_top = self.is_top && level == Level::File;
        let inner = Self {
            level,
            depth: self.depth + 1,
            is_top,
            is_fork: false,
            is_sound: true,
            demand: Demand::Value,
            ..self
        };
        match level {
            Level::Word => Self { is_printed: false, is_last: false, is_certain: false, ..inner },
            Level::File | Level::Body => inner,
        }
    }

    /// Whether it will be evaluated just as it is written, and its faults are the page's.
    fn is_linted(self) -> bool {
        !self.is_quiet && !self.is_template && self.is_sound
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
pub(crate) struct Reading {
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
    ) -> Reading {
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
        Reading { report: walk.report, facts, definitions: walk.definitions, outline }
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
            (lines.is_tidy, Column::First, false);
        let passage = Passage::file(page, self.page);
        let shebang = page.text().lines().next().filter(|line| line.starts_with("#!"));
        self.text(&passage, shebang.map_or(0, str::len)..passage.text.len(), context);
        self.definitions.rewind();
    }

    /// Reads a text, and gives what is known of its result.
    fn text(&mut self, passage: &Passage<'_>, span: Span, context: Context) -> ValueSource {
        if context.depth <= MAX_NESTING {
            return stacker::maybe_grow(STACK.0, STACK.1, || self.items(passage, span, context));
        }
        let warning = warning("this is nested too deeply to be checked", passage.location(span))
            .with_hint("move the inner part into a function");
        self.add_doubt(warning.clone());
        self.find(context, warning);
        self.facts.set_anything();
        ValueSource::Unknown
    }

    /// Reads one argument.
    fn word(&mut self, word: &Passage<'_>, context: Context) -> ValueSource {
        if word.text.contains('<') {
            return self.text(word, word.whole(), context);
        }
        self.variable(&word.text.to_lowercase());
        if self.is_learning || has_placeholder(&word.text, context) || word.text.contains(";;;") {
            return ValueSource::Unknown;
        }
        let (text, place) = (word.text.to_string(), word.location(word.whole()));
        ValueSource::Constant(Arc::new(Constant { text, place, is_quoted: word.is_quoted }))
    }

    fn items(&mut self, passage: &Passage<'_>, span: Span, context: Context) -> ValueSource {
        let scanner = self.scanner(passage, span.end);
        let (memo, mut from, mut faults) = (Memo::default(), span.start, 0);
        let (mut results, mut has_prose, mut may_have_tags) =
            ((0, ValueSource::Unknown), false, false);
        while from < span.end {
            let item = scanner.read(from, &self.names(context), &memo);
            let text = &passage.text[item.text.clone()];
            from = item.end;
            has_prose = has_prose || !(text.trim().is_empty() || has_placeholder(text, context));
            self.in_comment &= !text.contains("-->");
            self.printed_text(passage, item.text.clone(), context);
            let is_last = context.is_last && output::is_end(&passage.text[from..span.end], context);
            match item.token {
                Token::Call(call) => {
                    let result =
                        self.call(passage, &call, (from, false), Context { is_last, ..context });
                    results = (results.0 + 1 + usize::from(!text.is_empty()), result);
                }
                Token::Mention(_, name) => {
                    may_have_tags |= self.may_define_more || self.facts.is_part;
                    self.mention(passage, name, span.end, context);
                }
                Token::Comment => self.comment(passage, item.text.end..item.end, context),
                Token::Fault(fault, name) => {
                    self.fault(passage, fault, name.clone(), context);
                    // What is not read may set anything.
                    self.facts.set_anything();
                    faults += 1;
                    // Each tag inside one that is too deep would have the same fault.
                    if fault == SyntaxError::TooDeep
                        || faults == MOST_FINDINGS
                        || (fault == SyntaxError::NoCloser
                            && self.unclosed(passage, name.start - 1..span.end, context))
                    {
                        return ValueSource::Unknown;
                    }
                }
                _ => results.0 += usize::from(!text.is_empty()),
            }
        }
        match results {
            _ if has_prose && !may_have_tags && faults == 0 => ValueSource::Prose,
            (1, result) if !has_prose => result,
            _ => ValueSource::Unknown,
        }
    }

    /// For an editor, reads all of `span` as the container that starts it, and says whether it did.
    fn unclosed(&mut self, passage: &Passage<'_>, span: Span, context: Context) -> bool {
        if !self.outline.is_wanted || context.depth >= MOST_UNCLOSED {
            return false;
        }
        let names = self.names(context);
        let as_simple = |name: &[u8]| Some((names.lookup(name)?.0, Shape::Simple));
        let item = self.scanner(passage, span.end).read(span.start, &as_simple, &Memo::default());
        let Token::Call(mut call) = item.token else { return false };
        call.body = Some(item.end..span.end);
        self.call(passage, &call, (span.end, true), context);
        true
    }

    fn fault(&mut self, passage: &Passage<'_>, fault: SyntaxError, span: Span, context: Context) {
        let name = &passage.text[span.clone()];
        self.need(&name.to_lowercase());
        if fault != SyntaxError::NoCloser {
            self.outline.mark(OccurrenceKind::Tag, || passage.location(span.clone()));
        }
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
