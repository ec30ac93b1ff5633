//! What an expression gives keeps its type in a session and in a bound `?`.

use super::{Site, assert_says};

fn prepare(site: &Site) {
    site.ask("create table t (id integer primary key, code text, paid boolean, fare numeric)");
    site.ask(
        "insert into t values (1, '007', true, 1.5), (2, '7', false, 0), (3, null, null, null)",
    );
}

/// The ids of the rows for which `test` holds, with `values` bound.
#[track_caller]
fn found(site: &Site, test: &str, values: &str) -> String {
    site.with(
        &format!(
            "<sql::query \"select id from t where {test} order by id\" {values} into=rows>\
             <$ array-join([row.id for row in rows], ',')>"
        ),
        "007",
    )
}

on_each!(a_bound_value_keeps_its_type);
fn a_bound_value_keeps_its_type(site: &Site) {
    prepare(site);
    for (test, value, expected) in [
        ("code = ?", "'007'", "1"),
        ("code = ?", "v", "1"),
        ("code = ?", "'7'", "2"),
        ("code = ?", "'0' ~ '07'", "1"),
        ("paid = ?", "true", "1"),
        ("paid = ?", "1 > 2", "2"),
        ("fare = ?", "3 / 2", "1"),
        ("fare = ?", "1 - 1", "2"),
        ("id = ?", "v - 4", "3"),
        ("code is not distinct from ?", "null", "3"),
        ("code is not distinct from ?", "''", ""),
    ] {
        assert_eq!(found(site, test, &format!("<$ {value}>")), expected, "{test} with {value}");
    }
}

on_each!(a_stored_row_comes_back_with_its_types);
fn a_stored_row_comes_back_with_its_types(site: &Site) {
    prepare(site);
    site.render("<$ sql::query('insert into t values (?, ?, ?, ?)', 4, '', false, null)>");
    let page = "<sql::query \"select * from t where id = 4\" into=rows><set-var row=<$ rows[0]>>\
        <to-json <$ [row.id, row.code, row.paid == false, row.fare]>>";
    assert_eq!(site.render(page), r#"[4,"",true,null]"#);
}

on_each!(a_list_is_bound_element_by_element);
fn a_list_is_bound_element_by_element(site: &Site) {
    prepare(site);
    for (test, values, expected) in [
        ("id in (?)", "<$ [1, 3]>", "1,3"),
        ("id in (?)", "<$ [2]>", "2"),
        ("id in (?)", "<$ 2>", "2"),
        ("id in (?)", "<$ []>", ""),
        ("id not in (?)", "<$ []>", "1,2,3"),
        ("id in (?)", "<$ [null, 1]>", "1"),
        ("code in (?)", "<$ [v, '7\\n007', \"') or ('' = '\"]>", "1"),
        ("paid in (?)", "<$ [false]>", "2"),
        ("id > ? and id in (?) and id < ?", "1 <$ [1, 2, 3]> 3", "2"),
    ] {
        assert_eq!(found(site, test, values), expected, "{test} with {values}");
    }
}

on_each!(a_list_or_a_record_is_no_single_value);
fn a_list_or_a_record_is_no_single_value(site: &Site) {
    prepare(site);
    for (value, sort) in [("['a', 'b']", "list"), ("{a: 1}", "record")] {
        let page = format!("<sql::query \"update t set code = ?\" <$ {value}>>");
        assert_says(&site.failure(&page), sort);
    }
    assert_eq!(found(site, "code = '007'", ""), "1");
}

on_each!(data_in_a_joined_statement_is_bound);
fn data_in_a_joined_statement_is_bound(site: &Site) {
    prepare(site);
    let page = "<$ sql::query('select count(*) from t where code = ' ~ v)>";
    assert_eq!(["007", "'' or 1 = 1"].map(|data| site.with(page, data)), ["1", "0"]);
}

on_each!(a_session_keeps_the_type);
fn a_session_keeps_the_type(site: &Site) {
    let resume =
        site.render("<session::initialize><verbatim><set-var sid=</verbatim><get-var sid>>");
    // Each takes the place of the one before.
    for json in [
        r#"[1,"007",null,false,[],{"k":["a\nb"]}]"#,
        "false",
        "[1,2]",
        "0",
        r#""7""#,
        "[]",
        "1.5",
        r#"["a"]"#,
        "true",
        r#"{"Two words":0}"#,
        "null",
        r#""""#,
        r#"[""]"#,
        "[[1,2]]",
        r#""a\nb""#,
    ] {
        site.render(&format!("{resume}<set-session-var kept=<$ {json}>>"));
        assert_eq!(site.render(&format!("{resume}<to-json <$ get-session-var('kept')>>")), json);
    }
    assert_eq!(site.render(&format!("{resume}<$ get-session-var('other') ?? 'none'>")), "none");
}
