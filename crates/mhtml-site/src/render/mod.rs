//! Makes the files that a page gives when no request is at hand: for a build, and for a server to keep.

mod encoding;
mod files;
mod shares;

pub use self::encoding::encode;
pub use self::files::{FileRender, Rendered};
