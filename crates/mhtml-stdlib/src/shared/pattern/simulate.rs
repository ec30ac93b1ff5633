//! Follows every way through a pattern at once. This serves for any pattern and any subject, in
//! time that is at worst the product of their sizes.

use std::ops::Range;

use mhtml_eval::Result;
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::primitives::{NonMaxUsize, StateID};

use super::Slot;
use super::search::TimeCheck;

/// One way through the pattern: the state that it has reached, and its first `N` slots.
type Thread<const N: usize> = (StateID, [Slot; N]);

/// Threads are always in order of preference: the earlier start, then the earlier alternative and
/// more repeats. Of those that reach one state together, only the first goes on.
#[derive(Default)]
pub(super) struct Simulation<const N: usize> {
    /// The threads that have arrived at the current offset.
    arrived: Vec<Thread<N>>,
    /// The branches that one of them has yet to follow, the preferred one last.
    pending: Vec<Thread<N>>,
    /// The threads that wait for a byte, or have matched.
    settled: Vec<Thread<N>>,
    /// For each state, the last round in which a thread reached it.
    reached: Vec<u64>,
    round: u64,
}

impl<const N: usize> Simulation<N> {
    /// The slots of the leftmost-longest match `within` a part of `subject`; all empty if none.
    pub(super) fn run(
        &mut self,
        nfa: &NFA,
        subject: &str,
        within: Range<usize>,
        clock: &mut TimeCheck<'_>,
    ) -> Result<[Slot; N]> {
        self.reached.resize(nfa.states().len(), 0);
        self.arrived.clear();
        let mut best = [None; N];
        for at in within.start..=within.end {
            clock.pass(1)?;
            if best[0].is_none() && subject.is_char_boundary(at) {
                self.arrived.push((nfa.start_anchored(), [None; N]));
            } else if best[0].is_some() && self.arrived.is_empty() {
                break;
            }
            self.settle(nfa, subject.as_bytes(), at);
            self.advance(nfa, subject.as_bytes().get(at).copied(), &mut best);
        }
        Ok(best)
    }

    /// Roughly the memory that it takes, in bytes.
    pub(super) fn size(&self) -> usize {
        (self.arrived.capacity() + self.pending.capacity() + self.settled.capacity())
            * size_of::<Thread<N>>()
            + size_of_val(&self.reached[..])
    }

    /// Takes each thread that has arrived as far as it can go without reading.
    fn settle(&mut self, nfa: &NFA, subject: &[u8], at: usize) {
        self.round += 1;
        self.pending.extend(self.arrived.drain(..).rev());
        while let Some((id, mut slots)) = self.pending.pop() {
            match nfa.state(id) {
                _ if std::mem::replace(&mut self.reached[id], self.round) == self.round => {}
                State::Union { alternates } => {
                    self.pending.extend(alternates.iter().rev().map(|&next| (next, slots)));
                }
                State::BinaryUnion { alt1, alt2 } => {
                    self.pending.extend([(*alt2, slots), (*alt1, slots)]);
                }
                State::Look { look, next } if nfa.look_matcher().matches(*look, subject, at) => {
                    self.pending.push((*next, slots));
                }
                State::Capture { slot, next, .. } => {
                    if let Some(slot) = slots.get_mut(slot.as_usize()) {
                        *slot = NonMaxUsize::new(at);
                    }
                    self.pending.push((*next, slots));
                }
                _ => self.settled.push((id, slots)),
            }
        }
    }

    /// Moves the threads over a byte. One that has matched is the `best` so far, since those that
    /// started later than the last to match are dropped.
    fn advance(&mut self, nfa: &NFA, byte: Option<u8>, best: &mut [Slot; N]) {
        for (id, slots) in self.settled.drain(..) {
            match nfa.state(id) {
                _ if start(best).is_some_and(|first| start(&slots) > Some(first)) => break,
                State::Match { .. } => *best = slots,
                state => {
                    self.arrived.extend(byte.and_then(|it| step(state, it)).map(|it| (it, slots)));
                }
            }
        }
    }
}

fn start(slots: &[Slot]) -> Option<usize> {
    slots[0].map(NonMaxUsize::get)
}

/// The state that `byte` leads to, if `state` accepts it.
pub(super) fn step(state: &State, byte: u8) -> Option<StateID> {
    match state {
        State::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
        State::Sparse(transitions) => transitions.matches_byte(byte),
        State::Dense(transitions) => transitions.matches_byte(byte),
        _ => None,
    }
}
