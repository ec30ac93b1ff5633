//! Cells are sorted and grouped by what they mean.

use mhtml_eval::Result;

use super::with_file;

/// Runs `tags` on the records `t`, which have `cells` as their field `v`, and lists a `field` of each.
fn after(tags: &str, cells: &[&str], field: &str) -> Result<String> {
    let rows = String::from_iter(cells.iter().map(|cell| format!("x,\"{cell}\"\n")));
    let page = format!("<load-data t.csv t>{tags}<foreach r t>{field}|</foreach>");
    with_file("t.csv", &format!("id,v\n{rows}"), &page)
}

fn sorted(arguments: &str, cells: &[&str]) -> Result<String> {
    after(&format!("<sort-by t {arguments}>"), cells, "<get-var r.v>")
}

/// Checks that the `values` are in order, and that the `rest` follow them in both directions.
#[track_caller]
fn check(keywords: &str, values: &str, rest: &str) {
    let ascending = Vec::from_iter(values.split('|'));
    let descending = Vec::from_iter(values.rsplit('|'));
    for (field, from, to) in [("v", &descending, &ascending), ("-v", &ascending, &descending)] {
        let cells = Vec::from_iter(rest.rsplit('|').chain(from.iter().copied()));
        let expected = format!("{}|{rest}|", to.join("|"));
        assert_eq!(sorted(&format!("{field} {keywords}"), &cells).unwrap(), expected);
    }
}

#[test]
fn numbers_go_by_value_and_the_rest_after_them() {
    for values in [
        "-3|9|25.25|25.5|100",
        "(£20.00)|-£5|£4|£999.99|£1,250.00",
        "900|1,250|1,250.25|1,250.5|12,000",
        "-0,5|0,85|12,25|12,5|1.250",
        "900|1.250|1.200.000",
        "9\u{a0}€|1\u{a0}250\u{a0}€|\u{a0}10\u{a0}000\u{a0}€",
        "EUR 9.25|EUR 9.5|EUR 1,000",
        "-3%|4.25%|4.5%|12%",
        "1.25 kg|1.5 kg|1,000 kg",
    ] {
        check("", values, "n/a|");
    }
}

#[test]
fn digits_in_a_text_go_by_value() {
    for values in [
        "Room 1|Room 2|Room 02b|Room 10",
        "Étage 2|Étage 10",
        "item9|item10",
        "1.2.3|1.2.10|1.10.12",
        "10.9.1.1|10.120.130.140|192.168.1.1",
        "v1.9|v1.10",
        "3:45|12:10|45:10",
    ] {
        check("", values, "");
    }
}

#[test]
fn times_go_by_their_instant() {
    for values in [
        "2031-04-10T01:00Z|2031-04-09 23:00 -0800|2031-04-11",
        "2031-04-09 10:00:00.25 UTC|2031-04-09 10:00:00.5 UTC",
        "Wed, 9 Apr 2031 17:05 GMT|1 May 2031|April 2, 2032",
        "30.12.2030|9.4.2031|1.5.2031",
        "12/25/2030|1/31/2031",
        "10 Apr|4 May",
        "12am|9am|1pm",
    ] {
        check("", values, "TBC|");
    }
    check("order=dmy", "17/04/2031|02/05/2031|01/01/2032", "Q3 2031|");
}

#[test]
fn a_column_that_could_be_sorted_in_two_ways_is_an_error() {
    for (cells, words) in [
        (
            ["12/25/2031", "9/4/2031"],
            "`9/4/2031` could have its day or its month first; say order=",
        ),
        (
            ["TBC", "17/04/2031"],
            "`17/04/2031` is not a date; if its day comes first, say order=dmy",
        ),
        (["1.5", "2,5"], "`2,5` has a decimal comma, but `1.5` has a decimal point"),
    ] {
        let error = sorted("v", &cells).unwrap_err();
        assert!(error.message().starts_with(&format!("/t.csv, line 3: {words}")), "{error}");
    }
}

#[test]
fn keys_that_look_the_same_are_one_group() {
    let cells = [
        " Oban ",
        "Oban",
        "Oban\u{a0}",
        "E\u{301}vian les Bains, by the lake",
        "Évian\u{a0}les Bains, by the lake",
        "\u{a0}",
        "",
        "oban",
    ];
    let groups = |keywords| {
        let tags = format!("<group-by t v into=t {keywords}>");
        after(&tags, &cells, "<get-var r.key>=<array-size r.items>").unwrap()
    };
    assert_eq!(groups(""), "Oban=3|Évian les Bains, by the lake=2|=2|oban=1|");
    assert_eq!(groups("caseless=true"), "Oban=4|Évian les Bains, by the lake=2|=2|");
}
