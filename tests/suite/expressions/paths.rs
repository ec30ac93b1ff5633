//! Fields and elements.

use mhtml_eval::Page;

use super::{assert_fails, json};
use crate::support::{ENGINE, render};

#[test]
fn one_path_reads_records_of_any_layout() {
    let rows = "[{a: 1, b: 2}, {a: 3, b: 4}, {b: 5, a: 6}, {c: 7}, {A: 8}, [9], null, {a: 0}]";
    let page = format!("<foreach row <$ {rows}>><$ row.a ?? '-'></foreach>");
    assert_eq!(render(&page), "136-8--0");
}

#[test]
fn an_index_counts_from_either_end_and_stops_at_both() {
    let page =
        "<set-var xs=<$ ['a', 'b']>><foreach i <array-range -3 2>><$ xs[i] ?? '-'></foreach>";
    assert_eq!(render(page), "-abab-");
    assert_eq!(json("", "[1][-9223372036854775808] ?? [1][9223372036854775807] ?? 2"), "2");
}

#[test]
fn a_number_that_a_record_lacks_is_missing_even_if_it_is_0() {
    let page = "<set-var names=<$ {'1': 'one'}>>\
        <foreach n <array-range -1 2>><to-json <$ names[n] ?? 'none'>></foreach>";
    assert_eq!(render(page), r#""none""none""one""none""#);
}

#[test]
fn an_index_with_a_point_is_a_number_whether_it_is_stored_or_written() {
    let before = "<set-var xs=<$ [4, 5]> whole=1.0 half=0.5>";
    for (whole, half) in [("whole", "half"), ("1.0", "0.5")] {
        assert_eq!(json(before, &format!("xs[{whole}]")), "5");
        assert_fails(&format!("{before}<$ xs[{half}] ?? 0>"), "no whole number");
    }
}

#[test]
fn the_variable_of_a_comprehension_is_put_back_after_an_error() {
    let mut session = ENGINE.session();
    let page = |text| Page::new("page", text);
    session.render(&page("<array-of a b into=x><$ [1 / x for x in [1, 0]]>")).unwrap_err();
    assert_eq!(session.render(&page("<to-json x>")).unwrap(), r#"["a","b"]"#);
}

#[test]
fn a_field_of_a_form_may_be_picked_by_a_name_that_is_computed() {
    let before = "<set-var posted::seat2=aft posted::deck=B n=2>";
    let picked = "[posted['seat' ~ n], posted.deck, posted['seat' ~ 3], posted['default::n']]";
    assert_eq!(json(before, picked), r#"["aft","B",null,null]"#);
    assert_eq!(json("<set-var posted=<$ {deck: 'A'}> posted::deck=B>", "posted.deck"), r#""A""#);
}
