use proptest::prelude::*;

use super::relational::{expression, is_blank};
use crate::support::{render, seeded};

/// The ways in which a body can end, with what each leaves in the output.
const ENDINGS: [(&str, &str); 4] = [
    ("", "rest"),
    ("<break>", ""),
    ("<return r>", "r"),
    ("<set-var other=<concat lost <break>>>", ""),
];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn if_and_when_evaluate_the_test_and_one_branch(test in expression(), then in expression(), otherwise in expression()) {
        let mut seen = String::new();
        let holds = !is_blank(test.evaluate(&mut seen));
        let after_test = seen.clone();
        let value = if holds { &then } else { &otherwise }.evaluate(&mut seen);
        let (test, then, otherwise) = (test.source(), then.source(), otherwise.source());

        prop_assert_eq!(render(&format!("[<if {test} {then} {otherwise}>]<get-var seen>")), format!("[{value}]{seen}"));
        let expected = if holds { format!("[{value}]{seen}") } else { format!("[]{after_test}") };
        prop_assert_eq!(render(&format!("[<when {test}>{then}</when>]<get-var seen>")), expected);
    }

    #[test]
    fn ifeq_and_ifneq_evaluate_both_sides_and_one_branch(
        [this, that, then, otherwise] in [expression(), expression(), expression(), expression()],
        caseless: bool,
    ) {
        let mut seen = String::new();
        let (a, b) = (this.evaluate(&mut seen), that.evaluate(&mut seen));
        let same = a == b || (is_blank(a) && is_blank(b)) || (caseless && a.eq_ignore_ascii_case(b));
        let value = if same { &then } else { &otherwise }.evaluate(&mut seen);
        let sides = format!("{} {}", this.source(), that.source());
        let (then, otherwise, flag) = (then.source(), otherwise.source(), if caseless { "caseless" } else { "" });

        for call in [format!("ifeq {sides} {then} {otherwise}"), format!("ifneq {sides} {otherwise} {then}")] {
            prop_assert_eq!(render(&format!("[<{call} {flag}>]<get-var seen>")), format!("[{value}]{seen}"));
        }
    }

    #[test]
    fn var_case_stops_at_the_first_clause_that_holds(
        held in 0..4_u8, wanted in prop::collection::vec(0..4_u8, 0..5), default_at in 0..6_usize,
    ) {
        let mut clauses: Vec<_> = wanted.iter().enumerate()
            .map(|(index, value)| format!("v=<prog <increment tried>{value}> <prog <increment ran>clause{index}>"))
            .collect();
        clauses.insert(default_at.min(clauses.len()), "default <prog <increment ran>default>".into());
        let page = format!("<set-var v={held} tried=0><var-case {}> <get-var tried> <get-var ran>", clauses.join(" "));
        prop_assert_eq!(render(&page), match wanted.iter().position(|&value| value == held) {
            Some(index) => format!("clause{index} {} 1", index + 1),
            None => format!("default {} 1", wanted.len()),
        });
    }

    #[test]
    fn with_restores_however_its_body_ends(
        before in prop::sample::select(&["", "<set-var N=old>", "<set-var N[]=\"a\\nb\">", "<set-var-readonly N=fixed>", "<hex-to-contents 41 N>"][..]),
        inside in prop::sample::select(&["", "<set-var N[3]=new>", "<unset-var N>", "<with N=7><increment N></with>"][..]),
        name in prop::sample::select(&["x", "p::x"][..]),
        (ending, left) in prop::sample::select(&ENDINGS[..]),
    ) {
        let state = "<symbol-info N><get-var-once N[]><contents-to-hex N>";
        let page = format!("{before}<set-var once=1><foreach o once><with N=bound><get-var N>{inside}{ending}rest</with></foreach>|{state}");
        let untouched = render(&format!("{before}{state}").replace('N', name));
        prop_assert_eq!(render(&page.replace('N', name)), format!("bound{left}|{untouched}"));
    }

    #[test]
    fn a_loop_ends_at_its_test_or_at_a_jump(rounds in 0..6_u32, stop in 0..8_u32, (ending, left) in prop::sample::select(&ENDINGS[1..])) {
        let page = format!("<set-var i=0><while <lt i {rounds}>>(<get-var i><if <eq i {stop}> {ending}>)<increment i></while>.");
        let whole: String = (0..rounds.min(stop)).map(|round| format!("({round})")).collect();
        let cut = if stop < rounds { format!("({stop}{left}") } else { String::new() };
        prop_assert_eq!(render(&page), format!("{whole}{cut}."));
    }
}
