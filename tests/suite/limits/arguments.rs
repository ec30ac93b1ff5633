//! No arguments make a tag panic or, in a debug build, overflow. The calls are made from each tag's
//! signature, so a new tag is covered as soon as it is registered.

use std::panic::{AssertUnwindSafe, catch_unwind};

use mhtml_eval::{Limits, Page, Shape, Tag};

use super::engine;

#[rustfmt::skip]
const ODD: &[&str] = &[
    "\"\"", "0", "-1", "9223372036854775807", "-9223372036854775808", "4294967296", "1e999",
    "-0.5", "nan", "İß🦀", "é[-1]", "^::^::", "<get-var-once xs[]>", "<url-encode \"\">",
];

/// What the other arguments are meanwhile, so that the tag gets as far as the odd one.
const ORDINARY: &[&str] = &["xs", "2"];

const PRELUDE: &str = "<set-var xs[]=\"é1\\n-9223372036854775808\\n(()\" 2=0>";

/// The start of each argument that `tag` takes: nothing, or a keyword with its `=`.
fn slots(tag: &Tag) -> Vec<String> {
    let words = tag.signature().split_whitespace().map(|word| word.trim_matches(['[', ']']));
    let slots = words.flat_map(|word| {
        let slot = match word.split_once('=') {
            Some((name, _)) => format!("{name}="),
            None if word.starts_with(char::is_lowercase) => format!("{word}="),
            None => String::new(),
        };
        vec![slot; if word.ends_with("...") { 2 } else { 1 }]
    });
    slots.collect()
}

fn argument_lists(tag: &Tag) -> Vec<String> {
    let slots = slots(tag);
    let list = |value: &dyn Fn(usize) -> &'static str| {
        Vec::from_iter(slots.iter().enumerate().map(|(at, slot)| format!("{slot}{}", value(at))))
    };
    let bare = Vec::from_iter(slots.iter().map(|slot| slot.trim_end_matches('=').to_owned()));
    let mut lists = vec![Vec::new(), bare, list(&|_| ""), vec!["= =x x= ==".into()]];
    for &odd in ODD {
        lists.push(list(&|_| odd));
        for &ordinary in ORDINARY.iter().filter(|_| slots.len() > 1) {
            let places = 0..slots.len();
            lists.extend(places.map(|place| list(&|at| if at == place { odd } else { ordinary })));
        }
    }
    lists.iter().map(|list| list.join(" ")).collect()
}

#[test]
fn no_tag_panics() {
    let limits = Limits::default().steps(200).depth(20).memory(1 << 20);
    let (engine, prelude) = (engine(limits, &[("xs", "é\n")]), Page::new("prelude", PRELUDE));
    let (mut calls, mut panicked) = (0, Vec::new());
    for tag in engine.sections().iter().flat_map(|section| section.tags()) {
        let name = tag.name();
        let body =
            if tag.shape() == Shape::Simple { String::new() } else { format!("é</{name}>") };
        for arguments in argument_lists(tag) {
            let page = Page::new("page", format!("<{name} {arguments}>{body}"));
            let mut session = engine.session();
            session.run(&prelude).unwrap();
            match catch_unwind(AssertUnwindSafe(|| session.render(&page))) {
                Ok(Err(error)) => assert!(error.location().is_some(), "{}: {error}", page.text()),
                Ok(Ok(_)) => calls += 1,
                Err(_) => panicked.push(page.text().to_owned()),
            }
        }
    }
    assert_eq!(panicked, Vec::<String>::new());
    assert!(calls > 10_000, "only {calls} calls succeeded");
}
