//! A web server for a folder of Meta-HTML pages.
//!
//! ```
//! let site = tempfile::tempdir()?;
//! std::fs::write(site.path().join("index.mhtml"), "Hello, <get-var posted::name>")?;
//!
//! let website = mhtml_site::Website::new(mhtml_stdlib::builder(), &site)?;
//! let running = mhtml_serve::Server::new(website).start("127.0.0.1:0")?;
//! println!("try http://{}/?name=you", running.address());
//! running.stop();
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The network threads only move bytes. Each request goes whole to a pool of workers, which find
//! its file and evaluate it if it is a page, so a slow page holds up no other connection.

// Each module uses only those above it.
mod notice;
mod pool;
mod settings;

mod budget;
mod dev;

mod worker;

mod network;

mod running;

mod server;

pub use running::Running;
pub use server::Server;
