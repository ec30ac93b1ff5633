//! A stretch of source: an argument, a body or a whole file.

use std::any::Any;
use std::fmt;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use mhtml_syntax::{Memo, Piece, Scanner, Word};
use once_cell::race::OnceBox;
use triomphe::Arc;

use super::Place;
use super::step::Link;
use crate::error::{Error, Location, Result};
use crate::limits::Charge;
use crate::source::{SourceBuilder, SourceText};
use crate::value::{Text, Value, is_plain};

/// A longer text without tags is copied from its source each time, rather than held twice.
const LONGEST_CONSTANT: usize = 1024;

/// The tree of a longer text is kept only from its second evaluation on.
const LONGEST_KEPT_AT_ONCE: usize = 64 << 10;

/// An argument or a body: source that is not evaluated until a tag asks for it through its
/// [`Call`](crate::Call).
pub struct Block {
    form: BlockForm,
    /// What has been read, if it is code.
    pub(super) first: Link,
    pub(super) failures: Memo,
    was_evaluated: AtomicBool,
    /// Set once it has turned out to be one expression.
    is_expression: AtomicBool,
    pub(crate) source: Arc<SourceText>,
    pub(crate) span: Range<usize>,
    /// How many tags of the same text this is inside.
    pub(crate) depth: u16,
    /// What it means as the name of a variable.
    pub(crate) place: OnceBox<Place>,
    memo: OnceBox<Box<dyn Any + Send + Sync>>,
}

#[derive(Clone)]
#[repr(u8)]
enum BlockForm {
    /// Text with no tag in it.
    Constant(Value),
    /// A value that a tag passes to a function.
    Given(Value),
    Code,
}

impl Block {
    fn with_form(form: BlockForm, source: Arc<SourceText>, span: Range<usize>, depth: u16) -> Self {
        Self {
            form,
            first: Link::new(),
            failures: Memo::default(),
            was_evaluated: AtomicBool::new(false),
            is_expression: AtomicBool::new(false),
            source,
            span,
            depth,
            place: OnceBox::new(),
            memo: OnceBox::new(),
        }
    }

    pub(crate) fn new(source: Arc<SourceText>, span: Range<usize>, depth: u16) -> Self {
        let form = if span.len() <= LONGEST_CONSTANT && is_plain(&source.bytes()[span.clone()]) {
            BlockForm::Constant(Value::from_read(source.text.slice(span.clone())))
        } else {
            BlockForm::Code
        };
        Self::with_form(form, source, span, depth)
    }

    pub(crate) fn whole(source: Arc<SourceText>, depth: u16) -> Self {
        let span = 0..source.text.len();
        Self::new(source, span, depth)
    }

    /// The text of a file from `start` on.
    pub(crate) fn of_file(source: Arc<SourceText>, start: usize) -> Self {
        let span = start..source.text.len();
        Self::with_form(BlockForm::Code, source, span, 0)
    }

    /// A value that stands in for an argument of the call at `span`.
    pub(crate) fn given(value: Value, source: Arc<SourceText>, span: Range<usize>) -> Self {
        Self::with_form(BlockForm::Given(value), source, span, 0)
    }

    pub(crate) fn word(source: &Arc<SourceText>, word: &Word<'_>, depth: u16) -> Result<Self> {
        let mut pieces = word.pieces();
        match [pieces.next(), pieces.next()] {
            [None, _] => Ok(Self::new(source.clone(), word.span().start..word.span().start, depth)),
            [Some(Piece::Copied(span)), None] => Ok(Self::new(source.clone(), span, depth)),
            first => {
                let mut text = SourceBuilder::default();
                for piece in first.into_iter().flatten().chain(pieces) {
                    match piece {
                        Piece::Copied(span) => text.copy(source, span)?,
                        Piece::Escaped(character) => text.insert(&Text::from(character))?,
                    }
                }
                Ok(Self::whole(text.finish(), depth))
            }
        }
    }

    pub(crate) fn joined(blocks: &[Self], separator: &'static str, depth: u16) -> Result<Self> {
        let mut text = SourceBuilder::default();
        for (index, block) in blocks.iter().enumerate() {
            text.insert(&Text::from(if index == 0 { "" } else { separator }))?;
            block.paste(&mut text)?;
        }
        Ok(Self::whole(text.finish(), depth))
    }

    pub(crate) fn paste(&self, text: &mut SourceBuilder) -> Result<()> {
        match &self.form {
            BlockForm::Given(value) => text.insert(&value.text()?),
            _ => text.copy(&self.source, self.span.clone()),
        }
    }

    /// The source, unevaluated. For a word, its outer quotes and escapes are resolved.
    pub fn written(&self) -> Result<Text> {
        match &self.form {
            BlockForm::Constant(value) | BlockForm::Given(value) => value.text(),
            BlockForm::Code => Ok(self.source.text.slice(self.span.clone())),
        }
    }

    /// The value, unless it has to be evaluated.
    pub(super) fn ready(&self) -> Option<&Value> {
        match &self.form {
            BlockForm::Constant(value) | BlockForm::Given(value) => Some(value),
            BlockForm::Code => None,
        }
    }

    /// The source, unless the block is a value that another tag passed.
    pub(super) fn source_text(&self) -> Option<Text> {
        (!matches!(self.form, BlockForm::Given(_)))
            .then(|| self.source.text.slice(self.span.clone()))
    }

    /// A range of the bytes that are [written](Self::written), as a block of its own. A value that
    /// another tag passed has no source, so its parts are empty.
    ///
    /// # Panics
    /// As slicing a `str` does.
    #[must_use]
    pub fn part(&self, range: Range<usize>) -> Self {
        match &self.form {
            BlockForm::Given(_) => Self::whole(SourceText::computed(Text::new()), self.depth),
            _ => {
                let start = self.span.start + range.start;
                let length = self.source.text[self.span.clone()][range].len();
                Self::new(self.source.clone(), start..start + length, self.depth)
            }
        }
    }

    /// Whether the source is empty or only white space.
    pub fn is_blank(&self) -> bool {
        match &self.form {
            BlockForm::Constant(value) | BlockForm::Given(value) => value.is_blank(),
            BlockForm::Code => {
                self.source.text[self.span.clone()].bytes().all(mhtml_syntax::is_space)
            }
        }
    }

    /// Whether the source is just `word`, in any letter case. Data never is.
    #[inline]
    pub fn is_word(&self, word: &str) -> bool {
        self.span.len() == word.len()
            && !matches!(self.form, BlockForm::Given(_))
            && self.source.bytes()[self.span.clone()].eq_ignore_ascii_case(word.as_bytes())
    }

    /// The value, if the source has no tag in it and so is the same at every call.
    #[inline]
    pub fn constant(&self) -> Option<&Value> {
        match &self.form {
            BlockForm::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Whether it gives the same at every call, as a [constant](Self::constant) does and a value that
    /// is passed to the tag.
    #[inline]
    pub fn is_fixed(&self) -> bool {
        self.ready().is_some()
    }

    /// Whether the source is one expression, `<$ ...>`, and nothing else.
    pub(crate) fn is_expression(&self) -> bool {
        if !self.is_expression.load(Relaxed)
            && self.after_expression().is_some_and(<[u8]>::is_empty)
        {
            self.is_expression.store(true, Relaxed);
        }
        self.is_expression.load(Relaxed)
    }

    /// The rest of the source, if it starts with an expression.
    pub(super) fn after_expression(&self) -> Option<&[u8]> {
        let (scanner, start) = (self.scanner(true), self.span.start);
        let is_code = matches!(self.form, BlockForm::Code) && scanner.opens_expression(start);
        let end = is_code.then(|| scanner.tag_end(start))?.ok()?;
        Some(&self.source.bytes()[end + 1..self.span.end])
    }

    /// Something that was worked out from this source and [remembered](Self::remember).
    #[inline]
    pub fn recall<T: Any>(&self) -> Option<&T> {
        self.memo.get()?.downcast_ref()
    }

    /// Keeps something that depends on nothing but this source, such as a compiled pattern, for
    /// later calls on any thread. A block keeps only the first thing that it is given.
    pub fn remember<T: Any + Send + Sync>(&self, memo: T) {
        self.memo.get_or_init(|| Box::new(Box::new(memo)));
    }

    /// Where the source is written, unless it was computed.
    pub fn location(&self) -> Option<Location> {
        self.source.locate(self.span.clone())
    }

    /// An error that points at this argument rather than at the whole call.
    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(message).at(self.location())
    }

    pub(crate) fn scanner(&self, comments: bool) -> Scanner<'_> {
        Scanner::new(&self.source.bytes()[..self.span.end])
            .comments(comments)
            .budget(|bytes| Some(Box::new(Charge::of::<u8>(bytes).ok()?)))
    }

    /// Whether to keep the steps that are about to be read from the start. A long text that is
    /// evaluated once, as a page on the command line is, then needs memory for one step at a time.
    pub(super) fn is_worth_keeping(&self) -> bool {
        self.span.len() <= LONGEST_KEPT_AT_ONCE || self.was_evaluated.swap(true, Relaxed)
    }
}

/// A clone has the same source, with nothing read or remembered yet.
impl Clone for Block {
    fn clone(&self) -> Self {
        Self::with_form(self.form.clone(), self.source.clone(), self.span.clone(), self.depth)
    }
}

impl fmt::Debug for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Block").field(&&self.source.text[self.span.clone()]).finish()
    }
}
