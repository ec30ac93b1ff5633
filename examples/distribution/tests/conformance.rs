//! The language's cases, the tags' examples, and the newspaper's own cases.

use mhtml_conform::{Runner, Suite};

#[test]
fn conforms() -> mhtml_eval::Result<()> {
    let engine = gazette::builder(gazette::Edition::default()).build();
    let suite = Suite::built_in().and(Suite::examples(&engine)).and(Suite::load("tests/cases")?);
    let report = Runner::engine(&engine).run(&suite);
    assert!(report.is_success(), "{report}");
    Ok(())
}
