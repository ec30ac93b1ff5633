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
//! | render a folder of templates | [`EngineBuilder::templates`], [`EngineBuilder::function`] |
//! | render pages | [`Engine`], [`Page`], [`Session`] |
//! | write a tag | [`Tag`], [`Call`], [`Value`], [`Text`] |
//! | do a tag's work ahead of its calls | [`Site`], [`Place`] |
//! | grant files or bound the work | [`Host`], [`MemoryHost`], [`Limits`] |
//!
//! What takes or gives a serde value needs the feature `serde`, which is on by default.

// Each module uses only those above it.
mod error;

mod limits;

mod value;

mod escape;
mod host;
mod source;

mod output;
mod vars;

mod run;

mod call;

mod render;

#[doc(hidden)]
pub mod internal;

pub use call::Function;
pub use error::{Error, ErrorKind, Frame, Location, Result, excerpt, nearest};
pub use escape::{Escape, is_safe_url};
pub use host::{
    Clock, Connection, Entries, Files, Host, HostError, MemoryHost, Metadata, OpenMode, Process,
    Program, ProgramOutput, ScratchDatabase, SqlDialect, SqlSchema, Stream,
};
pub use limits::{Cancel, Charge, Limits, Permit, Semaphore, Watch};
pub use mhtml_syntax::{Homonym, Opener, Shape};
pub use render::{EngineBuilder, Output, Snapshot};
pub use run::{
    Access, ArgumentRole, Block, Calculation, Call, Callable, Cut, Definition, DefinitionKind,
    Engine, Expression, Gives, Invocation, InvocationArgument, Log, Node, Operand, Page, Part,
    Place, Role, Section, Select, Session, Shortcut, Site, Tag,
};
#[cfg(feature = "serde")]
pub use value::Markup;
pub use value::{
    Alist, Array, Bytes, Fields, Kind, Record, Text, Value, is_json_number, is_plain_number,
    is_space, leading_integer, with_places,
};
pub use vars::{FieldPath, Package, Peek, Ref, Setting, Variable};
