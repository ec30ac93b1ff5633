//! Builds a folder of Meta-HTML pages into a static site: on all cores, and redoing only the pages
//! whose inputs have changed.
//!
//! ```
//! use mhtml_build::Site;
//! use mhtml_host::Machine;
//!
//! let (root, output) = (tempfile::tempdir()?, tempfile::tempdir()?);
//! std::fs::write(root.path().join("index.mhtml"), "<p><get-var mhtml::current-doc>")?;
//!
//! let engine = mhtml_stdlib::builder().build();
//! let site = Site::new(engine, Machine::new(root.path()).allow_read("."), &root, &output)?;
//! assert_eq!(site.build(|_| Ok(()))?.rendered(), 1);
//! assert_eq!(site.build(|_| Ok(()))?.rendered(), 0);
//! assert_eq!(std::fs::read(output.path().join("index.html"))?, b"<p>index.mhtml");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | to | start at |
//! | --- | --- |
//! | build | [`Site`], [`Report`] |
//! | build again when a file changes | [`Site::watch`] |

mod cache;
mod claims;
mod digest;
mod failure;
mod folder;
mod job;
mod listings;
mod probe;
mod publish;
mod readings;
mod record;
mod recorder;
mod render;
mod report;
mod scan;
mod site;
mod staging;
mod start;

pub use report::Report;
pub use site::Site;
