//! What has been read of a text, kept so that it is read once.
//!
//! A [`Block`] is a stretch of a [`Source`]. Reading it gives a chain of [`Step`]s, each some text
//! and then a call [`Site`], whose arguments and body are blocks again. Nothing is read before
//! evaluation reaches it, and nothing that was read ever changes, so threads share a tree freely.

mod allowance;
mod block;
mod site;
mod source;
mod step;

pub(crate) use allowance::{Allowance, Permit};
pub use block::Block;
pub(crate) use block::{Code, Form, is_plain};
pub(crate) use site::{Callee, Site};
pub(crate) use source::{Source, SourceBuilder};
pub(crate) use step::{Action, Link, Step};
