//! The contexts and patterns of the grammars, each made ready when it is first needed.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use onig::{Regex, RegexOptions, Syntax};
use serde_json::{Value, json};
use syntect::parsing::syntax_definition::{
    Context, ContextReference, MatchOperation, MatchPattern, context_iter,
};
use syntect::parsing::{SyntaxReference, SyntaxSet};

use super::pattern::{CharacterSet, Preceding};
use super::prefilter::{LinePlace, Prefilter};

pub(in crate::highlight) static GRAMMARS: LazyLock<SyntaxSet> =
    LazyLock::new(two_face::syntax::extra_newlines);

/// The context in which each of the grammars starts.
static STARTS: LazyLock<Vec<OnceLock<Option<Arc<RuleSet>>>>> =
    LazyLock::new(|| GRAMMARS.syntaxes().iter().map(|_| OnceLock::new()).collect());

/// What has been made of the parts of the grammars, by their addresses.
type Prepared<T> = LazyLock<Mutex<HashMap<usize, Arc<T>>>>;

static RULE_SETS: Prepared<RuleSet> = LazyLock::new(Mutex::default);
static RULES: Prepared<Rule> = LazyLock::new(Mutex::default);

/// A context, with the patterns of all that it includes, in order.
pub(super) struct RuleSet {
    pub(super) context: &'static Context,
    /// For each sort of [`Preceding`], the rules that can match there, with what they can start at.
    rules: [Vec<(CharacterSet, Arc<Rule>)>; 3],
    prototype: OnceLock<Option<Arc<RuleSet>>>,
}

impl RuleSet {
    /// The context in which `grammar` starts: it has the grammar's scope and one empty pattern.
    pub(super) fn start_of(grammar: &SyntaxReference) -> Option<&'static Self> {
        let index = GRAMMARS.syntaxes().iter().position(|it| std::ptr::eq(it, grammar))?;
        let is_start = |context: &&Context| {
            context.meta_content_scope == [grammar.scope]
                && !context.meta_include_prototype
                && context.patterns.len() == 1
                && context.match_at(0).is_ok_and(|it| it.regex.regex_str().is_empty())
        };
        let numbered = |it| context_with(json!({ "syntax_index": index, "context_index": it }));
        let start = || (0_usize..).map_while(numbered).find(is_start).map(Self::of);
        STARTS[index].get_or_init(start).as_deref()
    }

    fn of(context: &'static Context) -> Arc<Self> {
        prepared(&RULE_SETS, context, || {
            let patterns = context_iter(&GRAMMARS, context).flat_map(|(it, at)| it.match_at(at));
            let rules = Vec::from_iter(patterns.map(Rule::of));
            let rules = Preceding::ALL.map(|preceding| {
                let all =
                    rules.iter().map(|it| (it.prefilter.starts[preceding as usize], it.clone()));
                all.filter(|(starts, _)| *starts != 0).collect()
            });
            Self { context, rules, prototype: OnceLock::new() }
        })
    }

    /// The rules that are tried before these in every context of the grammar, such as comments.
    pub(super) fn prototype(&self) -> Option<&Self> {
        let prototype = || context_with(json!(self.context.prototype?)).map(Self::of);
        self.prototype.get_or_init(prototype).as_deref()
    }

    /// The rules that may match at `place`.
    pub(super) fn candidates(&self, place: LinePlace) -> impl Iterator<Item = &Rule> {
        self.rules[place.preceding as usize].iter().filter_map(move |(starts, rule)| {
            let fits = starts & place.next != 0 && rule.prefilter.needed & place.missing == 0;
            fits.then_some(&**rule)
        })
    }
}

pub(super) struct Rule {
    pub(super) pattern: &'static MatchPattern,
    /// Whether it has `\G` or `\K`, with which a match depends on where the search for it starts.
    pub(super) needs_search: bool,
    prefilter: Prefilter,
    regex: OnceLock<Option<Regex>>,
    targets: OnceLock<Option<Targets>>,
}

/// The contexts that a rule enters.
pub(super) struct Targets {
    pub(super) sets: Vec<Arc<RuleSet>>,
    /// Rules that come first until the last of those is left, such as the end of embedded code.
    pub(super) overriding: Option<Arc<RuleSet>>,
}

impl Rule {
    fn of(pattern: &'static MatchPattern) -> Arc<Self> {
        prepared(&RULES, pattern, || {
            let source = pattern.regex.regex_str();
            let needs_search = source.contains(r"\G") || source.contains(r"\K");
            let prefilter =
                Prefilter::new(if needs_search || pattern.has_captures { "" } else { source });
            Self {
                pattern,
                needs_search,
                prefilter,
                regex: OnceLock::new(),
                targets: OnceLock::new(),
            }
        })
    }

    pub(super) fn regex(&self) -> Option<&Regex> {
        self.regex.get_or_init(|| compile(self.pattern.regex.regex_str())).as_ref()
    }

    /// There are none if it names a grammar that is not in the set.
    pub(super) fn targets(&self) -> Option<&Targets> {
        let resolve = |it: &ContextReference| it.resolve(&GRAMMARS).map(RuleSet::of);
        let targets = || {
            let references = match &self.pattern.operation {
                MatchOperation::Push(references) | MatchOperation::Set(references) => references,
                MatchOperation::Pop | MatchOperation::None => &[][..],
            };
            Some(Targets {
                sets: references.iter().map(resolve).collect::<Result<_, _>>().ok()?,
                overriding: self.pattern.with_prototype.as_ref().map(resolve).transpose().ok()?,
            })
        };
        self.targets.get_or_init(targets).as_ref()
    }
}

pub(super) fn compile(pattern: &str) -> Option<Regex> {
    Regex::with_options(pattern, RegexOptions::REGEX_OPTION_CAPTURE_GROUP, Syntax::default()).ok()
}

/// The context with this `ContextId`. Only serde can make a reference of one.
fn context_with(id: Value) -> Option<&'static Context> {
    let reference: ContextReference = serde_json::from_value(json!({ "Direct": id })).ok()?;
    reference.resolve(&GRAMMARS).ok()
}

fn prepared<P, T>(all: &Prepared<T>, part: &'static P, make: impl FnOnce() -> T) -> Arc<T> {
    let mut all = all.lock().unwrap_or_else(PoisonError::into_inner);
    all.entry(std::ptr::from_ref(part).addr()).or_insert_with(|| Arc::new(make())).clone()
}
