//! All that something was made from.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::dependency::Dependency;
use super::disk::Disk;
use crate::digest::Digest;

/// So few files are looked at each time. That is quick, and cannot be late as a notice can.
const FEW: usize = 64;

/// The system does not report every change: not those that another machine makes on a shared disk.
const LONGEST_TRUST: Duration = Duration::from_secs(5);

/// Stands for a file that was seen in two states. No answer has it.
const CHANGED: Digest = Digest(0);

/// The questions that a render asked, each with the digest of its answer.
#[derive(Debug, Default)]
pub struct Dependencies {
    answers: foldhash::HashMap<Dependency, Digest>,
    /// The watcher's version when they were last found to hold, and the time of that.
    confirmed: Mutex<Option<(u64, Instant)>>,
}

impl Dependencies {
    /// Each question with its answer, in order.
    pub fn answers(&self) -> BTreeMap<&Dependency, &Digest> {
        self.answers.iter().collect()
    }

    /// Adds an answer, and says whether it agrees with any earlier one.
    pub(crate) fn add(&mut self, dependency: Dependency, answer: Digest) -> bool {
        let known = self.answers.entry(dependency).or_insert(answer);
        if *known != answer {
            *known = CHANGED;
        }
        *known == answer
    }

    pub(crate) fn merge(&mut self, other: &Self) {
        other.answers.iter().for_each(|(it, answer)| _ = self.add(it.clone(), *answer));
    }

    /// Whether all the answers were still the same at some time after `since`. So requests that have
    /// waited together share one look. Many are looked at only after the system has reported a change.
    pub(crate) fn hold(&self, disk: &Disk, since: Instant) -> bool {
        let mut confirmed = self.confirmed.lock().unwrap_or_else(PoisonError::into_inner);
        let (now, are_few) = ((disk.watcher.version(), Instant::now()), self.answers.len() <= FEW);
        let is_trusted = |then: (_, _)| then.0 == now.0 && now.1 - then.1 < LONGEST_TRUST;
        if confirmed.is_some_and(|then| then.1 > since || (!are_few && is_trusted(then))) {
            return true;
        }
        let mut paths = self.answers.keys().filter_map(Dependency::path);
        let is_watched = are_few || paths.all(|it| disk.watcher.add(&disk.path(it)).is_ok());
        let holds = self.are_current(disk);
        *confirmed = (holds && is_watched).then_some(now);
        holds
    }

    /// As [`hold`](Self::hold), by looking at each.
    pub(crate) fn are_current(&self, disk: &Disk) -> bool {
        self.answers.iter().all(|(dependency, answer)| disk.digest(dependency) == *answer)
    }
}
