//! Compares a call's arguments with its tag's signature.

use mhtml_eval::{Engine, Error, ErrorKind, Location, Part, nearest};
use mhtml_syntax::{Argument, Shape, Span};

use super::invocation::Spans;
use super::names::absent;
use super::{Call, Context, Level, Walk, has_placeholder, is_constant, warning};
use crate::catalogue::PatternCheck;
use crate::definitions::KnownDefinition;
use crate::facts::ValueSource;
use crate::passage::Passage;
use crate::signature::{Signature, SignatureOperand, Slot};
use crate::standard::{
    BUILTIN_PACKAGE, INHIBIT_COMMENTS, PROLOGUE, SEARCH_SETTINGS, SECTION_VARIABLES, USER_PACKAGE,
};
use crate::{Finding, OccurrenceKind};

/// The words of one call.
pub(super) struct Arguments<'p> {
    pub(super) passage: &'p Passage<'p>,
    pub(super) name: Span,
    pub(super) written: Span,
    pub(super) opener: Span,
    /// The offset after the call, and whether a closer is missing there.
    pub(super) end: usize,
    pub(super) is_unclosed: bool,
    /// Whether it is a call in an expression.
    pub(super) is_invocation: bool,
    has_keywords: bool,
    pub(super) positional: Vec<Passage<'p>>,
    pub(super) keywords: Vec<(Passage<'p>, Passage<'p>)>,
    /// For a call in an expression, the trees of the positional ones and then of the keywords.
    parts: Vec<&'p Part>,
}

/// One argument.
#[derive(Clone, Copy)]
pub(super) struct Given<'a> {
    pub(super) keyword: Option<&'a Passage<'a>>,
    pub(super) position: Option<usize>,
    pub(super) word: &'a Passage<'a>,
    /// Its tree, if it is in an expression.
    pub(super) part: Option<&'a Part>,
}

impl Given<'_> {
    pub(super) fn slot<'s>(&self, signature: &'s Signature) -> &'s Slot {
        match self.keyword {
            Some(keyword) => signature.keyword_slot(&keyword.text),
            None => signature.positional_slot(self.position.unwrap_or_default(), &self.word.text),
        }
    }
}

impl<'p> Arguments<'p> {
    /// Those of a call that has not been cut into words.
    pub(super) fn uncut(passage: &'p Passage<'p>, call: &Call<'_>) -> Self {
        let (name, written) = (call.name.clone(), call.arguments.clone());
        let opener = name.start - 1..written.end + 1;
        let (positional, keywords, parts, has_keywords, is_unclosed, is_invocation) =
            Default::default();
        Self {
            passage,
            name,
            written,
            end: opener.end,
            opener,
            is_unclosed,
            is_invocation,
            has_keywords,
            positional,
            keywords,
            parts,
        }
    }

    /// Those of a call in an expression, which has a `)` before `end`.
    pub(super) fn of_invocation(
        passage: &'p Passage<'p>,
        name: Span,
        spans: &'p Spans,
        end: usize,
    ) -> Self {
        let (named, bare): (Vec<_>, Vec<_>) = spans.iter().partition(|it| it.0.is_some());
        let keywords = named.iter().filter_map(|(name, value, _)| {
            Some((passage.part(name.clone()?), passage.argument(value.clone())))
        });
        Self {
            passage,
            written: name.end..spans.last().map_or(name.end, |(_, last, _)| last.end),
            opener: name.start..end,
            name,
            end,
            is_unclosed: false,
            is_invocation: true,
            has_keywords: true,
            positional: bare.iter().map(|(_, value, _)| passage.argument(value.clone())).collect(),
            keywords: keywords.collect(),
            parts: bare.iter().chain(&named).map(|(.., part)| part).collect(),
        }
    }

    /// The positional ones, and then the keywords.
    pub(super) fn given(&self) -> impl Iterator<Item = Given<'_>> {
        let positional =
            self.positional.iter().enumerate().map(|(at, word)| (None, Some(at), word));
        let all =
            positional.chain(self.keywords.iter().map(|(name, word)| (Some(name), None, word)));
        all.enumerate().map(|(at, (keyword, position, word))| Given {
            keyword,
            position,
            word,
            part: self.parts.get(at).copied(),
        })
    }

    pub(super) fn keyword(&self, name: &str) -> Option<&Passage<'p>> {
        self.keywords.iter().find(|it| it.0.text.eq_ignore_ascii_case(name)).map(|it| &it.1)
    }

    /// That of the opener.
    pub(super) fn place(&self) -> Location {
        self.passage.location(self.opener.clone())
    }

    /// Whether `name` is there as a keyword or a bare word.
    pub(super) fn has(&self, name: &str) -> bool {
        let mut words = self.positional.iter().chain(self.keywords.iter().map(|(name, _)| name));
        words.any(|word| word.text.eq_ignore_ascii_case(name))
    }

    pub(super) fn tag(&self) -> &str {
        &self.passage.text[self.name.clone()]
    }
}

/// How a tag is meant to be called.
pub(super) struct Usage<'a> {
    pub(super) signature: &'a Signature,
    pub(super) notation: &'a str,
    /// Whether the number of positional words matters.
    pub(super) counts: bool,
    pub(super) patterns: Option<PatternCheck>,
}

impl Usage<'_> {
    fn hint(&self, tag: &str) -> String {
        format!("the form is <{}>", format!("{tag} {}", self.notation).trim_end())
    }
}

impl Walk<'_> {
    pub(super) fn cut<'p>(
        &self,
        passage: &'p Passage<'p>,
        call: &Call<'_>,
        keywords: bool,
    ) -> Arguments<'p> {
        let words =
            self.scanner(passage, call.arguments.end).arguments(call.arguments.clone(), keywords);
        let mut arguments = Arguments { has_keywords: keywords, ..Arguments::uncut(passage, call) };
        for argument in words {
            match argument {
                Argument::Positional(word) => arguments.positional.push(passage.word(&word)),
                Argument::Keyword(name, value) => {
                    arguments.keywords.push((passage.word(&name), passage.word(&value)));
                }
            }
        }
        arguments
    }

    /// Reads each word as a text of its own.
    pub(super) fn words(&mut self, arguments: &Arguments<'_>, context: Context) {
        for given in arguments.given() {
            given
                .keyword
                .into_iter()
                .for_each(|name| _ = self.word(name, context.inside(Level::Word)));
            self.evaluate(arguments, &given, context.inside(Level::Word));
        }
    }

    pub(super) fn evaluate(
        &mut self,
        arguments: &Arguments<'_>,
        given: &Given<'_>,
        context: Context,
    ) -> ValueSource {
        let Some(part) = given.part else { return self.word(given.word, context) };
        self.variable(&given.word.text.to_lowercase());
        self.part(arguments.passage, part, context)
    }

    /// Counts the section that gives the variable `name` a meaning, if one does.
    pub(super) fn need_for_variable(&mut self, name: &str) {
        let owners = SECTION_VARIABLES.iter().filter(|(start, _)| name.starts_with(start));
        self.report.sections.extend(owners.map(|&(_, section)| section));
    }

    /// Notes a word that names a variable with a meaning of its own.
    pub(super) fn variable(&mut self, word: &str) {
        self.need_for_variable(word);
        self.moves_search |= SEARCH_SETTINGS.iter().any(|setting| word.starts_with(setting));
        self.may_define_more |= word == PROLOGUE;
        self.inhibits_comments |= word == INHIBIT_COMMENTS;
        let builtin = word.strip_prefix(BUILTIN_PACKAGE);
        let section = builtin.and_then(|name| self.checker.catalogue.section(name));
        self.report.sections.extend(section);
        // A tag may be copied to this name, and so be of any sort.
        if let Some(name) =
            word.strip_prefix(USER_PACKAGE).or(builtin).filter(|_| section.is_none())
        {
            self.definitions.define(name.to_owned(), KnownDefinition::open(Shape::Weak));
        }
    }

    pub(super) fn check_arguments(
        &mut self,
        arguments: &Arguments<'_>,
        usage: &Usage<'_>,
        context: Context,
    ) {
        // A placeholder may bring any number of words.
        let written = &arguments.passage.text[arguments.written.clone()];
        if usage.counts && !context.is_template && !has_placeholder(written, context) {
            self.count(arguments, usage, context);
        }
        for (position, word) in arguments.positional.iter().enumerate() {
            self.operand(usage.signature.operand(position), word, usage, context);
        }
        for (name, value) in &arguments.keywords {
            match usage.signature.keyword(&name.text) {
                Some(operand) => self.operand(operand, value, usage, context),
                None if has_placeholder(&name.text, context) => {}
                None => self.find(context, unknown_keyword(name, arguments.tag(), usage)),
            }
        }
    }

    fn count(&mut self, arguments: &Arguments<'_>, usage: &Usage<'_>, context: Context) {
        let (signature, tag) = (usage.signature, arguments.tag());
        let words = arguments.positional.iter().enumerate().filter(|(position, word)| {
            // A tag for which `=` is an ordinary character may pick out its own keywords.
            let keyword = word.text.split_once('=').map(|(name, _)| name);
            let is_keyword =
                !arguments.has_keywords && signature.keywords().any(|it| Some(it) == keyword);
            *position < signature.least
                || !(is_keyword || signature.is_flag(&word.text) || word.text == "/")
        });
        let words: Vec<_> = words.map(|(_, word)| word).collect();
        if let Some((message, extra)) =
            miscount(tag, words.len(), signature.least, signature.most())
        {
            let name = || arguments.passage.location(arguments.name.clone());
            let place = extra.map_or_else(name, |extra| place(words[extra]));
            self.find(context, warning(message, place).with_hint(usage.hint(tag)));
        }
    }

    pub(super) fn operand(
        &mut self,
        operand: SignatureOperand,
        word: &Passage<'_>,
        usage: &Usage<'_>,
        context: Context,
    ) {
        match operand {
            SignatureOperand::Function => self.function(word, context),
            SignatureOperand::Pattern if !context.is_quiet && is_constant(&word.text, context) => {
                if let Some(cause) =
                    usage.patterns.and_then(|check| pattern_fault(check, &word.text))
                {
                    let hint = cause
                        .hint()
                        .unwrap_or("write `\\` before a character that stands for itself");
                    self.find(context, warning(cause.message(), place(word)).with_hint(hint));
                }
            }
            SignatureOperand::Test if !context.is_quiet => self.test(word, context),
            SignatureOperand::Pattern | SignatureOperand::Test | SignatureOperand::Text => {}
        }
    }

    /// Counts the tag that `word` names, and gives the name if it is constant.
    pub(super) fn tag_name(&mut self, word: &Passage<'_>, context: Context) -> Option<String> {
        if !is_constant(&word.text, context) {
            self.doubt("the name of this tag", place(word));
            return None;
        }
        let name = word.text.trim().to_lowercase();
        self.need(&name);
        if !self.is_learning {
            self.outline.mark(OccurrenceKind::Tag, || place(word));
            self.named_as_function(&name, place(word), context);
        }
        Some(name)
    }

    fn function(&mut self, word: &Passage<'_>, context: Context) {
        let Some(name) = self.tag_name(word, context).filter(|name| !name.is_empty()) else {
            return;
        };
        let catalogue = &self.checker.catalogue;
        if context.is_quiet
            || catalogue.builtins.contains_key(&name)
            || self.definitions.get(&name, true).is_some()
        {
            return;
        }
        let finding = match catalogue.absent.get(&name) {
            Some(section) => absent(&name, section, place(word)).into(),
            None => {
                let message = format!("there is no tag <{name}> to call");
                Finding::warning(message, place(word), "define it with <define-function>")
                    .meaning(self.slip(&name).as_deref())
            }
        };
        self.find(context, finding);
    }
}

/// What is wrong with `count` positional arguments, and which of them is the first too many.
pub(super) fn miscount(
    tag: &str,
    count: usize,
    least: usize,
    most: Option<usize>,
) -> Option<(String, Option<usize>)> {
    let (bound, limit, extra) = match most {
        _ if count < least => ("needs at least", least, None),
        Some(most) if count > most => ("takes at most", most, Some(most)),
        _ => return None,
    };
    let plural = if limit == 1 { "" } else { "s" };
    Some((format!("<{tag}> {bound} {limit} argument{plural}, but has {count}"), extra))
}

/// Why `pattern` is no regular expression. The session is there for its memory limit.
fn pattern_fault(check: PatternCheck, pattern: &str) -> Option<Error> {
    let outcome = Engine::builder().build().session().act(|_| check(pattern));
    outcome.err().filter(|fault| fault.kind() == ErrorKind::Tag)
}

fn unknown_keyword(name: &Passage<'_>, tag: &str, usage: &Usage<'_>) -> Finding {
    let meant = nearest(&name.text, usage.signature.keywords());
    let hint = match meant {
        Some(meant) => format!("did you mean `{meant}=`?"),
        None => format!("{}; quote an argument that has `=` in it", usage.hint(tag)),
    };
    let finding =
        Finding::warning(format!("<{tag}> has no keyword `{}=`", name.text), place(name), hint);
    meant.into_iter().fold(finding, Finding::replacing)
}

pub(super) fn place(word: &Passage<'_>) -> Location {
    word.location(word.whole())
}
