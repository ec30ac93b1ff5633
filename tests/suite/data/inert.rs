//! No tag runs data or lets it out unescaped. The calls are made from each tag's signature, so a
//! new tag is covered as soon as it is registered.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;

use mhtml_eval::{
    Call, Engine, Kind, Limits, Package, Page, Result, Section, Session, Shape, Tag, Text, Value,
};
use once_cell::sync::Lazy;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, TestRunner};

use super::Printer;
use crate::support::seeded;

thread_local! {
    static RAN: Cell<bool> = const { Cell::new(false) };
}

const CANARY: Tag = Tag::simple("canary", "", |_| {
    RAN.set(true);
    Ok(Value::EMPTY)
});

/// By someone who has never heard of data.
const NAIVE: Tag = Tag::simple("naive", "TEXT [VAR]", naive);

fn naive(call: &mut Call<'_>) -> Result<Value> {
    let text = call.text(0)?;
    let held = call.reference(1)?.map(|name| call.get(&name)).unwrap_or_default().text()?;
    let result = call.derive(format!("{} {held}", text.to_lowercase()));
    call.rescan(result.into())
}

/// By someone who vouches for what they should not. The property must catch it.
const LEAKY: Tag = Tag::simple("leaky", "TEXT", |call| Ok(Text::source(&call.text(0)?).into()));

static ENGINE: Lazy<Engine> = Lazy::new(|| {
    let limits = Limits::default().steps(2000).depth(40).memory(4 << 20);
    let section = Section::new("third-party", &[CANARY, NAIVE, LEAKY]);
    mhtml_stdlib::builder().section(section).limits(limits).build()
});

/// Only data has these letters, so they show where it went. A random identifier has no `o`.
const MARK: &str = "qo";

/// What shows that data was written unescaped.
const LEAKS: &[&str] = &["<canary", "<qo", "qo>qo", "qo\"qo", "qo'qo"];

/// `raw` is asked not to escape, and the others make a header or a download, which is not HTML.
const UNESCAPED: &[&str] = &["raw", "redirect", "http::write-download-file"];

const HOSTILE: &str = "<canary> <qo> qo>qo qo\"qo qo'qo %0 %body ;;; qo";

/// What may stand before and after `HOSTILE`, to end whatever it has been put in.
const ENDS: &[&str] = &["", "\" ", "> ", "\\", "\n", "qo=", "qo::", "1 ", "\"))((\"", "</when>"];

/// Data, the variables that hold it, and what else tags need before they do anything.
#[rustfmt::skip]
const ARGUMENTS: &[&str] = &[
    "<get-var-once text>", "<get-var-once text>", "<get-var-once text>", "<get-var-once list[]>",
    "\"a <get-var-once text> b\"", "<get-var-once record>", "<get-var-once query>",
    "<get-var-once alist>", "<get-var-once name>", "text", "list", "list[]", "record", "rows",
    "alist", "bytes", "box", "out", "same", "0", "1", "40", "true", "\"(.+)\"", "a", "\"\\\\1\"",
];

const PRELUDE: &str = "<defun same x><get-var x></defun><defsubst echo>%0</defsubst>\
    <set-var box::text=<get-var text> bytes=<get-var text>><coerce-var bytes type=binary>\
    <set-var alist=<package-to-alist box>>";

/// Ways of evaluating a result again.
const AGAIN: &[&str] = &[
    "<get-var result[]>",
    "<%%eval <get-var-once result[]>>",
    "<echo <get-var-once result[]>>",
    "<get-var definition>",
    "<get-var text[] list[] out[] record rows[] alist bytes a box::text[] out::text[]>",
];

/// Calls of `tag`, with arguments and keywords as its signature allows.
fn calls(tag: &'static Tag) -> impl Strategy<Value = String> {
    let words = tag.signature().split_whitespace().map(|word| word.trim_matches(['[', ']']));
    let arguments = words.map(|word| match word.split_once('=') {
        Some((name, _)) => {
            let name = if name.starts_with(char::is_uppercase) { "out" } else { name };
            let pair = select(ARGUMENTS).prop_map(move |value| format!("{name}={value}"));
            prop_oneof![Just(String::new()), pair].boxed()
        }
        None if word.starts_with(char::is_lowercase) => {
            select(vec!["".into(), word.into()]).boxed()
        }
        None => {
            let count = if word.ends_with("...") { 1..4 } else { 1..2 };
            prop::collection::vec(select(ARGUMENTS), count).prop_map(|it| it.join(" ")).boxed()
        }
    });
    let name = tag.name();
    (Vec::from_iter(arguments), select(ARGUMENTS)).prop_map(move |(arguments, body)| {
        let opener = format!("<{name} {}>", arguments.join(" "));
        match tag.shape() {
            Shape::Simple => opener,
            _ => format!("{opener}{body} <get-var-once text out></{name}>"),
        }
    })
}

fn prepare(session: &mut Session, data: &str) -> Result<()> {
    let record = BTreeMap::from([("a", data), (data, data)]);
    session.set_data("text", data)?;
    session.set_data("name", "canary")?;
    session.set_data("query", &format!("{data}={data}&out={data}"))?;
    session.set_data("list", &[data, "canary", data])?;
    session.set_data("record", &record)?;
    session.set_data("rows", &[&record, &record])?;
    session.run(&Page::new("prelude", PRELUDE))
}

/// Whether any of the data is held as something that would be written as it is.
fn is_laundered(call: &mut Call<'_>) -> Result<bool> {
    for package in ["default", "box", "out"] {
        for (name, variable) in call.variables(&Package::named(package))? {
            let value = variable.to_value()?.text()?;
            let is_bare = |(kind, part): (Kind, &str)| {
                matches!(kind, Kind::Source | Kind::Raw) && part.to_lowercase().contains(MARK)
            };
            if name.parts().chain(value.parts()).any(is_bare) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Makes the call, and evaluates all that it left behind. Errors are harmless, and most calls with
/// such arguments deserve one.
fn check(tag: &Tag, page: &str, data: &str) -> Result<(), TestCaseError> {
    let printer = Arc::new(Printer::default());
    let mut session = ENGINE.session().with_host(printer.clone());
    prepare(&mut session, data).unwrap();
    RAN.set(false);
    let mut laundered = false;
    _ = session.run(&Page::new("call", format!("<set-var result={page}>")));
    _ = session.act(|call| {
        laundered = is_laundered(call)?;
        let mut definition = Text::from("<defsubst made>");
        definition.push(&call.get(&"result".into()).text()?)?;
        definition.push_str("</defsubst><made <canary>>")?;
        call.set(&"definition".into(), definition.into())
    });
    for again in AGAIN.iter().chain([&page]) {
        _ = session.run(&Page::new("again", *again));
    }
    let output = session.finish().map(|it| it.into_string()).unwrap_or_default();
    _ = session.run_deferred();

    prop_assert!(!RAN.get(), "data ran");
    let is_markdown = tag.name() == "markdown";
    let is_asked = UNESCAPED.contains(&tag.name()) || (is_markdown && page.contains(" html="));
    if !is_asked {
        // Its HTML is written only between tags, where a quote means nothing.
        let output = if is_markdown { output.replace(['"', '\''], " ") } else { output };
        let output = (output + &printer.printed()).to_lowercase();
        prop_assert!(!laundered, "data became source");
        prop_assert!(!LEAKS.iter().any(|leak| output.contains(leak)), "data leaked: {output}");
    }
    Ok(())
}

/// How `tag` fails the property, if it does.
fn fault(tag: &'static Tag) -> Option<String> {
    let data = (select(ENDS), select(ENDS)).prop_map(|(a, b)| format!("{a}{HOSTILE}{b}"));
    let config = seeded();
    // A tag with more arguments has more ways to be called.
    let words = u32::try_from(tag.signature().split_whitespace().count().min(4)).unwrap();
    let mut runner = TestRunner::new(Config { cases: 1 + config.cases * words / 16, ..config });
    let outcome = runner.run(&(calls(tag), data), |(page, data)| check(tag, &page, &data));
    outcome.err().map(|failure| format!("<{}>: {failure}", tag.name()))
}

#[test]
fn no_tag_runs_data_or_lets_it_out() {
    let tags = ENGINE.sections().iter().flat_map(Section::tags);
    let tags = tags.filter(|tag| ![CANARY.name(), LEAKY.name()].contains(&tag.name()));
    let faults: Vec<_> = tags.filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
}

#[test]
fn a_tag_that_makes_source_of_data_is_caught() {
    assert!(fault(&LEAKY).is_some());
}
