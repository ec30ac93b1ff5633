//! Reads source and runs it.
//!
//! A [`Block`] is a stretch of source. Reading it gives a chain of steps, each some text and then a
//! call. The call's [`Site`] holds its arguments and body, which are blocks again, and its tag
//! compiles it to a [`Node`]. Nothing is read before evaluation reaches it, and nothing that was read
//! ever changes, so threads share a tree freely.
//!
//! These types are in one folder because each needs the others: a node runs in a [`Session`], whose
//! variables hold definitions, whose texts are blocks.

mod block;
mod cache;
mod calculate;
mod closure;
mod definition;
mod engine;
mod evaluate;
mod expression;
mod fetch;
mod file;
mod index;
mod invocation;
mod node;
mod origin;
mod page;
mod parsed;
mod part;
mod place;
mod print;
mod rescan;
mod role;
mod section;
mod select;
mod session;
mod signature;
mod site;
mod stack;
mod step;
mod tag;
mod tidy;
mod unset;
mod vocabulary;
mod walk;

pub use self::block::Block;
pub use self::calculate::{Calculation, Operand};
pub(crate) use self::closure::Closure;
pub use self::definition::{Definition, DefinitionKind};
pub use self::engine::Engine;
pub(crate) use self::engine::EngineOptions;
pub use self::expression::{Expression, Shortcut};
pub(crate) use self::invocation::record_for_array;
pub use self::invocation::{Invocation, InvocationArgument};
pub(crate) use self::node::Test;
pub use self::node::{Call, Node};
pub use self::page::Page;
pub use self::part::Part;
pub use self::place::Place;
pub(crate) use self::place::Spelling;
pub(crate) use self::print::{HeldOutput, OutputPiece};
pub use self::role::{ArgumentRole, Gives, Role};
pub use self::section::Section;
pub use self::select::Select;
pub use self::session::{Log, Session};
pub use self::signature::Access;
pub use self::site::Site;
pub use self::tag::{Cut, Tag};
pub use self::vocabulary::Callable;
