use std::collections::BTreeMap;

use mhtml_eval::{Page, Text};
use proptest::prelude::*;

use crate::support::{ENGINE, render, seeded};

type Variables = BTreeMap<String, String>;

fn variables() -> impl Strategy<Value = Variables> {
    prop::collection::btree_map("[A-CÉ]", "[xX]", 0..4)
}

/// Source that makes the packages `p` and `q`.
fn both(p: &Variables, q: &Variables) -> String {
    let set = |package, (name, value)| format!("<set-var {package}::{name}={value}>");
    p.iter().map(|it| set("p", it)).chain(q.iter().map(|it| set("q", it))).collect()
}

fn render_with_data(text: &str, page: &str) -> String {
    let mut session = ENGINE.session();
    session.set("d", Text::data(text)).unwrap();
    session.render(&Page::new("page", page)).unwrap()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn equality_is_inclusion_unless_strict(p in variables(), q in variables()) {
        let included = p.iter().all(|(name, value)| q.get(name) == Some(value));
        let holds = |test| render(&(both(&p, &q) + test)) == "true";
        prop_assert_eq!(holds("<package-eq p q>"), included);
        prop_assert_eq!(holds("<package-eq p q strict=true>"), p == q);
    }

    #[test]
    fn a_diff_sorts_the_names_into_three(p in variables(), q in variables()) {
        let names = |of: &Variables, keep: &dyn Fn(&String) -> bool| {
            Vec::from_iter(of.keys().filter(|name| keep(name)).cloned()).join("\n")
        };
        let entry = |key| render(&format!("{}<alist-get-var <package-diff p q> {key}[]>", both(&p, &q)));
        prop_assert_eq!(entry("differs"), names(&p, &|name| q.get(name).is_some_and(|it| *it != p[name])));
        prop_assert_eq!(entry("only-in-p"), names(&p, &|name| !q.contains_key(name)));
        prop_assert_eq!(entry("only-in-q"), names(&q, &|name| !p.contains_key(name)));
    }

    #[test]
    fn a_copy_overwrites_and_outlives_its_original(p in variables(), mut q in variables()) {
        let copied = both(&p, &q) + "<copy-package p q><package-delete p>";
        q.extend(p);
        let shown = "<package-vars p><package-to-alist q>";
        prop_assert_eq!(render(&(copied + shown)), render(&(both(&Variables::new(), &q) + shown)));
    }

    #[test]
    fn carets_count_down_the_stack(depth in 1..8_usize, carets in 1..10_usize) {
        let enter: String = (0..depth).map(|n| format!("<set-var n={n}><with-local-package>")).collect();
        let (up, leave) = ("^".repeat(carets), "</with-local-package>".repeat(depth));
        let expected = depth.checked_sub(carets).map_or(String::new(), |n| n.to_string());
        prop_assert_eq!(render(&format!("{enter}<get-var {up}::n>{leave}")), expected);
    }

    #[test]
    fn innocuous_data_is_escaped_once(text in "[a&<>\"' ]{0,8}") {
        let made = render_with_data(&text, "<set-var p::v=<get-var d>><make-innocuous p><get-var p::v>");
        prop_assert_eq!(made, render_with_data(&text, "<get-var d>"));
    }
}

#[test]
fn a_name_from_data_stays_data() {
    let made =
        "<in-package <get-var d>><set-var v=1><set-var default::own=<package-vars>></in-package>";
    for listing in ["<get-var own>", "<package-names>", "<package-vars <get-var d>>"] {
        let output = render_with_data("<i>", &format!("{made}{listing}"));
        assert!(output.contains("&lt;I&gt;") && !output.contains("<I>"), "{listing}: {output}");
    }
}
