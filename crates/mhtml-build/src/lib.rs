//! Builds a folder of Meta-HTML pages into a static site: on all cores, and redoing only the pages
//! whose inputs have changed.
//!
//! ```
//! let (root, output) = (tempfile::tempdir()?, tempfile::tempdir()?);
//! std::fs::write(root.path().join("index.mhtml"), "<p><get-var mhtml::current-doc>")?;
//!
//! let website = mhtml_site::Website::new(mhtml_stdlib::builder(), &root)?;
//! let builder = mhtml_build::Builder::new(website, &output)?;
//! assert_eq!(builder.build()?.rendered, 1);
//! assert_eq!(builder.build()?.rendered, 0);
//! assert_eq!(std::fs::read(output.path().join("index.html"))?, b"<p>index.mhtml");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// Each module uses only those above it.
mod links;
mod record;

mod folder;

mod job;

mod report;

mod conflicts;
mod publish;

mod builder;

pub use builder::Builder;
pub use report::BuildReport;
