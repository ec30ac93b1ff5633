//! Runs the lazy DFA from one place.

use mhtml_eval::Result;
use regex_automata::Anchored;
use regex_automata::hybrid::LazyStateID;
use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::util::start;

use super::search::{MatchAttempt, TimeCheck};

/// The part of a DFA that has been built so far.
pub(super) struct Lazy {
    cache: Cache,
    /// The first state, if it is the same at every place, and how often the cache had been cleared
    /// when it was found. Clearing renumbers the states.
    first: Option<(LazyStateID, usize)>,
}

impl Lazy {
    pub(super) fn new(dfa: &DFA) -> Self {
        Self { cache: dfa.create_cache(), first: None }
    }

    pub(super) fn size(&self) -> usize {
        self.cache.memory_usage()
    }

    /// Looks for the longest match at `start`. The DFA reports each match one byte after its end.
    pub(super) fn attempt(
        &mut self,
        dfa: &DFA,
        subject: &[u8],
        start: usize,
        clock: &mut TimeCheck<'_>,
    ) -> Result<MatchAttempt> {
        let first = self.common_first().or_else(|| self.find_first(dfa, &subject[..start]));
        let Some(mut state) = first else { return Ok(MatchAttempt::Undecided) };
        let (mut at, mut end) = (start, None);
        while at < subject.len() {
            let (from, stint) = (at, &subject[..subject.len().min(at + clock.left())]);
            while let Some(&byte) = stint.get(at) {
                let Ok(next) = dfa.next_state(&mut self.cache, state, byte) else {
                    return Ok(MatchAttempt::Undecided);
                };
                if next.is_match() {
                    end = Some(at);
                } else if next.is_tagged() {
                    clock.pass(at + 1 - from)?;
                    return Ok(match end {
                        _ if !next.is_dead() => MatchAttempt::Undecided,
                        Some(end) => MatchAttempt::EndsAt(end),
                        None => self.failure(dfa, subject, start, at),
                    });
                }
                (state, at) = (next, at + 1);
            }
            clock.pass(at - from)?;
        }
        Ok(match dfa.next_eoi_state(&mut self.cache, state) {
            Ok(last) if last.is_match() => MatchAttempt::EndsAt(at),
            Ok(_) => {
                end.map_or_else(|| self.failure(dfa, subject, start, at), MatchAttempt::EndsAt)
            }
            Err(_) => MatchAttempt::Undecided,
        })
    }

    /// The failure of an attempt at `start`. Later ones that would only fall in with it are passed
    /// over, as are all inside a word for the pattern `[a-z]+(=|:)`.
    #[inline]
    fn failure(&self, dfa: &DFA, subject: &[u8], start: usize, reached: usize) -> MatchAttempt {
        let step = |state: LazyStateID, byte: &u8| {
            Some(dfa.next_state_untagged(&self.cache, state, *byte)).filter(|it| !it.is_tagged())
        };
        let passed = || {
            let first = self.common_first().filter(|it| !it.is_tagged())?;
            let (byte, rest) = subject[start..].split_first()?;
            let second = step(first, byte)?;
            let falls_in = |byte: &&u8| {
                step(first, byte) == Some(second) && step(second, byte) == Some(second)
            };
            Some(rest.iter().take_while(falls_in).count())
        };
        MatchAttempt::Fails { reached, next: start + 1 + passed().unwrap_or(0) }
    }

    fn common_first(&self) -> Option<LazyStateID> {
        self.first.filter(|(_, clears)| *clears == self.cache.clear_count()).map(|(it, _)| it)
    }

    #[inline(never)]
    fn find_first(&mut self, dfa: &DFA, before: &[u8]) -> Option<LazyStateID> {
        let config = start::Config::new().anchored(Anchored::Yes);
        let config = config.look_behind(before.last().copied());
        let first = dfa.start_state(&mut self.cache, &config).ok()?;
        if dfa.get_nfa().look_set_any().is_empty() {
            self.first = Some((first, self.cache.clear_count()));
        }
        Some(first)
    }
}
