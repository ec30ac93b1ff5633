//! Tests against a real server on loopback.

#![allow(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

mod access_log;
mod around;
mod caching;
mod charsets;
mod client;
mod confinement;
mod cookies;
mod databases;
mod dev;
mod emitted;
mod files;
mod forms;
mod gate;
mod headers;
mod isolation;
mod kept;
mod limits;
mod load;
mod origins;
mod parameters;
mod passwords;
mod published;
mod redirects;
mod responses;
mod routes;
mod sessions;
mod sharing;
mod site;
mod variables;
