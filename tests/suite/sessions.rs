//! What an embedding program sees of a session after a failure.

use mhtml_eval::Page;

use crate::support::ENGINE;

#[test]
fn a_failed_render_leaves_nothing_for_the_next() {
    let mut session = ENGINE.session();
    let failing = "secret<%%after-page-return><include late></%%after-page-return><include gone>";
    assert!(session.render(&Page::new("first", failing)).unwrap_err().message().contains("gone"));
    assert_eq!(session.render(&Page::new("second", "sorry")).unwrap(), "sorry");
}

#[test]
fn a_failing_prelude_fails_every_use_of_the_session() {
    let engine = mhtml_stdlib::builder().prelude(Page::new("prelude", "a<include gone>")).build();
    let mut session = engine.session();
    for _ in 0..2 {
        assert!(session.render(&Page::new("page", "b")).unwrap_err().message().contains("gone"));
    }
    assert!(session.into_snapshot().is_err());
}
