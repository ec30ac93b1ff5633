//! No page or file can crash an engine, hang it or exhaust it. Nothing here is timed or weighed:
//! `bench/limits.py` does that.

mod arguments;
mod depth;
mod expressions;
mod files;
mod memory;
mod reading;
mod work;

use mhtml_eval::{Engine, Error, ErrorKind, Limits, MemoryHost};

use crate::support::doubled;

fn engine(limits: Limits, files: &[(&str, &str)]) -> Engine {
    let host =
        files.iter().fold(MemoryHost::default(), |host, (name, text)| host.file(name, *text));
    mhtml_stdlib::builder().limits(limits).host(host).build()
}

/// The page must fail with a located error of this kind, which names no flag, and leave the engine
/// fit for the next page.
#[track_caller]
fn refusal(engine: &Engine, page: &str, kind: ErrorKind) -> Error {
    let shown = mhtml_eval::excerpt(page);
    let Err(error) = engine.render_str(page) else { panic!("not refused: {shown}") };
    assert_eq!(error.kind(), kind, "{error}\nin: {shown}");
    assert!(!error.message().contains("(--") && error.location().is_some(), "{error}\nin: {shown}");
    assert_eq!(engine.render_str("<add 1 2>").unwrap(), "3");
    error
}

/// Sets `xs` to 65,536 elements that take little memory, and would take 16 GiB if spelled out.
fn shared(unit: &str) -> String {
    let doublings = "<array-concat xs xs>".repeat(16);
    format!("{}<array-append <get-var-once s> xs>{doublings}", doubled(unit, 18))
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

fn nested(opener: &str, middle: &str, closer: &str, depth: usize) -> String {
    [opener.repeat(depth), middle.into(), closer.repeat(depth)].concat()
}
