//! Sessions that start from what an earlier one left act as if the preludes had run for them.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use mhtml_eval::{Engine, Page, Section, Shape, Tag, Value};

/// From an engine's third session on, its preludes may be skipped.
const SESSIONS: usize = 5;

const PRELUDE: &str = "<defun port>Oban</defun><defmacro box>[%body]</defmacro>\
    <set-var legs[]=\"out\\nback\" ship::name=Isle><set-var-readonly fixed=1>\
    <alist-set-var fares adult=9><copy-var *meta-html*::add *user-functions*::plus><undef mul>";

fn engine(prelude: &str) -> Engine {
    mhtml_stdlib::builder().prelude(Page::new("prelude", prelude)).build()
}

#[test]
fn each_session_sees_what_the_first_does() {
    for page in [
        "<port><box>x</box><plus 1 2><mul 2 3><get-var legs[] ship::name><alist-get-var fares adult>",
        "<undef port><port><defun box>other</defun><box>x</box>",
        "<array-append on legs><get-var legs[]><alist-set-var fares child=4><get-var fares>",
        "<set-var fixed=2><get-var fixed><package-delete ship><package-names>",
        "<package-vars *user-functions*><function-def box><defined? port>",
        "<copy-var *user-functions*::port *user-functions*::home><undef port><home>",
        "<package-delete *user-functions*><port><box>x</box>",
    ] {
        let (engine, loaded) = (engine(PRELUDE), Page::new("page", page));
        let first = engine.session().render(&loaded).unwrap();
        for _ in 0..SESSIONS {
            assert_eq!(engine.session().render(&loaded).unwrap(), first, "{page}");
        }
    }
}

#[test]
fn a_prelude_runs_each_time_unless_its_sections_are_repeatable() {
    static RUNS: AtomicUsize = AtomicUsize::new(0);
    const COUNT: Tag = Tag::simple("count", "", |_| Ok(Value::from(RUNS.fetch_add(1, SeqCst))));
    const SECTION: Section = Section::new("counting", &[COUNT]);

    for (section, expected) in [(SECTION, SESSIONS), (SECTION.repeatable(), 2)] {
        let builder = mhtml_stdlib::builder().section(section);
        let engine = builder
            .prelude(Page::new("prelude", "<comment>For all pages.</comment><set-var n=<count>>"))
            .build();
        (0..SESSIONS).for_each(|_| drop(engine.render_str("").unwrap()));
        assert_eq!(RUNS.swap(0, SeqCst), expected);
    }
}

/// A long prelude is read anew for the second session, and so gives it other definitions.
#[test]
fn the_body_of_a_container_from_a_prelude_is_not_compiled_for_each_session() {
    static COMPILED: AtomicUsize = AtomicUsize::new(0);
    const PROBE: Tag = Tag::compiled("probe", Shape::Simple, "", |site| {
        COMPILED.fetch_add(1, SeqCst);
        site.run(|_| Ok("x".into()))
    });

    for (padding, expected) in [(0, 1), (100_000, 2)] {
        let prelude = Page::new("prelude", PRELUDE.to_owned() + &" ".repeat(padding));
        let section = Section::new("probing", &[PROBE]);
        let engine = mhtml_stdlib::builder().section(section).prelude(prelude).build();
        let page = Page::new("page", "<box><probe></box>");
        (0..SESSIONS).for_each(|_| assert_eq!(engine.render(&page).unwrap(), "[x]"));
        assert_eq!(COMPILED.swap(0, SeqCst), expected);
    }
}

#[test]
fn what_a_prelude_leaves_beside_variables_reaches_each_session() {
    let seeded = engine("<randomize 7>");
    let draws = [(); SESSIONS].map(|()| seeded.render_str("<random 1000000000>").unwrap());
    assert!(draws.iter().all(|draw| *draw == draws[0]), "{draws:?}");

    let warning = mhtml_stdlib::builder()
        .warn_unset(true)
        .prelude(Page::new("prelude", "<get-var none>"))
        .build();
    for _ in 0..SESSIONS {
        let mut session = warning.session();
        session.render(&Page::new("page", "")).unwrap();
        assert_eq!(session.take_warnings().len(), 1);
    }
}

#[test]
fn threads_share_a_snapshot_and_keep_their_changes() {
    let snapshot = engine(PRELUDE).session().into_snapshot().unwrap();
    let page = Page::new("page", "<array-append <port> legs><undef port><array-size legs><port>");
    std::thread::scope(|scope| {
        for _ in 0..SESSIONS {
            scope.spawn(|| assert_eq!(snapshot.session().render(&page).unwrap(), "3<port>"));
        }
    });
}
