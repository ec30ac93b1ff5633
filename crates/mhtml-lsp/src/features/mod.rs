//! What an editor can ask, as plain functions of the analysis. Places are byte offsets.

pub(crate) mod completion;
pub(crate) mod folding;
pub(crate) mod hover;
mod names;
pub(crate) mod navigation;
mod parameters;
pub(crate) mod rename;
mod repair;
pub(crate) mod signature;
mod sql;
pub(crate) mod symbols;
pub(crate) mod tokens;
