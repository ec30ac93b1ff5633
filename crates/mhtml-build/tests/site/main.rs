//! Tests that build real folders.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod edits;
mod emitting;
mod incremental;
mod outputs;
mod ownership;
mod support;
mod watching;
