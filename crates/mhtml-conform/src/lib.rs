//! The conformance suite of Meta-HTML, and a runner that tests any implementation with it: an
//! engine in this process, or a command.
//!
//! A distribution's test can run the [built-in](Suite::built_in) cases, the
//! [examples](Suite::examples) that its tags declare, and cases of its own:
//!
//! ```
//! use mhtml_conform::{Runner, Suite};
//! use mhtml_eval::{Engine, Section, Tag};
//!
//! const MOTTO: Tag = Tag::simple("motto", "", |_| Ok("Onward".into()))
//!     .examples(&[("<motto>!", "Onward!")]);
//! let engine = Engine::builder().section(Section::new("house", &[MOTTO])).build();
//!
//! let own = "[[case]]
//!     name = 'motto: ignores letter case'
//!     source = '<MOTTO>'
//!     output = 'Onward'";
//! let suite = Suite::examples(&engine).and(Suite::parse("house", own)?);
//!
//! let report = Runner::engine(&engine).run(&suite);
//! assert!(report.is_success(), "{report}");
//! assert_eq!(report.passed(), 2);
//! # Ok::<(), mhtml_eval::Error>(())
//! ```
//!
//! A [`Selection`] chooses among cases, and [`ExpectedFailures`] lists those that are known to fail.
//! [`Coverage`] says how much of the manual they check.

mod case;
mod command;
mod coverage;
mod expected;
mod in_process;
mod manual;
mod quoting;
mod report;
mod runner;
mod selection;
mod suite;
mod table;
mod tags;
mod verdict;

pub use case::Case;
pub use coverage::Coverage;
pub use expected::ExpectedFailures;
pub use report::ConformanceReport;
pub use runner::Runner;
pub use selection::Selection;
pub use suite::Suite;
