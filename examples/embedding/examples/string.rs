//! Renders a string.

fn main() -> mhtml_eval::Result<()> {
    let engine = mhtml_stdlib::builder().build();
    let html = engine.render_str("<p><mul 6 7> crossings a week</p>")?;
    println!("{html}");

    assert_eq!(html, "<p>42 crossings a week</p>");
    Ok(())
}
