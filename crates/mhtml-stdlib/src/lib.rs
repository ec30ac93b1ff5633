//! The standard tags of Meta-HTML. Each section of the manual is a module with a Cargo feature of
//! the same name, and exports one [`Section`].
//!
//! ```
//! let engine = mhtml_stdlib::builder().build();
//! let page = r#"<set-var xs[]="pear\nfig"><sort xs><comma-separated xs>"#;
//! assert_eq!(engine.render_str(page)?, "fig and pear");
//! # Ok::<(), mhtml_eval::Error>(())
//! ```

#[cfg(feature = "alists")]
pub mod alists;
#[cfg(feature = "arithmetic")]
pub mod arithmetic;
#[cfg(feature = "arrays")]
pub mod arrays;
#[cfg(feature = "data")]
pub mod data;
#[cfg(feature = "database")]
pub mod database;
#[cfg(feature = "dates")]
pub mod dates;
#[cfg(feature = "debugging")]
pub mod debugging;
#[cfg(feature = "decimals")]
pub mod decimals;
#[cfg(feature = "expressions")]
pub mod expressions;
#[cfg(feature = "files")]
pub mod files;
#[cfg(feature = "flow-control")]
pub mod flow_control;
#[cfg(feature = "highlight")]
pub mod highlight;
#[cfg(feature = "html")]
pub mod html;
#[cfg(feature = "macros")]
pub mod macros;
#[cfg(feature = "markdown")]
pub mod markdown;
#[cfg(feature = "packages")]
pub mod packages;
#[cfg(feature = "pages")]
pub mod pages;
#[cfg(feature = "posts")]
pub mod posts;
#[cfg(feature = "primitives")]
pub mod primitives;
#[cfg(feature = "records")]
pub mod records;
#[cfg(feature = "relational")]
pub mod relational;
#[cfg(feature = "sessions")]
pub mod sessions;
mod shared;
#[cfg(feature = "slices")]
pub mod slices;
#[cfg(feature = "sql")]
pub mod sql;
#[cfg(feature = "streams")]
pub mod streams;
#[cfg(feature = "strings")]
pub mod strings;
#[cfg(feature = "variables")]
pub mod variables;
#[cfg(feature = "web-tags")]
pub mod web;
#[cfg(feature = "yaml")]
pub mod yaml;

use mhtml_eval::{Engine, EngineBuilder, Section};

/// The sections of this build, in the order of the manual.
pub const SECTIONS: &[Section] = &[
    #[cfg(feature = "variables")]
    variables::SECTION,
    #[cfg(feature = "macros")]
    macros::SECTION,
    #[cfg(feature = "flow-control")]
    flow_control::SECTION,
    #[cfg(feature = "relational")]
    relational::SECTION,
    #[cfg(feature = "arrays")]
    arrays::SECTION,
    #[cfg(feature = "arithmetic")]
    arithmetic::SECTION,
    #[cfg(feature = "strings")]
    strings::SECTION,
    #[cfg(feature = "packages")]
    packages::SECTION,
    #[cfg(feature = "alists")]
    alists::SECTION,
    #[cfg(feature = "primitives")]
    primitives::SECTION,
    #[cfg(feature = "debugging")]
    debugging::SECTION,
    #[cfg(feature = "pages")]
    pages::SECTION,
    #[cfg(feature = "files")]
    files::SECTION,
    #[cfg(feature = "streams")]
    streams::SECTION,
    #[cfg(feature = "dates")]
    dates::SECTION,
    #[cfg(feature = "html")]
    html::SECTION,
    #[cfg(feature = "slices")]
    slices::SECTION,
    #[cfg(feature = "data")]
    data::SECTION,
    #[cfg(feature = "web-tags")]
    web::SECTION,
    #[cfg(feature = "records")]
    records::SECTION,
    #[cfg(feature = "decimals")]
    decimals::SECTION,
    #[cfg(feature = "markdown")]
    markdown::SECTION,
    #[cfg(feature = "highlight")]
    highlight::SECTION,
    #[cfg(feature = "yaml")]
    yaml::SECTION,
    #[cfg(feature = "posts")]
    posts::SECTION,
    #[cfg(feature = "sql")]
    sql::SECTION,
    #[cfg(feature = "database")]
    database::SECTION,
    #[cfg(feature = "sessions")]
    sessions::SECTION,
    #[cfg(feature = "expressions")]
    expressions::SECTION,
];

/// A line for each standard section, in this build or not: its name, and then its tags' names.
/// A test writes the file from the declarations.
const TAG_NAMES: &str = include_str!("tag_names.txt");

/// Starts an engine that has all the [`SECTIONS`]. A page that uses a tag of a section that this
/// build left out stops with an error that names the feature.
pub fn builder() -> EngineBuilder {
    let standard = TAG_NAMES.lines().filter_map(|line| line.split_once(' '));
    let absent = standard.filter(|(name, _)| SECTIONS.iter().all(|it| it.name() != *name));
    let builder = Engine::builder();
    #[cfg(feature = "sessions")]
    let builder = builder.extension(sessions::PasswordHasher::default());
    #[cfg(all(feature = "sessions", feature = "web"))]
    let builder = builder.extension(sessions::PasswordFailures::default());
    absent
        .fold(builder, |builder, (name, tags)| builder.absent(name, tags.split(' ')))
        .sections(SECTIONS.iter().copied())
}
