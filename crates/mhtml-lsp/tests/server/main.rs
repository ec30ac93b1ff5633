//! Drives the server as an editor does, over a connection in memory.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod completion;
mod diagnostics;
mod help;
mod navigation;
mod positions;
mod prefixes;
mod protocol;
mod rename;
mod sites;
mod structure;
mod support;
