//! Chooses sections at run time, as a program might for pages that it trusts less.

use mhtml_eval::Page;

fn main() -> mhtml_eval::Result<()> {
    let allowed = ["variables", "flow-control"];
    let engine = mhtml_stdlib::builder()
        .retain_sections(|section| allowed.contains(&section.name()))
        .build();

    let mut session = engine.session();
    let html = session.render(&Page::new("sum", "<set-var n=2><get-var n> <add 1 2>"))?;
    let warnings = session.take_warnings();
    println!("{html}");
    warnings.iter().for_each(|warning| println!("{warning}"));

    // A tag that was left out stays text, and its warning names the section.
    assert_eq!(html, "2 <add 1 2>");
    assert!(matches!(&warnings[..], [warning] if warning.message().contains("arithmetic")));
    Ok(())
}
