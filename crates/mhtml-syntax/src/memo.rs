//! Keeps the reading of a text linear when many of its tags are unfinished.
//!
//! A search for an end or a closer that fails has run to the end of the text. After the first such
//! failure, one pass works out which other searches would fail too.

use std::any::Any;
use std::hash::{BuildHasher, RandomState};
use std::sync::OnceLock;

use crate::delimit::fold;
use crate::scanner::ends_name;
use crate::{LONGEST_NAME, Scanner, Span, SyntaxError};

/// Grants so many bytes, or refuses. What it gives is kept for as long as they are.
pub type Budget = fn(usize) -> Option<Lease>;

type Lease = Box<dyn Any + Send + Sync>;

/// What failed searches have shown about one text. Pass the same memo to every
/// [`read`](Scanner::read) of that text, and to no other.
#[derive(Debug, Default)]
pub struct Memo(OnceLock<Box<[Failures; 2]>>);

/// What a memo takes once it knows anything.
const OVERHEAD: usize = size_of::<[Failures; 2]>();

/// A text has one of these with comments on, and one with them off.
#[derive(Debug, Default)]
struct Failures {
    ends: OnceLock<Ends>,
    /// For ordinary names, and for [odd](is_odd) ones, which take longer to find.
    closers: [OnceLock<Closers>; 2],
}

impl Memo {
    fn known(&self, scanner: &Scanner<'_>) -> Option<&Failures> {
        self.0.get().map(|failures| &failures[usize::from(scanner.comments)])
    }

    fn learn(&self, scanner: &Scanner<'_>) -> &Failures {
        &self.0.get_or_init(Box::default)[usize::from(scanner.comments)]
    }

    fn is_endless(&self, scanner: &Scanner<'_>, start: usize) -> bool {
        self.known(scanner).and_then(|known| known.ends.get()).is_some_and(|ends| ends.lacks(start))
    }

    pub(crate) fn tag_end(
        &self,
        scanner: &Scanner<'_>,
        start: usize,
    ) -> Result<usize, SyntaxError> {
        if self.is_endless(scanner, start) {
            return Err(SyntaxError::NoEnd);
        }
        let end = scanner.tag_end(start);
        if end == Err(SyntaxError::NoEnd) {
            fill(&self.learn(scanner).ends, || Ends::new(scanner, start))?;
        }
        end
    }

    pub(crate) fn closer(
        &self,
        scanner: &Scanner<'_>,
        name: &[u8],
        from: usize,
    ) -> Result<usize, SyntaxError> {
        let odd = is_odd(name);
        let known = self.known(scanner).and_then(|known| known.closers[usize::from(odd)].get());
        if known.is_some_and(|closers| closers.lacks(name, from)) {
            return Err(SyntaxError::NoCloser);
        }
        let closer = scanner.closer(name, from);
        if closer == Err(SyntaxError::NoCloser) {
            let closers = &self.learn(scanner).closers[usize::from(odd)];
            fill(closers, || Closers::new(scanner, from, odd))?;
        }
        closer
    }
}

fn fill<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Option<T>) -> Result<(), SyntaxError> {
    if cell.get().is_none() {
        // Another thread may get there first, with the same.
        _ = cell.set(make().ok_or(SyntaxError::NoRoom)?);
    }
    Ok(())
}

/// For each offset from `start` on, whether a tag that starts there has no end.
#[derive(Debug)]
struct Ends {
    start: usize,
    endless: Vec<bool>,
    _lease: Lease,
}

impl Ends {
    fn new(scanner: &Scanner<'_>, start: usize) -> Option<Self> {
        /// How far the depth sinks in the rest of the text, from outside and from inside quotes.
        type Sink = (usize, usize);

        // An expression cannot be read backwards, so what stands before one is searched each time.
        let expression = (start..scanner.bytes.len()).rfind(|&at| scanner.opens_expression(at));
        let start = expression.map_or(start, |last| last + 1);
        let _lease = (scanner.budget)(OVERHEAD + scanner.bytes.len() - start)?;
        let mut endless = vec![false; scanner.bytes.len() - start];
        let (mut next, mut after_next, mut line_end): (Sink, Sink, Sink) = Default::default();
        for at in (start..scanner.bytes.len()).rev() {
            let (outside, inside) = next;
            let here = match scanner.bytes[at] {
                b'\\' => after_next,
                b'"' => (inside, outside),
                b';' if scanner.is_comment(at) => line_end,
                b'<' => (outside.saturating_sub(1), inside),
                b'>' => (outside + 1, inside),
                b'\n' => {
                    line_end = next;
                    next
                }
                _ => next,
            };
            endless[at - start] = outside == 0;
            (next, after_next) = (here, next);
        }
        Some(Self { start, endless, _lease })
    }

    fn lacks(&self, at: usize) -> bool {
        at.checked_sub(self.start).and_then(|at| self.endless.get(at)) == Some(&true)
    }
}

/// The openers and closers from `start` on.
#[derive(Debug)]
struct Closers {
    start: usize,
    /// From each `;;;` to the next, or to the end of its line. A body can start in one of these,
    /// if a backslash in the opener hid it, and then sees the tags in the rest of it.
    comments: Vec<Span>,
    /// In the order of their keys.
    events: Vec<TagEvent>,
    hasher: RandomState,
    _lease: Lease,
}

/// The hash of a name, the start of the comment that it is in, and its offset. The hash is keyed,
/// so no text can be written to make two names collide.
type Key = (u64, usize, usize);

/// Where the comment of a key would start if it is in none. It sorts last.
const OUTSIDE: usize = usize::MAX;

#[derive(Debug)]
struct TagEvent {
    key: Key,
    closes: bool,
    /// The closers of this name that are left over from here on.
    spare: u32,
}

impl Closers {
    fn new(scanner: &Scanner<'_>, start: usize, odd: bool) -> Option<Self> {
        let stops = || scanner.stops(start);
        let brackets = stops().flat_map(|at| tags_at(scanner, at, odd)).count();
        let comments = stops().filter(|&at| scanner.bytes[at] == b';').count();
        let size = OVERHEAD + brackets * size_of::<TagEvent>() + comments * size_of::<Span>();
        let mut closers = Self {
            _lease: (scanner.budget)(size)?,
            start,
            comments: Vec::with_capacity(comments),
            events: Vec::with_capacity(brackets),
            hasher: RandomState::new(),
        };
        for at in stops() {
            if scanner.bytes[at] == b';' {
                closers.start_comment(scanner, at);
            }
            for (name, closes) in tags_at(scanner, at, odd) {
                closers.events.push(TagEvent { key: closers.key(name, at), closes, spare: 0 });
            }
        }
        closers.events.sort_unstable_by_key(|event| event.key);
        for index in (0..brackets).rev() {
            let TagEvent { key: (name, comment, at), closes, .. } = closers.events[index];
            let after = closers.spare((name, comment, at + 1));
            closers.events[index].spare = after.saturating_add_signed(if closes { 1 } else { -1 });
        }
        Some(closers)
    }

    fn start_comment(&mut self, scanner: &Scanner<'_>, at: usize) {
        let end = match self.comments.last_mut().filter(|last| last.end > at) {
            Some(last) => std::mem::replace(&mut last.end, at),
            None => scanner.line_end(at),
        };
        self.comments.push(at..end);
    }

    fn key(&self, name: &[u8], at: usize) -> Key {
        let before = &self.comments[..self.comments.partition_point(|it| it.start < at)];
        let comment = before.last().filter(|comment| at <= comment.end);
        (self.hasher.hash_one(fold(name)), comment.map_or(OUTSIDE, |it| it.start), at)
    }

    /// The closers that a search from the place of `key` finds more than it finds openers.
    fn spare(&self, key @ (name, comment, at): Key) -> u32 {
        match self.events.get(self.events.partition_point(|event| event.key < key)) {
            Some(next) if (next.key.0, next.key.1) == (name, comment) => next.spare,
            _ if comment == OUTSIDE => 0,
            _ => self.spare((name, OUTSIDE, at)),
        }
    }

    fn lacks(&self, name: &[u8], from: usize) -> bool {
        from >= self.start && self.spare(self.key(name, from)) == 0
    }
}

/// Whether the opener of a tag so named could hold another tag, or be a closer.
fn is_odd(name: &[u8]) -> bool {
    name.starts_with(b"/") || name.contains(&b'<')
}

/// The names that the text at `at` opens or closes, of those that are `odd` or are not.
fn tags_at<'a>(
    scanner: &Scanner<'a>,
    at: usize,
    odd: bool,
) -> impl Iterator<Item = (&'a [u8], bool)> {
    let rest = scanner.bytes[at..].strip_prefix(b"<").unwrap_or_default();
    // A character's other case is at most three times as long.
    let mut window = rest.iter().take(3 * LONGEST_NAME + 2);
    let end = window.position(|&byte| ends_name(byte) || (byte == b'<' && !odd));
    let opened = end.filter(|&end| rest[end] != b'<').map(|end| &rest[..end]);
    let closed = opened.and_then(|name| name.strip_prefix(b"/"));
    let tags = [opened.zip(Some(false)), closed.zip(Some(true))];
    tags.into_iter().flatten().filter(move |(name, _)| is_odd(name) == odd)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every text of up to `length` fragments.
    fn texts(fragments: &[&str], length: u32) -> impl Iterator<Item = String> {
        let base = fragments.len();
        (0..base.pow(length)).map(move |number| {
            (0..length).map(|digit| fragments[number / base.pow(digit) % base]).collect()
        })
    }

    #[test]
    fn knows_exactly_the_tags_that_have_no_end() {
        for text in texts(&["<", ">", "\"", "\\", ";;;", "\n"], 6) {
            let scanner = Scanner::new(text.as_bytes());
            let ends = Ends::new(&scanner, 0).unwrap();
            for (at, _) in text.match_indices('<') {
                assert_eq!(ends.lacks(at), scanner.tag_end(at).is_err(), "{text:?} at {at}");
            }
        }
    }

    #[test]
    fn knows_exactly_the_bodies_that_have_no_closer() {
        for name in ["a", "a<a", "/a"] {
            let (opener, closer) = (format!("<{name}>"), format!("</{}>", name.to_uppercase()));
            for text in texts(&[&opener, &closer, "</b>", "<", ";;;", "\n"], 5) {
                let scanner = Scanner::new(text.as_bytes());
                let closers = Closers::new(&scanner, 0, is_odd(name.as_bytes())).unwrap();
                for from in text.match_indices('>').map(|(at, _)| at + 1) {
                    let lacks = scanner.closer(name.as_bytes(), from).is_err();
                    assert_eq!(closers.lacks(name.as_bytes(), from), lacks, "{text:?} at {from}");
                }
            }
        }
    }
}
