//! Reads Meta-HTML text. This crate knows no tag by name and evaluates nothing.
//!
//! Whether `<box>` is plain HTML, a simple tag or a container depends on the definitions in force
//! when reading reaches it. So a text is read one [`Item`] at a time, and each time a
//! [`Vocabulary`] says what the names mean. Arguments and bodies come back as [`Span`]s, to be read
//! in the same way when their turn comes.
//!
//! ```
//! use mhtml_syntax::{Memo, Scanner, Shape, Token};
//!
//! let text = "<p><shout>hello</shout>";
//! let vocabulary = |name: &[u8]| (name == b"shout").then_some(((), Shape::Container));
//! let item = Scanner::new(text.as_bytes()).read(0, &vocabulary, &Memo::default());
//!
//! assert_eq!(&text[item.text], "<p>");
//! let Token::Call(call) = item.token else { panic!("not a call") };
//! assert_eq!(call.body.map(|body| &text[body]), Some("hello"));
//! ```
//!
//! Only ASCII bytes have a meaning. A caller makes part of a text inert, with every offset kept,
//! by overwriting that part with [`INERT`].

mod definition;
mod delimit;
mod element;
mod expression;
mod homonym;
mod memo;
mod read;
mod scanner;
mod stops;
mod words;

pub use definition::Placeholder;
pub use element::element_names;
pub use homonym::{Homonym, Opener};
pub use memo::{Budget, Memo};
pub use read::{CallParts, Item, Shape, SyntaxError, Token, Vocabulary};
pub use scanner::Scanner;
pub use words::{Argument, Piece, Word, escape};

/// A range of byte offsets in the text being read.
pub type Span = std::ops::Range<usize>;

/// A byte that means nothing in any rule and, not being UTF-8, is part of no tag's name.
pub const INERT: u8 = 0xFF;

/// How deeply tags may nest in one text.
pub const MAX_NESTING: usize = 1000;

/// The most bytes that the name of a tag can have.
pub const LONGEST_NAME: usize = 256;

/// Whether `byte` is white space: a space, tab, newline or carriage return.
#[inline]
pub const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r')
}
