//! Data: how it is read, how it travels and how it is written.

mod cells;
mod derived;
mod escaping;
mod expressions;
mod files;
mod inert;
mod locations;
mod misreads;
mod order;
mod places;
mod records;
mod scripts;
mod serialized;
mod tables;
mod totals;
mod truth;
mod warnings;
mod xml;

use std::sync::{Arc, Mutex};

use mhtml_eval::{Host, HostError, MemoryHost, Page, Process, Result, Text};

use crate::support::ENGINE;

/// Renders a page in which each `@` stands for `data`, and `{at}` for an `@`.
fn fill(page: &str, data: &str) -> Result<String> {
    let mut session = ENGINE.session();
    session.set("v", Text::data(data))?;
    session.render(&Page::new("page", page.replace('@', "<get-var v>").replace("{at}", "@")))
}

/// Renders a page that can read one file.
fn with_file(name: &str, content: &str, page: &str) -> Result<String> {
    let host = MemoryHost::default().file(name, content);
    ENGINE.session().with_host(Arc::new(host)).render(&Page::new("page", page))
}

/// As [`with_file`], with the message of each warning.
fn with_warnings(name: &str, content: &str, page: &str) -> Result<(String, Vec<String>)> {
    let mut session =
        ENGINE.session().with_host(Arc::new(MemoryHost::default().file(name, content)));
    let output = session.render(&Page::new("page", page))?;
    Ok((output, session.take_warnings().iter().map(ToString::to_string).collect()))
}

/// A host that keeps what is printed.
#[derive(Default)]
struct Printer(Mutex<String>);

impl Printer {
    fn printed(&self) -> String {
        self.0.lock().unwrap().clone()
    }
}

impl Host for Printer {
    fn process(&self) -> &dyn Process {
        self
    }
}

impl Process for Printer {
    fn print(&self, bytes: &[u8]) -> Result<(), HostError> {
        self.0.lock().unwrap().push_str(&String::from_utf8_lossy(bytes));
        Ok(())
    }
}
