//! Tests that build real folders.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod cache;
mod emitting;
mod incremental;
mod links;
mod names;
mod outputs;
mod own_tags;
mod ownership;
mod preparation;
mod records;
mod support;
mod watching;
