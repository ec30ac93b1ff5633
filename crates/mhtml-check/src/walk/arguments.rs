//! Compares a call's arguments with its tag's signature.

use mhtml_eval::{Engine, Error, ErrorKind, nearest};
use mhtml_syntax::Shape;

use super::names::absent;
use super::words::{Arguments, place};
use super::{Context, Walk, has_placeholder, is_constant, warning};
use crate::catalogue::PatternCheck;
use crate::definitions::KnownDefinition;

use crate::passage::Passage;
use crate::signature::{Signature, SignatureOperand};
use crate::standard::{
    BUILTIN_PACKAGE, INHIBIT_COMMENTS, PROLOGUE, SEARCH_SETTINGS, SECTION_VARIABLES, USER_PACKAGE,
};
use crate::{Finding, OccurrenceKind};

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
                None => self.find(context, unknown_keyword(name, value, arguments.tag(), usage)),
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

fn unknown_keyword(
    name: &Passage<'_>,
    value: &Passage<'_>,
    tag: &str,
    usage: &Usage<'_>,
) -> Finding {
    let meant = nearest(&name.text, usage.signature.keywords());
    let hint = match meant {
        Some(meant) => format!("did you mean `{meant}=`?"),
        None if value.text.starts_with('=') => {
            "a comparison is an expression, as in <$ n == 2>".into()
        }
        None => format!("{}; quote an argument that has `=` in it", usage.hint(tag)),
    };
    let finding =
        Finding::warning(format!("<{tag}> has no keyword `{}=`", name.text), place(name), hint);
    meant.into_iter().fold(finding, Finding::replacing)
}
