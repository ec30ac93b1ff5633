//! Long output that is captured or rewritten is the same with everything off.

use mhtml_eval::{ErrorKind, Limits, Output, Page, Result, Session, Text};
use proptest::prelude::*;

use crate::support::{doubled, seeded};

/// Sets `some` to 48 KiB and `much` to 768 KiB.
fn prelude() -> String {
    let set = |name, times| format!("{}<set-var {name}=<get-var-once s>>", doubled("水", times));
    set("some", 14) + &set("much", 18)
}

fn output(mut session: Session, page: &str) -> Result<Output> {
    session.hold_prints();
    session.set("visitor", Text::data("<R&D>"))?;
    session.set("nobody", Text::data(""))?;
    session.run(&Page::new("page", prelude() + page))?;
    session.finish()
}

fn page() -> impl Strategy<Value = String> {
    let step = prop_oneof![
        6 => Just("<get-var-once much>"),
        6 => Just("<get-var-once some>"),
        4 => Just("<set-var i=0><while <lt i 4000>><i>é <mul i 977></i><increment i></while>"),
        3 => Just("x  "),
        2 => prop::sample::select(&["<subst-in-page x y>", "<cleanup-whitespace>"]),
        2 => Just("<get-var-once kept>"),
        1 => Just("<get-var-once visitor>"),
        1 => Just("<a href=\"<get-var-once nobody>\">"),
        1 => Just("<%%point>"),
        1 => prop::sample::select(&[
            "<mhc::print instead>",
            "<replace-page contents=much>",
            "<b <get-var-once visitor>>",
            "<break>",
        ]),
    ];
    let steps =
        |step: BoxedStrategy<String>| prop::collection::vec(step, 1..6).prop_map(|it| it.concat());
    let nested = step.prop_map(String::from).prop_recursive(2, 8, 3, move |inner| {
        let around = prop::sample::select(&[
            ("<set-var kept=<when true>", "</when>>"),
            ("<string-length <when true>", "</when>>"),
            ("<when true>", "</when>"),
        ]);
        (around, steps(inner)).prop_map(|((open, close), body)| format!("{open}{body}{close}"))
    });
    steps(nested.boxed()).prop_map(|steps| format!("x{steps}"))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 96, ..seeded() })]

    #[test]
    fn the_output_and_any_error_are_the_same(page in page()) {
        let [quick, plain] = [true, false].map(|caching| {
            let engine = mhtml_stdlib::builder().caching(caching).build();
            output(engine.session(), &page).map(Output::into_bytes).map_err(|it| it.to_string())
        });
        prop_assert_eq!(quick.as_ref().err(), plain.as_ref().err());
        prop_assert!(quick == plain);
    }
}

#[test]
fn output_counts_against_the_memory_limit() {
    let engine = mhtml_stdlib::builder().limits(Limits::default().memory(32 << 20)).build();
    let render = |rounds| {
        let page = "<get-var-once much>".repeat(rounds);
        output(engine.session(), &page).map(|it| it.as_bytes().len())
    };
    assert_eq!(render(36).ok(), Some(27_usize << 20));
    assert_eq!(render(44).unwrap_err().kind(), ErrorKind::MemoryLimit);
}
