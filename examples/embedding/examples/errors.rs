//! Reads an error's place, and the calls that led to it, as data.

use mhtml_eval::{ErrorKind, MemoryHost, Page};

fn main() {
    let files = MemoryHost::default().file("fares.mhtml", "<table>\n  <when open>\n</table>");
    let engine = mhtml_stdlib::builder().host(files).build();

    let page = Page::new("index.mhtml", "<h1>Fares</h1>\n<include fares.mhtml>");
    let error = engine.render(&page).expect_err("`when` has no closer");
    let place = error.location().expect("an error in a page has a place");
    println!("{} at line {} of {}", error.message(), place.line(), place.file());
    for frame in error.chain() {
        println!("  in <{}> at {}", frame.tag(), frame.location());
    }

    assert_eq!(error.kind(), ErrorKind::Syntax);
    assert_eq!((place.file(), place.line(), place.column()), ("/fares.mhtml", 2, 3));
    assert_eq!(&place.source()[place.span()], "<when");
    assert_eq!(error.chain()[0].location().to_string(), "index.mhtml:2:1");
}
