//! Tests that span the workspace.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod code_and_logs;
mod conformance;
mod content;
mod data;
mod databases;
mod embedding;
mod expressions;
mod layout;
mod limits;
mod manual;
mod markdown;
mod outside;
mod posts;
mod preludes;
mod properties;
mod sessions;
mod sites;
mod slices;
mod support;
mod tools;
