//! What several sections need.

// Each section uses only a part of what is here. With all of them on, nothing may be unused.
#![cfg_attr(not(feature = "full"), allow(dead_code, unused_imports))]

pub(crate) mod alist;
pub(crate) mod amount;
#[cfg_attr(not(feature = "web-tags"), allow(unreachable_pub, reason = "only `web` exports it"))]
pub(crate) mod base_url;
pub(crate) mod column;
pub(crate) mod compare;
#[cfg(any(feature = "dates", feature = "ordering"))]
pub(crate) mod date;
pub(crate) mod decimal;
pub(crate) mod destination;
pub(crate) mod disk;
pub(crate) mod elements;
pub(crate) mod entities;
#[cfg(feature = "exact")]
pub(crate) mod exact;
pub(crate) mod names;
pub(crate) mod number;
pub(crate) mod numeral;
#[cfg(feature = "ordering")]
pub(crate) mod order;
pub(crate) mod paths;
#[cfg(feature = "patterns")]
pub(crate) mod pattern;
pub(crate) mod route;
#[cfg(any(feature = "arrays", feature = "slices"))]
pub(crate) mod set;
#[cfg(any(feature = "strings", feature = "posts"))]
pub(crate) mod slug;
pub(crate) mod splice;
#[cfg(any(feature = "patterns", feature = "data", feature = "highlight", feature = "expressions"))]
pub(crate) mod stack;
#[cfg(any(feature = "sql", feature = "database", feature = "sessions"))]
pub(crate) mod store;
pub(crate) mod text;
pub(crate) mod url;
#[cfg(any(feature = "dates", feature = "files", feature = "ordering"))]
pub(crate) mod zone;
