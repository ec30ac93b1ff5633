//! The Meta-HTML evaluator. It defines no tag: an [`Engine`] is built from [`Section`]s of
//! [`Tag`]s, and the standard ones in `mhtml-stdlib` use nothing but what is exported here.
//!
//! ```
//! use mhtml_eval::{Call, Engine, Result, Section, Tag, Value};
//!
//! const TWICE: Tag = Tag::simple("twice", "TEXT", twice).doc("Gives TEXT two times.");
//!
//! fn twice(call: &mut Call<'_>) -> Result<Value> {
//!     let text = call.text(0)?;
//!     Ok(text.concat(&text)?.into())
//! }
//!
//! let engine = Engine::builder().section(Section::new("echo", &[TWICE])).build();
//! assert_eq!(engine.render_str("<b><twice ho></b>")?, "<b>hoho</b>");
//! # Ok::<(), mhtml_eval::Error>(())
//! ```
//!
//! | to | start at |
//! | --- | --- |
//! | render pages | [`Engine`], [`Page`], [`Session`] |
//! | write a tag | [`Tag`], [`Call`], [`Value`], [`Text`] |
//! | grant files or bound the work | [`Host`], [`MemoryHost`], [`Limits`] |

mod call;
mod definition;
mod engine;
mod error;
mod escape;
mod fuel;
mod host;
mod ledger;
mod limits;
mod location;
mod meter;
mod name;
mod page;
mod plan;
mod positions;
mod session;
mod table;
mod tag;
mod tree;
mod value;
mod vars;

pub use call::{Call, Function, Select};
pub use definition::{Definition, DefinitionKind};
pub use engine::{Engine, EngineBuilder};
pub use error::{Error, ErrorKind, Frame, Result, excerpt};
pub use escape::Escape;
pub use host::{
    Entries, Host, HostError, MemoryHost, Metadata, OpenMode, Program, ProgramOutput, Stream,
};
pub use ledger::Charge;
pub use limits::{Cancel, Limits, Watch};
pub use location::Location;
pub use mhtml_syntax::{Homonym, Opener, Shape};
pub use page::Page;
pub use plan::Intrinsic;
pub use session::{Log, Output, Session, Snapshot};
pub use tag::{Cut, Section, Tag};
pub use tree::Block;
pub use value::{Array, Bytes, Fields, Kind, Record, Text, Value, is_space, leading_integer};
pub use vars::{Callable, Package, Ref, Setting, Variable};
