//! What the checker says of variables and fields, compared with what a render finds.

use proptest::prelude::*;

use crate::support::{ENGINE, seeded};
use crate::tools::report;

/// Stands for the offset of a read, which is printed before its value.
const MARK: &str = "@@@@@";

fn name() -> impl Strategy<Value = String> {
    let package = prop::sample::select(&["", "", "", "", "default::", "p::", "^::"][..]);
    (package, "[abc]").prop_map(|(package, name)| format!("{package}{name}"))
}

/// Text that calls only the tags below `level`, and so always ends.
fn text(level: usize) -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        4 => (name(), "(\\.[xy])?").prop_map(|(name, field)| format!("[{MARK}:<get-var {name}{field}>]")),
        1 => (name(), "(\\.[xy])?").prop_map(|(name, field)| format!("<set-var {name}{field}=1>")),
        1 => (name(), "[xy]").prop_map(|(name, field)| format!("<set-var {name}=<make-record {field}=1>>")),
        1 => (name(), name()).prop_map(|(to, from)| format!("<set-var {to}=<get-var {from}>>")),
        2 => (0..3_usize, name()).prop_map(move |(tag, name)| match tag < level {
            true => format!("<t{tag} <get-var {name}>></t{tag}>"),
            false => String::new(),
        }),
    ];
    let nested = leaf.prop_recursive(2, 8, 3, move |inner| {
        let body = prop::collection::vec(inner, 1..3).prop_map(|it| it.concat());
        (body, "[abc]", 0..7_usize).prop_map(move |(body, name, form)| match form {
            0 => format!("<foreach {name} <array-range 1 2>>{body}</foreach>"),
            1 => format!("<with {name}=1>{body}</with>"),
            2 => format!("<in-package p>{body}</in-package>"),
            3 => format!("<with-local-package>{body}</with-local-package>"),
            tag if tag - 4 < level => format!("<t{0} 1>{body}</t{0}>", tag - 4),
            _ => body,
        })
    });
    prop::collection::vec(nested, 0..4).prop_map(|it| it.concat())
}

fn definition(number: usize) -> impl Strategy<Value = String> {
    let package = prop::sample::select(&["", "", " package=local", " package=p"][..]);
    let body = prop::sample::select(
        &[
            "",
            "%body",
            "<in-package p>%body</in-package>",
            "<foreach b <array-range 1 1>>%body</foreach>",
        ][..],
    );
    (package, "[abc]", text(number), body).prop_map(move |(package, parameter, text, body)| {
        format!("<defmacro t{number} {parameter}{package}>{text}{body}</defmacro>")
    })
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn what_is_said_to_be_missing_is_always_blank(parts in (definition(0), definition(1), definition(2), text(3))) {
        let mut page = [parts.0, parts.1, parts.2, parts.3].concat();
        while let Some(at) = page.find(MARK) {
            page.replace_range(at..at + MARK.len(), &format!("{at:05}"));
        }
        let Ok(output) = ENGINE.render_str(&page) else { return Ok(()) };
        for finding in report(&ENGINE, &page, []).findings() {
            let before = &page[..finding.location().unwrap().span().start];
            let read = before.rfind("<get-var ").filter(|at| before[..*at].ends_with(':'));
            if let Some(start) = read.map(|at| &before[at - MARK.len() - 2..at]) {
                let is_blank = output.split(start).skip(1).all(|rest| rest.starts_with(']'));
                prop_assert!(is_blank, "{finding}\n{page}\n{output}");
            }
        }
    }
}
