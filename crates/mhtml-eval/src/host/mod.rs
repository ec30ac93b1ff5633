//! The only way from a page to the outside world.

mod clock;
mod database;
mod error;
mod file;
mod files;
mod folder;
mod memory;
mod parts;
mod process;
mod program;
mod schema;

pub use clock::Clock;
pub use database::{Connection, SqlDialect};
pub use error::HostError;
pub use file::{Metadata, OpenMode, Stream};
pub use files::{Entries, Files};
pub(crate) use folder::Folder;
pub use memory::MemoryHost;
pub use parts::Host;
pub(crate) use parts::NoGrants;
pub use process::Process;
pub use program::{Program, ProgramOutput};
pub use schema::{ScratchDatabase, SqlSchema};
