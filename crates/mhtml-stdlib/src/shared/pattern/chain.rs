//! Patterns that can be matched in just one way, such as `([a-z]+)=([^;]*)`: a row of runs of
//! bytes, none of which could take a byte that the next needs. Most patterns in pages are such, and
//! need no automaton.

use std::num::NonZeroU64;
use std::ops::Range;

use regex_automata::util::primitives::NonMaxUsize;
use regex_syntax::hir::{Class, Hir, HirKind, Look};

use super::search::Attempt;
use super::{GROUPS, Groups};

/// A longer translation is unlikely to be a chain, and is not parsed again to find out.
const LONGEST: usize = 400;

/// A survey gives each run a lane of a word, so that one pass over the subject does for all.
const SURVEYED_RUNS: usize = 4;
const LANE: usize = u64::BITS as usize / SURVEYED_RUNS;

pub(super) struct Chain {
    runs: Vec<Run>,
    /// For each byte, the bits of the runs that take it.
    takers: [u32; 256],
    /// The same for a survey, with each bit at the foot of its lane.
    lanes: [u64; 256],
    /// For each end of a group, its slot and the number of runs before it.
    edges: Vec<(usize, usize)>,
    at_start: bool,
    at_end: bool,
}

struct Run {
    bit: u32,
    least: usize,
    most: usize,
}

impl Chain {
    pub(super) fn new(translation: &str) -> Option<Box<Self>> {
        let (runs, edges, at_start, at_end) = Default::default();
        let mut chain =
            Box::new(Self { runs, takers: [0; _], lanes: [0; _], edges, at_start, at_end });
        chain.add(
            &(translation.len() <= LONGEST).then(|| regex_syntax::parse(translation).ok())??,
        )?;
        chain.has_one_way().then_some(chain)
    }

    fn add(&mut self, hir: &Hir) -> Option<()> {
        match hir.kind() {
            HirKind::Empty => {}
            HirKind::Look(Look::Start) if self.runs.is_empty() => self.at_start = true,
            HirKind::Look(Look::End) => self.at_end = true,
            HirKind::Concat(parts) => parts.iter().try_for_each(|part| self.add(part))?,
            HirKind::Capture(group) => {
                let slot = 2 * group.index as usize;
                self.edges.push((slot, self.runs.len()));
                self.add(&group.sub)?;
                self.edges.push((slot + 1, self.runs.len()));
            }
            HirKind::Literal(text) => text.0.iter().try_for_each(|&it| self.push([it], 1, 1))?,
            HirKind::Class(_) => self.push(bytes_of(hir, false)?, 1, 1)?,
            HirKind::Repetition(repeat) => {
                let bytes = bytes_of(&repeat.sub, repeat.min <= 1 && repeat.max.is_none())?;
                let most = repeat.max.map_or(usize::MAX, |most| most as usize);
                self.push(bytes, repeat.min as usize, most)?;
            }
            HirKind::Look(_) | HirKind::Alternation(_) => return None,
        }
        Some(())
    }

    fn push(
        &mut self,
        bytes: impl IntoIterator<Item = u8>,
        least: usize,
        most: usize,
    ) -> Option<()> {
        let bit = 1_u32.checked_shl(self.runs.len() as u32).filter(|_| !self.at_end)?;
        let lane = 1_u64.unbounded_shl((LANE * self.runs.len()) as u32);
        for byte in bytes.into_iter().map(usize::from) {
            self.takers[byte] |= bit;
            self.lanes[byte] |= lane;
        }
        self.runs.push(Run { bit, least, most });
        Some(())
    }

    fn has_one_way(&self) -> bool {
        // The runs that may take the first byte after the one in hand.
        let mut next = 0;
        self.runs.iter().rev().all(|run| {
            let is_contested = |takers: &u32| takers & run.bit != 0 && takers & next != 0;
            let is_clear = run.least == run.most || !self.takers.iter().any(is_contested);
            next = run.bit | if run.least == 0 { next } else { 0 };
            is_clear
        })
    }

    /// Looks for the match at `start`.
    #[inline(always)]
    pub(super) fn attempt(&self, subject: &impl Subject, start: usize) -> Attempt {
        let (mut at, mut next) = (start, start + 1);
        for (index, run) in self.runs.iter().enumerate() {
            let length = subject.run_length(self, index, at, run.most);
            at += length;
            if index == 0 && run.most == usize::MAX {
                // From anywhere inside this run, an attempt would end it at the same place.
                next = next.max(at);
            }
            if length < run.least {
                return Attempt::Fails { reached: at, next };
            }
        }
        let is_placed = (!self.at_start || start == 0) && (!self.at_end || at == subject.len());
        if is_placed { Attempt::EndsAt(at) } else { Attempt::Fails { reached: at, next } }
    }

    /// The groups of the match at `start`.
    pub(super) fn groups(&self, subject: &impl Subject, start: usize) -> Groups {
        let (mut offsets, mut at) = ([start; u32::BITS as usize + 1], start);
        for (index, (run, end)) in self.runs.iter().zip(&mut offsets[1..]).enumerate() {
            at += subject.run_length(self, index, at, run.most);
            *end = at;
        }
        let mut slots = [None; 2 * GROUPS];
        (slots[0], slots[1]) = (NonMaxUsize::new(start), NonMaxUsize::new(at));
        for &(slot, runs) in self.edges.iter().filter(|(slot, _)| *slot < 2 * GROUPS) {
            slots[slot] = NonMaxUsize::new(offsets[runs]);
        }
        Groups(slots)
    }

    /// Surveys a subject, if both it and the chain are short and a match takes at least one byte.
    #[inline]
    pub(super) fn survey(&self, subject: &[u8]) -> Option<Survey> {
        let mut taken = [0; SURVEYED_RUNS];
        if subject.len() >= 64 || self.runs.len() > taken.len() || self.runs.first()?.least == 0 {
            return None;
        }
        for (index, chunk) in subject.chunks(LANE).enumerate() {
            let lanes =
                chunk.iter().rfold(0, |bits, &byte| 2 * bits + self.lanes[usize::from(byte)]);
            for (run, bits) in taken.iter_mut().enumerate() {
                *bits |= (lanes >> (run * LANE) & ((1 << LANE) - 1)) << (index * LANE);
            }
        }
        Some(Survey { taken, length: subject.len() })
    }

    /// The first match that starts at or after `start`.
    #[inline(always)]
    pub(super) fn find(&self, survey: &Survey, mut start: usize) -> Option<Range<usize>> {
        loop {
            start += NonZeroU64::new(survey.taken[0] >> start)?.trailing_zeros() as usize;
            match self.attempt(survey, start) {
                Attempt::EndsAt(end) => return Some(start..end),
                Attempt::Fails { next, .. } => start = next,
                Attempt::Undecided => return None,
            }
        }
    }
}

/// A text that a chain is matched against.
pub(super) trait Subject {
    fn len(&self) -> usize;

    /// How many of the bytes from `at` on the run with this index takes, up to `most`.
    fn run_length(&self, chain: &Chain, run: usize, at: usize, most: usize) -> usize;
}

impl Subject for &[u8] {
    fn len(&self) -> usize {
        <[u8]>::len(self)
    }

    #[inline(always)]
    fn run_length(&self, chain: &Chain, run: usize, at: usize, most: usize) -> usize {
        let rest = &self[at..];
        let rest = &rest[..rest.len().min(most)];
        let stop = rest.iter().position(|&byte| chain.takers[usize::from(byte)] & 1 << run == 0);
        stop.unwrap_or(rest.len())
    }
}

/// For each run, a bit for each byte of a short subject that it takes. A loop over a word ends
/// where the processor cannot foresee, and that costs more than the loop; counting bits does not.
pub(super) struct Survey {
    taken: [u64; SURVEYED_RUNS],
    length: usize,
}

impl Subject for Survey {
    fn len(&self) -> usize {
        self.length
    }

    #[inline(always)]
    fn run_length(&self, _: &Chain, run: usize, at: usize, most: usize) -> usize {
        most.min((self.taken[run] >> at).trailing_ones() as usize)
    }
}

/// The bytes of the one character that `hir` matches. Characters beyond ASCII have several bytes,
/// so they will do only if they all match and `any_length` of them may.
fn bytes_of(hir: &Hir, any_length: bool) -> Option<Vec<u8>> {
    let ranges = match hir.kind() {
        HirKind::Literal(text) if text.0.len() == 1 => return Some(text.0.to_vec()),
        HirKind::Class(Class::Unicode(class)) => class.ranges(),
        _ => return None,
    };
    let mut bytes = Vec::new();
    for range in ranges {
        let last = match range.end() {
            char::MAX if any_length && range.start() <= '\u{80}' => u8::MAX,
            end => u8::try_from(end).ok().filter(u8::is_ascii)?,
        };
        bytes.extend(u8::try_from(range.start()).ok()?..=last);
    }
    Some(bytes)
}
