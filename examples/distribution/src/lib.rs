//! Meta-HTML for a small newspaper: some of the standard sections, a section of its own, and a
//! prelude.

mod newsroom;

use mhtml_eval::{EngineBuilder, Page};

pub use newsroom::Edition;

/// Starts an engine that has all the newspaper's tags.
pub fn builder(edition: Edition) -> EngineBuilder {
    mhtml_stdlib::builder()
        .section(newsroom::SECTION)
        .extension(edition)
        .prelude(Page::new("prelude.mhtml", include_str!("prelude.mhtml")))
}
