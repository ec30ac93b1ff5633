//! Finds the leftmost-longest match, and its groups.
//!
//! A lazy DFA is run from each place where a match could start, for as long as it lives. So the
//! longest match comes of a single pass. Where the DFA cannot go on, or false starts threaten to
//! take quadratic time, the slower [simulation](super::simulate) takes over.

use std::ops::Range;
use std::sync::OnceLock;

use mhtml_eval::{Charge, Result, Watch};
use regex_automata::dfa::onepass;
use regex_automata::hybrid::dfa as lazy;
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::pool::{Pool, PoolGuard};
use regex_automata::{Anchored, Input, MatchKind};

use super::lazy::Lazy;
use super::simulate::{Simulation, step};
use super::{GROUPS, MatchGroups, STINT, span};

/// The memory that each DFA of a pattern may take.
pub(super) const DFA_LIMIT: usize = 1 << 20;

/// False starts may read this many bytes, and this many more for each byte that the search passes.
const FREE_WASTE: usize = 1024;
const WASTE_PER_BYTE: usize = 16;

/// The forms of a pattern that a search runs.
pub(super) struct Automata {
    nfa: NFA,
    /// There is none if it would be too big.
    lazy: Option<lazy::DFA>,
    /// Finds groups quickly, if no text can match in two ways. Built on first use.
    one_pass: OnceLock<Option<onepass::DFA>>,
    /// Whether a match can start just before each byte.
    starters: [bool; 256],
    is_anchored: bool,
    stint: usize,
    scratch: Pool<Scratch>,
}

/// The memory that a search works in, kept from one to the next.
#[derive(Default)]
struct Scratch {
    lazy: Option<Box<Lazy>>,
    one_pass: Option<onepass::Cache>,
    bounds: Simulation<2>,
    groups: Simulation<{ 2 * GROUPS }>,
    /// For so many bytes.
    charge: (usize, Charge),
}

impl Automata {
    pub(super) fn new(nfa: NFA) -> Self {
        let config = lazy::Config::new()
            .match_kind(MatchKind::All)
            .unicode_word_boundary(true)
            .cache_capacity(DFA_LIMIT);
        Self {
            lazy: lazy::Builder::new().configure(config).build_from_nfa(nfa.clone()).ok(),
            is_anchored: nfa.is_always_start_anchored(),
            one_pass: OnceLock::new(),
            starters: starters(&nfa),
            stint: STINT.div_ceil(nfa.states().len()),
            scratch: Pool::new(Scratch::default),
            nfa,
        }
    }

    /// How many bytes may be read between two looks at the clock.
    pub(super) fn stint(&self) -> usize {
        self.stint
    }

    pub(super) fn size(&self) -> usize {
        self.nfa.memory_usage()
    }

    pub(super) fn search<'a>(&'a self, subject: &'a str, watch: &'a Watch) -> PatternSearch<'a> {
        let clock = TimeCheck { watch, stint: self.stint, left: self.stint };
        PatternSearch { automata: self, scratch: None, subject, clock }
    }

    /// Makes an `attempt` wherever a match could start, until one succeeds or too much is wasted.
    fn scan(
        &self,
        subject: &[u8],
        from: usize,
        mut attempt: impl FnMut(usize) -> Result<MatchAttempt>,
    ) -> Result<PatternScan> {
        let last = if self.is_anchored { 0 } else { subject.len() };
        let (mut start, mut waste) = (from, 0);
        while let Some(rest) = subject.get(start..last) {
            let may_start = |&byte: &u8| self.starters[usize::from(byte)];
            start += rest.iter().position(may_start).unwrap_or(rest.len());
            match attempt(start)? {
                MatchAttempt::EndsAt(end) => return Ok(PatternScan::Settled(Some(start..end))),
                MatchAttempt::Fails { reached, next }
                    if waste <= FREE_WASTE + WASTE_PER_BYTE * (start - from) =>
                {
                    (waste, start) = (waste + reached - start, next);
                }
                MatchAttempt::Fails { .. } | MatchAttempt::Undecided => {
                    return Ok(PatternScan::GivenUpAt(start));
                }
            }
        }
        Ok(PatternScan::Settled(None))
    }

    fn one_pass(&self) -> Option<&onepass::DFA> {
        let build = || {
            let config =
                onepass::Config::new().match_kind(MatchKind::All).size_limit(Some(DFA_LIMIT));
            onepass::Builder::new().configure(config).build_from_nfa(self.nfa.clone()).ok()
        };
        self.one_pass.get_or_init(build).as_ref()
    }
}

/// Searches of one subject.
pub(super) struct PatternSearch<'a> {
    automata: &'a Automata,
    /// Taken from the pool on first use.
    scratch: Option<PoolGuard<'a, Scratch, fn() -> Scratch>>,
    subject: &'a str,
    clock: TimeCheck<'a>,
}

/// What came of trying the pattern at one place.
pub(super) enum MatchAttempt {
    EndsAt(usize),
    /// It read as far as `reached`, and no match starts before `next`.
    Fails {
        reached: usize,
        next: usize,
    },
    /// The DFA cannot tell a word's edge beside a character that is not ASCII.
    Undecided,
}

/// What came of trying it at each place in turn.
enum PatternScan {
    Settled(Option<Range<usize>>),
    GivenUpAt(usize),
}

impl PatternSearch<'_> {
    /// The first match that starts at or after `from`.
    pub(super) fn find(&mut self, from: usize) -> Result<Option<Range<usize>>> {
        match self.scan_by_dfa(from)? {
            PatternScan::Settled(found) => Ok(found),
            PatternScan::GivenUpAt(start) => self.simulate(start),
        }
    }

    fn scan_by_dfa(&mut self, from: usize) -> Result<PatternScan> {
        let (automata, subject) = (self.automata, self.subject.as_bytes());
        let Some(dfa) = &automata.lazy else { return Ok(PatternScan::GivenUpAt(from)) };
        let scratch = self.scratch.get_or_insert_with(|| automata.scratch.get());
        let lazy = &mut **scratch.lazy.get_or_insert_with(|| Box::new(Lazy::new(dfa)));
        automata.scan(subject, from, |start| lazy.attempt(dfa, subject, start, &mut self.clock))
    }

    /// Gives `result`, once the memory that the searches have left behind is charged.
    #[inline]
    pub(super) fn finish<T>(&mut self, result: T) -> Result<T> {
        let Some(Scratch { lazy, bounds, groups, charge, .. }) = self.scratch.as_deref_mut() else {
            return Ok(result);
        };
        let one_pass = self.automata.one_pass.get().and_then(Option::as_ref);
        let size = lazy.as_deref().map_or(0, Lazy::size)
            + one_pass.map_or(0, onepass::DFA::memory_usage)
            + bounds.size()
            + groups.size();
        if size > charge.0 {
            *charge = (2 * size, Charge::of::<u8>(2 * size)?);
        }
        Ok(result)
    }

    #[cold]
    fn simulate(&mut self, from: usize) -> Result<Option<Range<usize>>> {
        let (nfa, within) = (&self.automata.nfa, from..self.subject.len());
        let scratch = self.scratch.get_or_insert_with(|| self.automata.scratch.get());
        Ok(span(&scratch.bounds.run(nfa, self.subject, within, &mut self.clock)?))
    }

    /// The groups of a match that [`find`](Self::find) gave.
    pub(super) fn groups(&mut self, found: Range<usize>) -> Result<MatchGroups> {
        let nfa = &self.automata.nfa;
        let scratch = self.scratch.get_or_insert_with(|| self.automata.scratch.get());
        if let Some(dfa) = self.automata.one_pass() {
            let cache = scratch.one_pass.get_or_insert_with(|| dfa.create_cache());
            let input = Input::new(self.subject).range(found.clone()).anchored(Anchored::Yes);
            let mut slots = [None; 2 * GROUPS];
            let used = &mut slots[..nfa.group_info().slot_len()];
            if let Ok(Some(_)) = dfa.try_search_slots(cache, &input, used) {
                return Ok(MatchGroups(slots));
            }
        }
        scratch.groups.run(nfa, self.subject, found, &mut self.clock).map(MatchGroups)
    }
}

/// Whether a match can start just before each byte, if every anchor and word edge were to hold.
fn starters(nfa: &NFA) -> [bool; 256] {
    let (mut starters, mut seen) = ([false; 256], vec![false; nfa.states().len()]);
    let mut pending = vec![nfa.start_anchored()];
    while let Some(id) = pending.pop() {
        match nfa.state(id) {
            _ if std::mem::replace(&mut seen[id], true) => {}
            State::Look { next, .. } | State::Capture { next, .. } => pending.push(*next),
            State::Union { alternates } => pending.extend(alternates),
            State::BinaryUnion { alt1, alt2 } => pending.extend([alt1, alt2]),
            // An empty match may lie before any character, but not inside one.
            State::Match { .. } => return std::array::from_fn(|byte| !matches!(byte, 0x80..0xC0)),
            state => (0..=u8::MAX)
                .for_each(|byte| starters[usize::from(byte)] |= step(state, byte).is_some()),
        }
    }
    starters
}

/// Checks the time limit now and then, as bytes are read.
pub(super) struct TimeCheck<'a> {
    watch: &'a Watch,
    stint: usize,
    left: usize,
}

impl TimeCheck<'_> {
    /// How many bytes may be read before the next look. It is at least 1.
    #[inline]
    pub(super) fn left(&self) -> usize {
        self.left
    }

    /// Counts bytes that were read.
    #[inline]
    pub(super) fn pass(&mut self, bytes: usize) -> Result<()> {
        self.left = self.left.saturating_sub(bytes);
        if self.left > 0 {
            return Ok(());
        }
        self.left = self.stint;
        self.watch.pace(STINT)
    }
}
