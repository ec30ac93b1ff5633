//! Gives Meta-HTML pages the files and programs of a Unix-like machine, as far as they are granted.
//!
//! ```
//! use mhtml_eval::{Engine, Host, HostError};
//! use mhtml_host::Machine;
//!
//! let site = tempfile::tempdir()?;
//! let host = Machine::new(site.path()).allow_read("parts");
//! assert!(matches!(host.files().read("parts/../key".as_ref(), 100), Err(HostError::Refused(_))));
//! let engine = Engine::builder().host(host).build();
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! | to | start at |
//! | --- | --- |
//! | grant folders and programs | [`Machine`] |
//! | give pages a database | [`Database`], with the feature `sqlite` or `postgres` |
//! | start a page as the command does | [`Standalone`] |
//! | keep what pages print | [`Capture`] |
//! | learn that a file has changed | [`Stamp`], and `Watcher` with the feature `watch` |
//! | read and write text that is not UTF-8 | [`Encoding`] |
//! | write a file in one step | [`replace_file`] |

mod database;
mod failure;
mod files;
mod grant;
mod lock;
mod machine;
mod pages;
#[cfg(feature = "programs")]
mod program;
mod replace;
mod stamp;
mod standalone;
mod standard;
mod text;
#[cfg(feature = "watch")]
mod watch;
mod zone;

pub use database::Database;
pub use failure::failure;
pub use machine::Machine;
pub use pages::pages_below;
pub use replace::{FileId, replace_file};
pub use stamp::Stamp;
pub use standalone::{SITE_CONFIG, Standalone, site_root};
pub use standard::Capture;
pub use text::Encoding;
#[cfg(feature = "watch")]
pub use watch::Watcher;
