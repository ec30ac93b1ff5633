//! Chooses sections at run time, as a program might for pages that it trusts less.

fn main() -> mhtml_eval::Result<()> {
    let allowed = ["variables", "flow-control"];
    let engine = mhtml_stdlib::builder()
        .retain_sections(|section| allowed.contains(&section.name()))
        .build();

    assert_eq!(engine.render_str("<set-var n=2><get-var n>")?, "2");

    // A tag that was left out is an error, which names its section.
    let error = engine.render_str("<add 1 2>").expect_err("`add` is left out");
    println!("{error}");
    assert!(error.message().contains("arithmetic"));
    Ok(())
}
