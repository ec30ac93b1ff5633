//! A site that answers requests while its files change.

mod dispatch;
mod emitters;
mod responder;
mod site;

pub use self::emitters::Body;
pub use self::responder::Responder;
pub use self::site::{LiveSite, SiteVersion};
