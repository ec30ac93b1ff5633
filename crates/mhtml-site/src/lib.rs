//! A folder of Meta-HTML pages as a site. `mhtml-build` writes a [`Website`] to a folder and
//! `mhtml-serve` answers for one. They give the same bytes because both leave the work to this crate.
//!
//! ```
//! let root = tempfile::tempdir()?;
//! let website = mhtml_site::Website::new(mhtml_stdlib::builder(), root.path())?
//!     .setup(|session| session.set("site::title", "Tides"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A program needs only [`Website`]. The rest is public for those two crates.

// Only requests are routed, and only a server keeps what it has made.
#![cfg_attr(not(feature = "live"), allow(dead_code, unused_imports))]

// Each module uses only those above it.
mod digest;
mod failure;

mod steps;
mod website;

mod dependencies;
mod rules;

mod configuration;

mod routes;

mod render;

#[cfg(feature = "live")]
mod live;

pub use configuration::Configuration;
pub use dependencies::{Dependencies, Dependency, Disk, Notes, ParseCache};
pub use digest::Digest;
pub use failure::{cannot, unreadable};
#[cfg(feature = "live")]
pub use live::{Body, LiveSite, Responder, SiteVersion};
pub use render::{FileRender, Rendered, encode};
pub use routes::{Claims, OutputPath, Scan, SiteScanner, SourceFile};
pub use rules::Rules;
pub use website::Website;
