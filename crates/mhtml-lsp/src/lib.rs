//! A language server for Meta-HTML: findings as you type, completion, navigation and renaming.
//!
//! It knows no tag by name. All comes from the [`Checker`] that it is given for each site, so a
//! distribution's own tags are treated like the standard ones.
//!
//! ```no_run
//! use std::sync::Arc;
//!
//! use mhtml_check::Checker;
//! use mhtml_host::Machine;
//!
//! let engine = mhtml_stdlib::builder().build();
//! mhtml_lsp::serve_stdio(|root| {
//!     Ok(Checker::new(&engine).with_host(Arc::new(Machine::new(root).allow_read(root))))
//! })?;
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! A file's site is the nearest folder with a `_config.mhtml`, but none above its workspace folder.
//! Failing that, it is the workspace folder. A site is checked once one of its files has been opened.
//! Of a file that has neither, only that file and what it includes are read.

mod features;
mod protocol;
mod workspace;

use std::io;
use std::path::Path;

pub use lsp_server::Connection;
use mhtml_check::Checker;

/// Serves the editor at the other end of `connection`, until it says to exit. `checker` makes the
/// checker for the site at a root. If that fails, the editor shows why, and the other sites go on.
///
/// It fails if the editor leaves without asking for a shutdown first.
pub fn serve(
    connection: &Connection,
    checker: impl Fn(&Path) -> mhtml_eval::Result<Checker>,
) -> io::Result<()> {
    protocol::LanguageServer::start(connection, &checker)?.run()
}

/// As [`serve`], over standard input and output. It also fails if what it reads is not JSON-RPC.
pub fn serve_stdio(checker: impl Fn(&Path) -> mhtml_eval::Result<Checker>) -> io::Result<()> {
    let (connection, threads) = Connection::stdio();
    serve(&connection, checker)?;
    // The writer sends what it still has, and ends with the connection.
    drop(connection);
    threads.join()
}
