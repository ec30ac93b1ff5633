//! Tests that run the real command.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod build;
mod build_inputs;
mod cgi;
mod check;
mod conform;
mod data;
mod database;
mod doc;
mod encodings;
mod errors;
mod examples;
mod generated;
mod limits;
mod lsp;
mod manual;
mod new;
mod output;
mod packaging;
mod permissions;
mod repl;
mod scripts;
mod serve;
mod sharing;
mod sites;
mod spellings;
mod support;
mod zones;
