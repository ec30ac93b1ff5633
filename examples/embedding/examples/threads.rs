//! Loads a page once, and renders it from many threads with `serde` values.

use std::thread;

use mhtml_eval::{Engine, Page, Result};
use serde::Serialize;

#[derive(Serialize)]
struct Crossing {
    port: &'static str,
    departures: Vec<&'static str>,
}

const TIMETABLE: &str =
    "<h2><get-var crossing.port></h2><foreach time crossing.departures><p><get-var time></foreach>";

fn render(engine: &Engine, page: &Page, crossing: &Crossing) -> Result<String> {
    let mut session = engine.session();
    session.set_data("crossing", crossing)?;
    session.render(page)
}

fn main() -> Result<()> {
    let engine = mhtml_stdlib::builder().build();
    let page = Page::new("timetable.mhtml", TIMETABLE);
    let crossings = [
        Crossing { port: "Coll & Tiree", departures: vec!["07:15", "15:00"] },
        Crossing { port: "<add 1 2>", departures: vec![] },
    ];

    let pages = thread::scope(|scope| {
        let threads = crossings.each_ref().map(|it| scope.spawn(|| render(&engine, &page, it)));
        threads.map(|thread| thread.join().expect("a render does not panic"))
    });
    let pages = pages.into_iter().collect::<Result<Vec<_>>>()?;
    println!("{}", pages.join("\n"));

    // The values are data: escaped, and never evaluated.
    assert_eq!(pages, ["<h2>Coll &amp; Tiree</h2><p>07:15<p>15:00", "<h2>&lt;add 1 2&gt;</h2>"]);
    Ok(())
}
