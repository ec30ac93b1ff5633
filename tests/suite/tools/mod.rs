//! The checker and the conformance runner, as libraries.

mod check;
mod conform;
mod damage;
mod expressions;
mod features;
mod roles;

use std::sync::Arc;

use mhtml_check::{Checker, Report};
use mhtml_eval::{Engine, MemoryHost, Page};

/// What the checker says of a page that has these files beside it.
fn report<'a>(
    engine: &Engine,
    page: &str,
    files: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> Report {
    let host =
        files.into_iter().fold(MemoryHost::default(), |host, (path, text)| host.file(path, text));
    Checker::new(engine).with_host(Arc::new(host)).check(&Page::script("page.mhtml", page))
}

/// An engine with just these of the standard sections.
fn slim(sections: &[&str]) -> Engine {
    mhtml_stdlib::builder().retain_sections(|section| sections.contains(&section.name())).build()
}
