//! Steps, time and cancelling stop a page, also inside one long tag.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use mhtml_eval::{Cancel, ErrorKind, Limits, Page, Section, Tag, Value};

use super::{doubled, engine, refusal, shared};
use crate::support::render;

const ENDLESS: [&str; 4] = [
    "<while true></while>",
    "<set-var n=0><while <ge n 0>><increment n></while>",
    "<defun f n><if <gt n 0> <add <f <sub n 1>> <f <sub n 1>>> 0></defun><f 99>",
    "<defun f><%%after-page-return><f></%%after-page-return></defun><f>",
];

#[test]
fn an_endless_page_ends_at_either_limit() {
    let steps = engine(Limits::default().steps(10_000), &[]);
    let time = Limits::default().timeout(Duration::from_millis(20));
    for page in ENDLESS {
        refusal(&steps, page, ErrorKind::StepLimit);
        let error = engine(time, &[]).render_str(page).unwrap_err();
        assert_eq!(error.message(), "time limit of 0.02 s exceeded");
    }
}

#[test]
fn the_work_inside_one_tag_counts_as_steps() {
    let json = format!("[{}0]", "0,".repeat(1 << 19));
    let engine = engine(Limits::default().steps(400), &[("a.json", &json)]);
    let keys: String = (0..8000).map(|number| format!("k{number}=1 ")).collect();
    for (setup, call) in [
        (shared("x"), "<array-unique xs>"),
        (shared("x"), "<array-member y xs caseless=true>"),
        (shared("x"), "<sort xs>"),
        (shared("x"), "<set-var ys[]=<get-var-once xs[]>>"),
        (shared("x"), "<array-of <get-var-once xs[]> into=ys>"),
        (shared("x"), "<make-innocuous default>"),
        (doubled("ab", 20), "<subst-in-var s a x>"),
        (doubled("x", 22), "<date::format-time <get-var-once s>>"),
        (doubled("ab", 14), "<match <get-var-once s> \"(a|b){2000}c\">"),
        (format!("<defun f &key {}>x</defun>", keys.replace("=1", "")), &format!("<f {keys}>")),
        (String::new(), "<load-data a.json d>"),
    ] {
        assert_eq!(engine.render_str(&setup).unwrap(), "");
        refusal(&engine, &(setup + call), ErrorKind::StepLimit);
    }
}

#[test]
fn escaping_the_output_counts_as_steps() {
    let engine = engine(Limits::default().steps(30), &[]);
    let page = |data| format!("<script>{}<{data} x>", "(".repeat(4 << 20));
    assert!(engine.render_str(&page("upcase")).is_ok());
    assert_eq!(engine.render_str(&page("url-encode")).unwrap_err().kind(), ErrorKind::StepLimit);
}

#[test]
fn a_shared_text_is_looked_at_once() {
    assert_eq!(render(&(shared(" ") + "<if <get-var-once xs[]> full blank>")), "blank");
    assert_eq!(render(&(shared("x") + "<if <get-var xs[]> full blank>")), "full");
}

#[test]
fn a_very_long_text_is_no_date() {
    let time = |times| {
        crate::support::ENGINE
            .render_str(&(doubled("now ", times) + "<date::date-to-time <get-var s>>"))
    };
    assert_eq!((time(10).is_ok(), time(11).is_ok()), (true, false));
}

#[test]
fn long_keys_are_sorted_as_short_ones_are() {
    let fill = "<foreach x short><array-append <get-var-once s x> long></foreach>";
    let setup =
        doubled("x", 14) + "<set-var short[]=\"b\\nc\\na\\nb\" places[]=\"0\\n1\\n2\\n3\">" + fill;
    for (order, expected) in [("", "2031"), ("descending=true", "1032")] {
        let page = format!("{setup}<sort::correlated-sort long places {order}><array-join places>");
        assert_eq!(render(&page), expected);
    }
}

/// What `<cancel>` switches, and how often `<count>` has run.
#[derive(Default)]
struct Probe {
    cancel: Cancel,
    count: AtomicUsize,
}

type Shared = std::sync::Arc<Probe>;

const PROBES: Section = Section::new(
    "probes",
    &[
        Tag::simple("cancel", "", |call| {
            call.extension::<Shared>().unwrap().cancel.cancel();
            Ok(Value::EMPTY)
        }),
        Tag::simple("count", "", |call| {
            call.extension::<Shared>().unwrap().count.fetch_add(1, Relaxed);
            Ok(Value::EMPTY)
        }),
    ],
);

/// How often the page counted before it was stopped.
#[track_caller]
fn counts_until_cancelled(page: &str) -> usize {
    let probe = Shared::default();
    let engine = mhtml_stdlib::builder().section(PROBES).extension(probe.clone()).build();
    let error = engine.session().with_cancel(&probe.cancel).render(&Page::new("page", page));
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!(engine.render_str("<add 1 2>").unwrap(), "3");
    probe.count.load(Relaxed)
}

#[test]
fn the_more_a_page_holds_the_sooner_a_cancel_is_noticed() {
    let endless = "<cancel><while true><count></while>";
    assert!(counts_until_cancelled(endless) <= 512);
    assert!(counts_until_cancelled(&(doubled("x", 26) + endless)) <= 4);
}

#[test]
fn a_cancel_stops_a_tag_that_has_begun() {
    for call in [
        "<subst-in-string <get-var-once s> a <cancel>>",
        "<word-wrap <get-var-once s> width=<cancel>>",
        "<char-offsets <get-var-once s> z caseless=<cancel>>",
        "<date::format-time <get-var-once s> <cancel>>",
        "<cleanup-whitespace s beautify=<cancel>>",
        "<sort s descending=<cancel>>",
    ] {
        assert_eq!(counts_until_cancelled(&format!("{}{call}<count>", doubled("a ", 16))), 0);
    }
}
