//! The language's cases, the tags' examples, and the newspaper's own cases.

use mhtml_conform::{Runner, Selection, Suite};

#[test]
fn conforms() -> mhtml_eval::Result<()> {
    let engine = gazette::builder(gazette::Edition::default()).build();
    let standard = Suite::built_in().and(Suite::examples(&engine));
    let kept = standard.select(&Selection::default().without_tag("comma-separated"))?;
    let suite = kept.and(Suite::load("tests/cases")?);
    let report = Runner::engine(&engine).run(&suite);
    assert!(report.is_success(), "{report}");
    Ok(())
}
