//! Room for recursion that has a bound of its own, such as a parser's.

/// Enough for the deepest pattern or data file, unoptimised.
const NEEDED: usize = 1 << 20;

/// Runs `work` with more stack than a tag is sure to have. It must not evaluate anything.
pub(crate) fn with_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(NEEDED, 2 * NEEDED, work)
}
