//! Tests against a real server on loopback.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod around;
mod client;
mod confinement;
mod dev;
mod emitted;
mod files;
mod forms;
mod isolation;
mod limits;
mod responses;
mod routes;
mod site;
mod variables;
