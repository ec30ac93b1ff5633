//! Connections: all that runs on the network threads.

mod access;
mod body;
mod file;
mod handler;
mod listener;
mod socket;

pub(crate) use self::handler::App;
pub(crate) use self::listener::{adopt, serve};
