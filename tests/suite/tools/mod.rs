//! The checker and the conformance runner, as libraries.

mod analysis;
mod check;
mod conform;
mod damage;
mod expressions;
mod features;
mod mistakes;
mod roles;

use std::sync::Arc;

use mhtml_check::{Checker, Report};
use mhtml_eval::{Engine, Error, MemoryHost, Page};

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

/// The findings for a fragment, which sets none of its variables and may test any word.
fn of_fragment(report: &Report) -> impl Iterator<Item = &Error> {
    let is_filler = |it: &Error| {
        ["nothing sets", "this test is always"].iter().any(|start| it.message().starts_with(start))
    };
    report.findings().iter().filter(move |it| !is_filler(it))
}

/// An engine with just these of the standard sections.
fn slim(sections: &[&str]) -> Engine {
    mhtml_stdlib::builder().retain_sections(|section| sections.contains(&section.name())).build()
}
