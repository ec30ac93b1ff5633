//! Escaping data as it is written gives what one reading of the whole output gives.

use std::cell::Cell;

use mhtml_eval::{Engine, Escape, Page, Result, Text};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

use crate::support::seeded;

/// Each `@` is a place for a value.
#[rustfmt::skip]
const ELEMENTS: &[&str] = &[
    "@", "@@", "<p>@ and @</p>", "<b title=\"@\">", "<b title='x@'>", "<b id=@>", "<title>@</title>",
    "<a href=\"@\">", "<a href=\"@@\">", "<a href=\" @\">", "<a href='/p/@?q=@&amp;r=@#@'>",
    "<img src=\"@\" alt=\"@\">", "<a href=\"@:@\">", "&@;", "&am@", "<textarea>@</textarea>",
    "<script>f(@, \"@\")</script>", "<style>p { color: @ }</style>", "<b onclick=\"f(@)\">",
    "<!-- @ -->", "<svg><title>@</title><a href=\"@\"></a></svg>", "<pre>@</pre>",
    "<meta content=\"@\" http-equiv=refresh>", "<iframe srcdoc=\"@\"></iframe>",
];

/// These leave the next element in an unusual place.
const SCRAPS: &[&str] = &["<i ", "\"", "'", ">", "<svg>", "</svg>", "<title>", "<!--", "-->", "&"];

#[rustfmt::skip]
const VALUES: &[&str] = &[
    "<get-var a>", "<get-var a>", "<get-var b>", "<get-var-once a b>", "<get-var source>",
    "<get-var round>", "<get-var-once kept>", "<upcase <get-var b>>", "<url-encode <get-var a>>", "",
];

#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "", "ferry", "7", "é 水", "R&D <b>", "it's \"so\"", "&amp;", "%41+ b", "javascript", "javascript:x",
    "https://h.example/?a=b", "/up", "?", "#", " ", "\n", "p;", "a long text, with <all> of 'it' & \"more\"",
];

fn element() -> impl Strategy<Value = String> {
    (select(ELEMENTS), prop::array::uniform4(select(VALUES))).prop_map(|(element, values)| {
        values.iter().fold(element.to_owned(), |filled, value| filled.replacen('@', value, 1))
    })
}

fn page() -> impl Strategy<Value = String> {
    let part = prop_oneof![
        20 => element(),
        2 => select(SCRAPS).prop_map(|it| format!("<verbatim>{it}</verbatim>")),
        1 => element().prop_map(|it| format!("<defun piece>{it}</defun><set-var kept=<piece>>")),
        1 => select(&["<subst-in-page r y>", "<cleanup-whitespace>"][..]).prop_map(String::from),
    ];
    let parts = prop::collection::vec(part, 1..6).prop_map(|parts| parts.concat());
    // A literal is followed from its second use on, and data is escaped early after the first tag.
    let around =
        select(&[("<p>", ""), ("<p>", ""), ("", ""), ("<svg>", "</svg>."), ("<!--", "-->")][..]);
    // In a long page, the escaper reads a tail in several parts.
    let rounds = select(&[3, 3, 3, 150][..]);
    (around, rounds, parts).prop_map(|((start, end), rounds, body)| {
        format!(
            "<array-range 0 {rounds} into=rounds>{start}<foreach round rounds>{body}</foreach>{end}"
        )
    })
}

/// The output and the warnings. `escape` is the way that a head asks for after the page has run.
fn outcome(
    engine: &Engine,
    page: &Page,
    [a, b, source]: [&str; 3],
    escape: Option<Escape>,
) -> Result<(String, Vec<String>)> {
    let mut session = engine.session();
    session.set("default::a", Text::data(a))?;
    session.set("b", Text::string(b))?;
    session.set("source", Text::source(source))?;
    session.run(page)?;
    let output = match escape {
        Some(escape) => session.finish_after_head(|_| Ok((0, escape))),
        None => session.finish(),
    }?;
    Ok((output.into_string(), session.take_warnings().iter().map(ToString::to_string).collect()))
}

#[test]
fn the_output_the_warnings_and_any_error_are_the_same() {
    let [early, late] = [true, false].map(|it| mhtml_stdlib::builder().caching(it).build());
    let (texts, finished) = (prop::array::uniform3(select(TEXTS)), Cell::new(0));
    let escape =
        prop::option::weighted(0.3, select(vec![Escape::Html, Escape::Xml, Escape::Script]));
    let mut runner = TestRunner::new(ProptestConfig { cases: 4 * seeded().cases, ..seeded() });
    let property = |(page, renders, escape): (String, [[&str; 3]; 2], Option<Escape>)| {
        let page = Page::new("page", page);
        for texts in renders {
            // An error that only a change of escaping finds may no longer know its call.
            let [found, expected] = [&early, &late].map(|engine| {
                outcome(engine, &page, texts, escape).map_err(|error| match escape {
                    Some(_) => error.message().to_owned(),
                    None => error.to_string(),
                })
            });
            finished.update(|count| count + u32::from(found.is_ok()));
            prop_assert_eq!(found, expected);
        }
        Ok(())
    };
    runner.run(&(page(), prop::array::uniform2(texts), escape), property).unwrap();
    assert!(finished.get() > runner.config().cases, "only {} ran to the end", finished.get());
}
