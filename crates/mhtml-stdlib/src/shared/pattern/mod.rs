//! POSIX extended regular expressions.
//!
//! A pattern is [translated](translate) for the `regex` crates, and `regex` says whether it
//! matches. It cannot say where: it prefers the first alternative to the longest match, and cannot
//! be stopped at the time limit. So [`search`] drives the automata that lie beneath it.

mod cache;
pub(crate) mod class;
mod lazy;
mod replace;
mod search;
mod simulate;
mod translate;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use cache::{argument, compiled};
use mhtml_eval::{Charge, Error, Result, Role, Watch};
use regex::{Regex, RegexBuilder};
use regex_automata::nfa::thompson::{self, NFA};
use regex_automata::util::primitives::NonMaxUsize;
use search::Automata;

use super::stack::with_stack;

/// The most memory that a compiled pattern may take.
const SIZE_LIMIT: usize = 10 << 20;

/// Roughly what the compilers hold for each byte of a pattern, in their two trees.
const PARSER_BYTES: usize = 256;

/// The most work between two looks at the clock, in states of the automaton times bytes of text.
const STINT: usize = 1 << 16;

/// The whole match, and the groups 1 to 9.
const GROUPS: usize = 10;

/// The role of a tag that takes these patterns.
pub(crate) const ROLE: Role = Role::Matches(|source| Pattern::new(source, false).map(drop));

/// A compiled pattern. It may be shared between threads.
pub(crate) struct Pattern {
    source: Box<str>,
    caseless: bool,
    translation: String,
    automata: Automata,
    /// Built on first use. There is none if it would be too big.
    regex: OnceLock<Option<Regex>>,
    _charge: Charge,
}

impl Pattern {
    fn new(source: &str, caseless: bool) -> Result<Self> {
        let translation = translate::translate(source, caseless)?;
        let parsing = Charge::of::<[u8; PARSER_BYTES]>(translation.len())?;
        let config = thompson::Config::new().nfa_size_limit(Some(SIZE_LIMIT));
        // A translation is well formed, so only its size or its depth can be refused.
        let nfa = with_stack(|| NFA::compiler().configure(config).build(&translation).ok());
        drop(parsing);
        let automata = Automata::new(nfa.ok_or_else(too_big)?);
        // `regex` holds another such automaton, and states for running it.
        let size = size_of::<Self>() + source.len() + translation.len() + 3 * automata.size();
        let (source, regex, _charge) = (source.into(), OnceLock::new(), Charge::of::<u8>(size)?);
        Ok(Self { source, caseless, translation, automata, regex, _charge })
    }

    /// Whether there is a match anywhere in `subject`.
    pub(crate) fn is_match(&self, subject: &str, watch: &Watch) -> Result<bool> {
        if subject.len() < self.automata.stint()
            && let Some(regex) = self.regex()
        {
            return Ok(regex.is_match(subject));
        }
        Ok(self.find(subject, watch)?.is_some())
    }

    /// The bytes of the match that starts first and, of those, is the longest.
    pub(crate) fn find(&self, subject: &str, watch: &Watch) -> Result<Option<Range<usize>>> {
        let mut search = self.automata.search(subject, watch);
        search.find(0).and_then(|found| search.finish(found))
    }

    /// The groups of a match that [`find`](Self::find) gave.
    pub(crate) fn groups(
        &self,
        subject: &str,
        found: Range<usize>,
        watch: &Watch,
    ) -> Result<MatchGroups> {
        let mut search = self.automata.search(subject, watch);
        search.groups(found).and_then(|groups| search.finish(groups))
    }

    fn regex(&self) -> Option<&Regex> {
        let build = || RegexBuilder::new(&self.translation).size_limit(SIZE_LIMIT).build().ok();
        self.regex.get_or_init(|| with_stack(build)).as_ref()
    }

    /// Roughly the memory that it takes, in bytes.
    fn size(&self) -> usize {
        self.source.len() + self.translation.len() + self.automata.size()
    }
}

/// An offset at which a group starts or ends, if the group took part.
type Slot = Option<NonMaxUsize>;

/// Where the groups of one match lie.
pub(crate) struct MatchGroups([Slot; 2 * GROUPS]);

impl MatchGroups {
    /// The bytes of a group, if it took part. Group 0 is the whole match.
    pub(crate) fn get(&self, group: usize) -> Option<Range<usize>> {
        span(self.0.get(2 * group..)?)
    }

    /// The highest group that took part.
    pub(crate) fn highest(&self) -> usize {
        (0..GROUPS).rfind(|&group| self.get(group).is_some()).unwrap_or(0)
    }
}

/// The bytes between the first two slots.
fn span(slots: &[Slot]) -> Option<Range<usize>> {
    match slots {
        [Some(start), Some(end), ..] => Some(start.get()..end.get()),
        _ => None,
    }
}

fn too_big() -> Error {
    Error::new("the regular expression is too big to compile")
        .with_hint("use smaller counts, fewer classes or less nesting")
}
