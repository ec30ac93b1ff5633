use std::collections::BTreeMap;

use mhtml_eval::{Fields, Limits, Page, Record, Text, Value};
use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{ENGINE, render, seeded};

/// Texts made mostly of what the reader of alists, or that of pages, reacts to.
fn soup() -> impl Strategy<Value = String> {
    const SYNTAX: &[&str] =
        &["(", ")", "((", "\"", "\\", " . ", ".", ";", "'", " ", "\n", "n", "é", "<add 1 2>", "&"];
    prop::collection::vec(select(SYNTAX), 0..16).prop_map(|parts| parts.concat())
}

fn entries() -> impl Strategy<Value = BTreeMap<String, Vec<String>>> {
    prop::collection::btree_map("[A-CÉ]{1,2}", prop::collection::vec(soup(), 0..3), 0..5)
}

/// The written form, worked out independently.
fn written(entries: &BTreeMap<String, Vec<String>>) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\""));
    let entry = |(name, elements): (&String, &Vec<String>)| {
        let gap = if elements.len() == 1 { " . " } else { " " };
        let elements: String = elements.iter().map(|it| gap.to_owned() + &quoted(it)).collect();
        format!("({}{elements})", quoted(name))
    };
    let all: String = entries.iter().map(entry).collect();
    if all.is_empty() { all } else { format!("({all})") }
}

fn render_with(variables: &[(&str, Value)], page: &str) -> String {
    let mut session = ENGINE.session();
    for (name, value) in variables {
        session.set(name, value.clone()).unwrap();
    }
    session.render(&Page::new("page", page)).unwrap()
}

fn source(text: &str) -> Value {
    Text::source(text).into()
}

/// Each `@` is a name and each `#` a value.
const STEPS: &[&str] = &[
    "<alist-set-var v @=#>",
    "<alist-set-var v @=# k=7>",
    "<alist-set-var v @=<get-var outside>>",
    "<alist-set-var v @=<get-var-once v>>",
    "<alist-defvar v @ #>",
    "<alist-unset-var v @>",
    "[<alist-get-var v @>]",
    "[<alist-var-exists v @>]",
    "<set-var w=<get-var-once v>>",
    "<set-var v=<alist-merge v w>>",
    "<alist-package-delete v p>",
    "<alist-package-vars v p><alist-package-names v><alist? <get-var-once v>>",
];

const NAMES: &[&str] = &["k", "K", "é", "k[]", "k[2]", "p::k", "p::j[]"];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_written_form_reads_back(entries in entries()) {
        let text = written(&entries);
        prop_assert_eq!(render_with(&[("v", source(&text))], "<alist-merge v>"), text);
    }

    #[test]
    fn a_package_holds_all_that_an_alist_does(entries in entries()) {
        let text = written(&entries);
        let page = "<alist-to-package <get-var-once v> p><package-to-alist p strip=true>";
        prop_assert_eq!(render_with(&[("v", source(&text))], page), text);
    }

    #[test]
    fn an_alist_that_is_kept_acts_as_its_text_does(
        steps in prop::collection::vec((select(STEPS), select(NAMES), soup()), 1..8),
    ) {
        let values = steps.iter().map(|(_, _, text)| source(text)).collect();
        let variables = [("values", Value::list(values)), ("outside", Text::data("<\")").into())];
        // Cutting a text out of another leaves only its characters.
        let [kept, reread] = ["", "<set-var v=<substring x<get-var-once v> 1>>"].map(|between| {
            let step = |(at, (step, name, _)): (usize, &(&str, &str, _))| {
                step.replace('@', name).replace('#', &format!("<get-var-once values[{at}]>")) + between
            };
            let page = String::from_iter(steps.iter().enumerate().map(step)) + "|<get-var-once v w>";
            let mut session = ENGINE.session();
            variables.iter().for_each(|(name, value)| session.set(name, value.clone()).unwrap());
            session.render(&Page::new("page", page)).map_err(|error| error.message().to_owned())
        });
        prop_assert_eq!(kept, reread);
    }

    #[test]
    fn any_text_settles_after_one_rewriting(text in soup()) {
        let once = render_with(&[("v", source(&format!("(({text}")))], "<alist-merge v>");
        prop_assert_eq!(render_with(&[("v", source(&once))], "<alist-merge v>"), once);
    }

    #[test]
    fn merging_lets_the_later_entry_win(mut first in entries(), second in entries()) {
        let variables = [("a", source(&written(&first))), ("b", source(&written(&second)))];
        first.extend(second);
        prop_assert_eq!(render_with(&variables, "<alist-merge a b>"), written(&first));
    }

    #[test]
    fn a_dotted_tail_is_spliced(words in prop::collection::vec("[a-z]{1,3}", 1..6)) {
        let (plain, dotted) = (words.join(" "), words.join(" . ("));
        let merged = |list: &str| render(&format!("<set-var v=\"(({list}\"><alist-merge v>"));
        prop_assert_eq!(merged(&dotted), merged(&plain));
    }

    #[test]
    fn data_and_source_keep_their_kinds_at_any_depth(text in soup(), depth in 1..4_usize) {
        let variables = [("d", Text::data(&text).into())];
        let store = "<set-var v=<make-alist k=<get-var-once v>>>".repeat(depth);
        let fetch = "<set-var v=<alist-get-var v k>>".repeat(depth);
        let page = |steps| format!("<set-var v=\"<b><get-var d></b>\">{steps}<get-var v>");
        prop_assert_eq!(
            render_with(&variables, &page(store + &fetch)),
            render_with(&variables, &page(String::new()))
        );
    }

    #[test]
    fn data_cannot_end_a_string_that_the_page_began(text in soup()) {
        let page = r#"<alist-package-vars "((a . \"<get-var d>\")(b))">"#;
        prop_assert_eq!(render_with(&[("d", Text::data(&text).into())], page), "A\nB\n");
    }
}

#[test]
fn depth_is_no_danger() {
    let deep = format!("((a 1){}", "(b . ".repeat(200_000));
    assert_eq!(render_with(&[("v", source(&deep))], "<alist-get-var v a>"), "1");
}

#[test]
fn a_record_keeps_its_nested_records() {
    let record = |name, value| Value::from(Record::new(&Fields::new([name]), [value]));
    let ship = record("yard", record("town", Text::data("A&B").into()));
    for page in [
        "<set-var yard=<alist-get-var ship yard>><get-var yard.town>",
        "<alist-to-package <get-var-once ship>><get-var yard.town>",
        "<alist-set-var ship masts=2><get-var ship.yard.town>",
    ] {
        assert_eq!(render_with(&[("ship", ship.clone())], page), "A&amp;B", "{page}");
    }
}

#[test]
fn large_records_and_texts_are_looked_up_without_being_read_again() {
    let keys = || (0..200).map(|number| format!("k{number}"));
    let text = |mark: &str| {
        let entry = |key: String| (key.clone(), vec![key + mark, "x".repeat(4 << 10)]);
        source(&written(&keys().map(entry).collect()))
    };
    let record = Record::new(&Fields::new(keys()), (0..200_i64).map(Value::from));
    // Reading the text in each round would take more steps than the loop itself.
    let limits = Limits::default().steps(3000);
    let mut session = mhtml_stdlib::builder().limits(limits).build().session();
    for (name, value) in [("r", record.into()), ("s", text("s")), ("t", text("t"))] {
        session.set(name, value).unwrap();
    }
    let page = "<set-var i=0><while <lt i 200>><set-var key=k<get-var i>>\
        <set-var last=<alist-get-var r <get-var key>><alist-get-var s <get-var key>>><increment i></while>\
        <get-var last> <set-var s=<get-var-once t>><alist-get-var s k7> \
        <alist-set-var r k7=new><alist-get-var r k7>";
    assert_eq!(session.render(&Page::new("page", page)).unwrap(), "199k199s k7t new");
}
