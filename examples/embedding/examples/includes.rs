//! Supplies includes from memory. The engine can reach no other file.

use mhtml_eval::MemoryHost;

const LAYOUT: &str =
    "<define-container layout><include nav.mhtml><main>%body</main></define-container>";

fn main() -> mhtml_eval::Result<()> {
    let files =
        MemoryHost::default().file("layout.mhtml", LAYOUT).file("nav.mhtml", "<nav>Home</nav>");
    let engine = mhtml_stdlib::builder().host(files).build();

    let html = engine.render_str("<include layout.mhtml><layout>Timetable</layout>")?;
    println!("{html}");

    assert_eq!(html, "<nav>Home</nav><main>Timetable</main>");
    assert_eq!(engine.render_str("<include Cargo.toml alt=unknown>")?, "unknown");
    Ok(())
}
