//! What a render has read, whether that has changed, and what is kept until it does.

mod cache;
mod dependency;
mod disk;
mod parse_cache;
mod set;
mod tracker;

pub(crate) use self::cache::Cache;
pub use self::dependency::Dependency;
pub use self::disk::Disk;
pub use self::parse_cache::ParseCache;
pub use self::set::Dependencies;
pub use self::tracker::Notes;
pub(crate) use self::tracker::{Permission, Tracker};
