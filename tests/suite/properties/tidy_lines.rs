//! A tidy page writes what its lines would, taken one by one.

use mhtml_eval::Page;
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{ENGINES, seeded};

/// Some whole lines, and what they write.
#[derive(Debug, Clone, Default)]
struct Lines {
    source: String,
    output: String,
}

const DEFINITIONS: &str = "<tidy-lines>\n<defun quiet>\n  <set-var z=1>\n</defun>\n\
    <defun word>\nw\n</defun>\n<defmacro frame>\n(\n  %body\n)\n</defmacro>\n";

/// Calls, each with what it writes.
const CALLS: &[(&str, &str)] = &[
    ("<set-var a=1>", ""),
    ("<set-var a=1\n  b=2>", ""),
    ("<$ null>", ""),
    ("<$ ''>", ""),
    ("<$ blank>", ""),
    ("<quiet>", ""),
    ("<when <$ 0>>x</when>", ""),
    ("<$ 0>", "0"),
    ("<$ mark>", "&lt;"),
    ("<upcase a>", "A"),
    ("<word>", "w"),
    ("<when true>x</when>", "x"),
];

/// Openers, each with its name and the number of times that it writes its body.
const CONTAINERS: &[(&str, &str, usize)] = &[
    ("when", "true", 1),
    ("when", "<$ 1 > 2>", 0),
    ("with", "a=1", 1),
    ("foreach", "n <$ []>", 0),
    ("foreach", "n <$ [1, 2, 3]>", 3),
];

fn space() -> impl Strategy<Value = &'static str> {
    select(&["", "", " ", "  ", "\t"][..])
}

fn line() -> impl Strategy<Value = Lines> {
    let calls = prop::collection::vec((space(), select(CALLS)), 1..4);
    let text = select(&["", "", "", "text", "<p>"][..]);
    let of_calls = (text, calls, space()).prop_map(|(text, calls, end)| {
        let is_silent = text.is_empty() && calls.iter().all(|(_, call)| call.1.is_empty());
        let [source, output] = [0, 1].map(|side| {
            let parts = calls.iter().map(|(space, call)| [*space, [call.0, call.1][side]].concat());
            format!("{text}{}{end}\n", String::from_iter(parts))
        });
        Lines { source, output: if is_silent { String::new() } else { output } }
    });
    let of_text = (space(), select(&["text\n", "<li>\n", "text\n\n"][..]))
        .prop_map(|(space, text)| [space, text].concat())
        .prop_map(|text| Lines { source: text.clone(), output: text });
    let comment =
        space().prop_map(|it| Lines { source: format!("{it};;; note\n"), ..Lines::default() });
    prop_oneof![4 => of_calls, 2 => of_text, 1 => comment]
}

fn several(lines: impl Strategy<Value = Lines>) -> impl Strategy<Value = Lines> {
    prop::collection::vec(lines, 0..4).prop_map(|all| Lines {
        source: all.iter().map(|it| &*it.source).collect(),
        output: all.iter().map(|it| &*it.output).collect(),
    })
}

fn lines() -> impl Strategy<Value = Lines> {
    several(line().prop_recursive(3, 12, 3, |inner| {
        let body = || several(inner.clone());
        let container = (select(CONTAINERS), [space(), space(), space(), space()], body());
        let container = container.prop_map(|((tag, arguments, times), [a, b, c, d], body)| Lines {
            source: format!("{a}<{tag} {arguments}>{b}\n{}{c}</{tag}>{d}\n", body.source),
            output: body.output.repeat(times),
        });
        let choice = (any::<bool>(), [space(), space()], body(), body());
        let choice = choice.prop_map(|(test, [a, b], yes, no)| Lines {
            source: format!(
                "{a}<cif <$ {test}>>\n{}{a}<else>{b}\n{}{a}</cif>\n",
                yes.source, no.source
            ),
            output: if test { yes.output } else { no.output },
        });
        let framed = (space(), line(), body()).prop_map(|(space, first, rest)| Lines {
            source: format!("{space}<frame>\n{}{}{space}</frame>\n", first.source, rest.source),
            output: format!("(\n{}{})\n", first.output, rest.output),
        });
        prop_oneof![3 => container, 2 => choice, 1 => framed]
    }))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_page_writes_what_its_lines_do(lines in lines(), ending in select(&["\n", "\r\n"][..])) {
        let source = format!("{DEFINITIONS}first\n{}last", lines.source).replace('\n', ending);
        let page = Page::new("page", &*source);
        for engine in [&ENGINES[0], &ENGINES[0], &ENGINES[1]] {
            let mut session = engine.session();
            session.set_data("blank", "").unwrap();
            session.set_data("mark", "<").unwrap();
            let output = session.render(&page).unwrap();
            prop_assert_eq!(output, format!("first\n{}last", lines.output), "\n{}", source);
        }
    }
}
