//! Errors as a program meets them.

use std::error::Error as _;
use std::io;
use std::num::ParseIntError;

use mhtml_eval::{Error, ErrorKind, Limits, Page};
use mhtml_host::Machine;

use crate::outside::Site;
use crate::support::ENGINE;

#[test]
fn an_error_prints_its_excerpt_its_chain_and_its_cause() {
    let engine = mhtml_stdlib::builder().function("berths", |call| {
        let count = call.text(0)?.parse::<i64>();
        let failed = |cause| Error::new("cannot count").with_hint("use digits").with_source(cause);
        count.map(Into::into).map_err(failed)
    });
    let page = Page::new("deck.mhtml", "<defun cabin>\n\tÅ <berths two>.\n</defun>\n<cabin>");
    let error = engine.build().render(&page).unwrap_err();
    assert_eq!(error.to_string(), "deck.mhtml:2:4: cannot count");
    let expected = "\
deck.mhtml:2:4: cannot count
  2 |  Å <berths two>.
    |    ^^^^^^^^^^^^
  help: use digits
  in <cabin> at deck.mhtml:4:1
  caused by: invalid digit found in string";
    assert_eq!(format!("{error:#}"), expected);
    assert_eq!(format!("{error:?}"), format!("Tag: {expected}"));
    assert!(error.clone().source().unwrap().is::<ParseIntError>());
}

#[test]
fn a_long_line_and_a_long_chain_are_cut() {
    let page = format!("<defun f><f></defun>{0}<f>{0}", "é".repeat(500));
    let printed = format!("{:#}", ENGINE.render_str(&page).unwrap_err());
    assert!(printed.contains(" more ...\n") && printed.len() < 1500, "{printed}");
    let printed =
        format!("{:#}", ENGINE.render_str(&format!("{}<if", "é".repeat(500))).unwrap_err());
    assert!(printed.contains(&format!("| ...{}<if\n", "é".repeat(30))), "{printed}");
}

#[test]
fn a_failure_of_the_system_or_a_parser_is_the_source() {
    let site = Site::new().file("a.json", "{");
    let error = site.render(site.host(), "<load-data gone.json>").unwrap_err();
    let cause = error.source().and_then(|it| it.downcast_ref::<io::Error>());
    assert_eq!(cause.map(io::Error::kind), Some(io::ErrorKind::NotFound));
    let error = site.render(site.host(), "<load-data a.json>").unwrap_err();
    assert!(error.source().unwrap().is::<serde_json::Error>());
}

#[test]
fn a_refusal_names_no_flag() {
    let site = Site::new().file("list.json", "[]");
    for page in [
        "<dir::read-file ../key>",
        "<set-var v=x><dir::write-file a v>",
        "<cgi-exec true>",
        "<load-data list.json>",
    ] {
        let error = site.render(Machine::new(site.path("")).allow_read("."), page).unwrap_err();
        assert!(!format!("{error:#}").contains(" --"), "{error:#}");
    }
}

#[test]
fn a_limit_names_its_flag_only_on_request() {
    let message = |limits: Limits| {
        let engine = mhtml_stdlib::builder().limits(limits.steps(9)).build();
        engine.render_str("<while true></while>").unwrap_err().message().to_owned()
    };
    assert_eq!(message(Limits::default()), "step limit of 9 exceeded");
    assert_eq!(message(Limits::default().naming_flags()), "step limit of 9 exceeded (--max-steps)");
}

#[test]
fn a_broken_prelude_is_found_when_the_engine_is_built() {
    let build = |text| mhtml_stdlib::builder().prelude(Page::new("prelude", text)).try_build();
    for (text, kind) in [
        ("\n<defun a>", ErrorKind::Syntax),
        ("\n<sort xs gone>", ErrorKind::Tag),
        ("<defun a><while b>\n<when c>d</while></defun>", ErrorKind::Syntax),
    ] {
        let error = build(text).unwrap_err();
        assert_eq!((error.kind(), error.location().unwrap().line()), (kind, 2));
    }
    assert_eq!(
        build("<defun a><comment><when></comment>b</defun>").unwrap().render_str("<a>").unwrap(),
        "b"
    );
}
