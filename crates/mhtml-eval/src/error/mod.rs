//! Errors, and the jumps that travel the same way.

mod display;
mod location;
mod spelling;

use std::panic::AssertUnwindSafe;
use std::sync::Arc;

pub(crate) use location::Locatable;
pub use location::Location;
pub use spelling::nearest;
pub(crate) use spelling::suggestion;

/// The result of anything that evaluates or allocates.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// How many frames are kept at each end of a long chain.
const CHAIN_END: usize = 8;

/// The most bytes that are kept of a message or a hint, and of a text that one quotes. Errors are
/// outside the memory limit, and a page chooses what they quote.
const LONGEST_MESSAGE: usize = 4096;
const LONGEST_EXCERPT: usize = 200;

/// Why a page failed, where, and through which calls. A warning has the same form.
///
/// `{}` prints one line, with the place and the message. `{:#}` and `{:?}` add an excerpt of the
/// source, the hint, the chain of calls and the causes.
///
/// Inside a tag, `<break>`, `<return>` and the end of the page also travel as errors. So a tag
/// passes on every error that it gets, after undoing whatever it has to.
///
/// ```
/// use mhtml_eval::{Engine, ErrorKind, Page, Section, Tag, Value};
///
/// const NOTHING: Tag = Tag::simple("nothing", "", |_| Ok(Value::EMPTY));
/// let engine = Engine::builder().section(Section::new("demo", &[NOTHING])).build();
///
/// let error = engine.render(&Page::new("a.mhtml", "one\ntwo <nothing")).unwrap_err();
/// let place = error.location().unwrap();
/// assert_eq!(error.kind(), ErrorKind::Syntax);
/// assert_eq!((place.file(), place.line(), place.column()), ("a.mhtml", 2, 5));
/// ```
#[derive(Clone)]
pub struct Error(Box<ErrorDetails>);

#[derive(Clone)]
struct ErrorDetails {
    kind: ErrorKind,
    jump: Option<Jump>,
    message: Box<str>,
    hint: Option<Box<str>>,
    location: Option<Location>,
    offset: Option<usize>,
    chain: Vec<Frame>,
    omitted: usize,
    source: Option<Arc<Cause>>,
}

/// A cause is only ever read, so it need not cost an error its unwind safety.
type Cause = AssertUnwindSafe<Box<dyn std::error::Error + Send + Sync>>;

/// A way of leaving evaluation early that is no failure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Jump {
    Break,
    Return,
    EndPage,
}

/// The sort of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A tag is unclosed, or tags nest too deeply.
    Syntax,
    /// A tag cannot do what it was asked.
    Tag,
    /// Data would land in a place where it cannot be made safe, or would choose what runs.
    UnsafeData,
    /// The host has not granted this.
    Refused,
    /// A file or stream cannot be read or written, or its content is malformed.
    Io,
    /// Something that is probably a mistake. A strict engine fails on it.
    Warning,
    /// [`Limits::depth`](crate::Limits::depth) was reached.
    DepthLimit,
    /// [`Limits::memory`](crate::Limits::memory) was reached.
    MemoryLimit,
    /// [`Limits::steps`](crate::Limits::steps) was reached.
    StepLimit,
    /// [`Limits::timeout`](crate::Limits::timeout) was reached.
    TimeLimit,
    /// The render was [cancelled](crate::Cancel).
    Cancelled,
    /// The page printed, and nobody reads standard output any more.
    ClosedOutput,
    /// The system has run out of something, such as file descriptors. A later try may succeed.
    Unavailable,
    /// There is no such template. If a template includes the missing one, the error has a
    /// [`location`](Error::location).
    TemplateNotFound,
    /// The program asked for a component that nothing has defined.
    ComponentNotFound,
}

/// One call of a user tag, one include or one load of a data file, on the way to an error.
#[derive(Debug, Clone)]
pub struct Frame {
    tag: String,
    location: Location,
}

impl Frame {
    /// The name of the tag, as written.
    pub fn tag(&self) -> &str {
        &self.tag
    }

    /// Where it was called.
    pub fn location(&self) -> &Location {
        &self.location
    }
}

impl Error {
    /// An error of kind [`ErrorKind::Tag`]. Returned from a tag, it points at the call.
    /// Messages are short and in lower case, and say what failed.
    pub fn new(message: impl Into<String>) -> Self {
        Self::with_kind(ErrorKind::Tag, message)
    }

    /// An error of the given kind.
    #[cold]
    pub fn with_kind(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::build(kind, None, shortened(&message.into(), LONGEST_MESSAGE).into())
    }

    pub(crate) fn jump(jump: Jump) -> Self {
        Self::build(ErrorKind::Tag, Some(jump), Box::default())
    }

    fn build(kind: ErrorKind, jump: Option<Jump>, message: Box<str>) -> Self {
        let (hint, location, offset, chain, omitted, source) = Default::default();
        Self(Box::new(ErrorDetails {
            kind,
            jump,
            message,
            hint,
            location,
            offset,
            chain,
            omitted,
            source,
        }))
    }

    /// Adds advice on how to put it right.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(shortened(&hint.into(), LONGEST_MESSAGE).into());
        self
    }

    /// Keeps the error that caused this one, for [`source`](std::error::Error::source) to give.
    ///
    /// ```
    /// use std::error::Error as _;
    ///
    /// let cause = "many".parse::<u8>().unwrap_err();
    /// let error = mhtml_eval::Error::new("cannot count the berths").with_source(cause);
    /// assert!(error.source().is_some_and(|it| it.is::<std::num::ParseIntError>()));
    /// ```
    #[must_use]
    pub fn with_source(
        mut self,
        cause: impl Into<Box<dyn std::error::Error + Send + Sync>>,
    ) -> Self {
        self.0.source = Some(Arc::new(AssertUnwindSafe(cause.into())));
        self
    }

    /// Points at `location`, unless the error has a place already.
    #[must_use]
    pub fn at(mut self, location: impl Into<Option<Location>>) -> Self {
        self.0.location = self.0.location.take().or(location.into());
        self
    }

    /// Says at which byte of a statement a [database](crate::Connection) found the fault. The tag
    /// that sent the statement knows where that is written.
    #[must_use]
    pub fn at_offset(mut self, offset: Option<usize>) -> Self {
        self.0.offset = offset;
        self
    }

    /// The byte that [`at_offset`](Self::at_offset) was given.
    pub fn offset(&self) -> Option<usize> {
        self.0.offset
    }

    /// The sort of error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Whether it is no failure, but a `<break>`, a `<return>` or the end of the page on its way.
    pub fn is_jump(&self) -> bool {
        self.0.jump.is_some()
    }

    /// What went wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Advice on how to put it right.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// Where it went wrong.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The calls and includes that led there, innermost first. Of a long chain, only the two
    /// ends are kept.
    pub fn chain(&self) -> &[Frame] {
        &self.0.chain
    }

    /// How many frames were left out of the middle of the [`chain`](Self::chain).
    pub fn omitted_frames(&self) -> usize {
        self.0.omitted
    }

    /// The same error, with its message put into other words.
    pub(crate) fn reworded(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        self.0.message = shortened(&reword(&self.0.message), LONGEST_MESSAGE).into();
        self
    }

    /// As [`with_hint`](Self::with_hint), if there is advice to give.
    pub(crate) fn with_any_hint(self, hint: Option<String>) -> Self {
        hint.into_iter().fold(self, Self::with_hint)
    }

    pub(crate) fn as_jump(&self) -> Option<Jump> {
        self.0.jump
    }

    pub(crate) fn needs_location(&self) -> bool {
        self.0.jump.is_none() && self.0.location.is_none()
    }

    pub(crate) fn push_frame(&mut self, tag: &str, location: Location) {
        if self.0.chain.len() == 2 * CHAIN_END {
            self.0.chain.remove(CHAIN_END);
            self.0.omitted += 1;
        }
        self.0.chain.push(Frame { tag: shortened(tag, LONGEST_EXCERPT), location });
    }
}

/// The start of `text` with its control characters spelled out, for a message to quote.
///
/// ```
/// assert_eq!(mhtml_eval::excerpt("two\nlines"), r"two\nlines");
/// assert!(mhtml_eval::excerpt(&"long".repeat(1000)).ends_with("long..."));
/// ```
pub fn excerpt(text: &str) -> String {
    shortened(text, LONGEST_EXCERPT).escape_debug().to_string().replace(r"\'", "'")
}

fn shortened(text: &str, length: usize) -> String {
    let (start, rest) = text.split_at(text.floor_char_boundary(length));
    [start, if rest.is_empty() { "" } else { "..." }].concat()
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&*self.0.source.as_deref()?.0)
    }
}
