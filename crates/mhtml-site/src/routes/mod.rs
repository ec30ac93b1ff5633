//! Which addresses a site has, and which file or page gives each.

mod claims;
mod parameters;
mod router;
mod scan;

pub use self::claims::{Claims, OutputPath};
pub(crate) use self::router::{Route, Router};
pub use self::scan::{Scan, SiteScanner, SourceFile};
