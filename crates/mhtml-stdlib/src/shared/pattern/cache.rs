//! Compiles a pattern once, however often it is used.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::sync::Arc;

use mhtml_eval::{Block, Call, Result};

use super::search::DFA_LIMIT;
use super::{Pattern, SIZE_LIMIT};

/// How many patterns a render keeps.
const MOST_RECENT: usize = 64;

/// A larger pattern is not kept with its page, which may outlive the render.
const LARGEST_REMEMBERED: usize = 256 << 10;

/// Compiling a byte of an automaton takes about as long as reading so many.
const COMPILER_WORK: usize = 8;

/// A pattern that is borrowed from its page, or shared with the render's cache.
pub(crate) type Compiled<'a> = Cow<'a, Arc<Pattern>>;

/// Evaluates an argument to a pattern.
#[inline]
pub(crate) fn argument<'a>(
    call: &mut Call<'a>,
    block: &'a Block,
    caseless: bool,
) -> Result<Compiled<'a>> {
    if let Some(pattern) = recall(block, caseless) {
        return Ok(pattern);
    }
    let source = call.text(block)?;
    compile(call, block, &source, caseless)
}

/// The pattern of an argument that has been evaluated already, to `source`.
#[inline]
pub(crate) fn compiled<'a>(
    call: &mut Call<'a>,
    block: &'a Block,
    source: &str,
    caseless: bool,
) -> Result<Compiled<'a>> {
    recall(block, caseless).map_or_else(|| compile(call, block, source, caseless), Ok)
}

#[inline]
fn recall(block: &Block, caseless: bool) -> Option<Compiled<'_>> {
    block.recall::<Arc<Pattern>>().filter(|it| it.caseless == caseless).map(Cow::Borrowed)
}

fn compile<'a>(
    call: &mut Call<'_>,
    block: &Block,
    source: &str,
    caseless: bool,
) -> Result<Compiled<'a>> {
    let pattern = match call.scratch::<RecentPatterns>().take(source, caseless) {
        Some(pattern) => pattern,
        None => {
            let pattern = Pattern::new(source, caseless).map_err(|it| it.at(block.location()))?;
            call.watch().pace(COMPILER_WORK * pattern.size())?;
            let room = call.room();
            call.scratch::<RecentPatterns>().make_room(pattern.size(), room);
            Arc::new(pattern)
        }
    };
    call.scratch::<RecentPatterns>().0.push_front(pattern.clone());
    if block.is_fixed() && pattern.size() <= LARGEST_REMEMBERED {
        block.remember(pattern.clone());
    }
    Ok(Cow::Owned(pattern))
}

/// The patterns that a render has used, the latest first.
#[derive(Default)]
struct RecentPatterns(VecDeque<Arc<Pattern>>);

impl RecentPatterns {
    fn take(&mut self, source: &str, caseless: bool) -> Option<Arc<Pattern>> {
        let index =
            self.0.iter().position(|it| *it.source == *source && it.caseless == caseless)?;
        self.0.remove(index)
    }

    /// Forgets the oldest patterns until one more, of `size` bytes, fits. They count as memory,
    /// so fewer are kept when the page has little `room`.
    fn make_room(&mut self, mut size: usize, room: usize) {
        self.0.truncate((MOST_RECENT - 1).min(room / (2 * DFA_LIMIT)));
        self.0.retain(|pattern| {
            size += pattern.size();
            size <= SIZE_LIMIT.min(room / 8)
        });
    }
}
