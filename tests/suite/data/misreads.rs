//! A text that is not the number that a page takes it for is an error, with its value and its row.

use super::with_file;

/// Renders a page in which `v` and each `@` stand for `data`.
fn run(page: &str, data: &str) -> Result<String, String> {
    let file = serde_json::json!({ "v": data }).to_string();
    let page = format!("<load-data d.json>{}", page.replace('@', "<get-var v>"));
    with_file("d.json", &file, &page).map_err(|error| format!("{error:#}"))
}

/// Checks rows of a page, its data and a part of its error.
#[track_caller]
fn fail(rows: &[(&str, &str, &str)]) {
    for (page, data, words) in rows {
        let error = run(page, data).expect_err(page);
        assert!(error.starts_with("page:1:") && error.contains(words), "{page}: {error}");
    }
}

/// Checks rows of a page, its data and its output.
#[track_caller]
fn give(rows: &[(&str, &str, &str)]) {
    for (page, data, output) in rows {
        assert_eq!(run(page, data).as_deref(), Ok(*output), "{page} with {data}");
    }
}

#[test]
fn operands() {
    fail(&[
        ("<add v 0>", "1,250.00", "d.json: `1,250.00` is no number"),
        ("<add v 0>", "12,50", "<parse-number>"),
        ("<mul @ 1>", "£4", "`£4`"),
        ("<eq v 2025>", "2025-03-01", "`2025-03-01`"),
        ("<neq v 2>", "two", "`two`"),
        ("<increment n by=@>", "1 250", "`1 250`"),
        ("<increment v>", "n/a", "`n/a`"),
        ("<integer v>", "3 kg", "`3 kg`"),
        ("<sqrt v>", "4%", "`4%`"),
        ("<med v>", "n/a", "`n/a`"),
        ("<avg 1 v>", "n/a", "`n/a`"),
        ("<array-of 9 @ into=a><sort a numeric=true>", "1,000", "`1,000`"),
        ("<eq v 1>", "18446744073709551617", "beyond 64 bits"),
        ("<set-var n=9223372036854775807><increment n>", "", "beyond 64 bits"),
        ("<mul 1e10 1e10>", "", "beyond 64 bits"),
        ("<add <sqrt -1> 1>", "", "`nan` is no number"),
        ("<add $5 1>", "", "`$5` is no number"),
        ("<parse-number @ alt=0>", "7.5%", "take the `%` off"),
        ("<parse-number @ alt=0>", "99,90 zł", "point=,"),
        ("<array-of 1 2 into=a><sort-by a order=desc>", "", "write `-` before the field"),
        ("<mul 1,250.00 2>", "", "`1,250.00` is no number"),
        ("<set-var at=12:30><lt at 13>", "", "`12:30`"),
        ("<div x-cloak <if \"\" hidden>>", "", "x-cloak=\"\""),
        ("<script>for (i = 0; i<max - 1; i++) a = b>c</script>", "", "leave a space"),
    ]);
    give(&[
        ("<increment n by=@><get-var n>", "25e-2", "0.25"),
        ("<add v 1>", " 12.50 ", "13.50"),
        ("<add v 1>", "", "1"),
        ("<set-var sum::@=<add sum::@ 2> sum::@=<add sum::@ 2>><get-var sum::north>", "North", "4"),
        ("<mul 8.5 0.19> <mul -8.5 0.19> <mul 0.5 0.25>", "", "1.62 -1.62 0.12"),
        (
            "<set-var t=<calc v + 4.50>><get-var t> <div t 2> <div <calc v / 3.5> 2> <div <calc 15> 2>",
            "10.50",
            "15 7.50 1.50 7",
        ),
        ("<add v 1>", "1e3", "1001"),
        ("<set-var w=12px><add w 1> <mul 5e-05 25000>", "", "13 1.25"),
    ]);
}

#[test]
fn words_that_are_compared_as_numbers() {
    let state = "<set-var a=waiting b=paid n=3>";
    for test in
        ["<eq a b>", "<neq <get-var a> paid>", "<eq <upcase x> y>", "<lt a 3>", "<eq a a 1>"]
    {
        fail(&[(&format!("{state}{test}"), "", "<string-eq>")]);
    }
    give(&[(&format!("{state}[<eq <get-var a> 1>][<neq n <get-var a>>]"), "", "[][true]")]);
}

#[test]
fn counts_and_positions() {
    fail(&[
        ("<substring harbour 0 v>", "1,250", "d.json: `1,250` is no whole number"),
        ("<foreach x v end=@>.</foreach>", "all", "`all`"),
        ("<pad a @>", "\u{A0}5", "no whole number"),
        ("<pad a @>", "1e2", "no whole number"),
        ("<substring harbour @>", "half", "`half`"),
        ("<array-ref v @>", "first", "d.json: `first`"),
        ("<alist-set-var at a[@]=x>", "1,250", "`1,250`"),
        ("<alist-set-var at a[v]=x>", "North", "`North`"),
        ("<date::is-leap-year? @>", "TBC", "`TBC`"),
        ("<number-to-english @>", "TBC", "`TBC` is no number"),
        ("<number-to-english @>", "1,5", "`1,5`"),
        ("<increment n by=v>", "3", "write <get-var v>"),
        ("<pad a v>", "3", "write <get-var v>"),
    ]);
    give(&[
        ("<number-to-english @>", "-2,000.5", "Minus Two Thousand point Five"),
        ("<substring harbour 0 v>", "4", "harb"),
        ("<increment n by=.5><get-var n>[<pad a none>]", "", "0.50[a]"),
    ]);
}

#[test]
fn indices() {
    for (read, output) in [
        ("<get-var a[#]>", "7"),
        ("<get-var-once none a[#]>", "7"),
        ("<get-var default::a[#]>", "7"),
        ("<get-var <concat a>[#]>", "7"),
        ("<add a[#] 1>", "8"),
        ("<add 1 1 a[#]>", "9"),
        ("<increment a[#]><get-var a[]>", "5\n8"),
        ("<set-var a[#]=0><get-var a[]>", "5\n0"),
        ("<defvar a[#] 0>", ""),
        ("<get-var rows[#].v>", "1"),
        ("<get-var rows[1].v[#]>", ""),
        ("<to-json a[#]>", "7"),
        ("<array-size rows[#].v>", "1"),
    ] {
        for index in ["v", "d.v", "@"] {
            let page = format!(
                "<load-data d.json d><array-of 5 7 into=a><set-var rows=<get-var d> \
                 rows[1]=<get-var d>>{}",
                read.replace('#', index)
            );
            fail(&[(&page, "North", "d.json: `North` cannot be an index")]);
            give(&[(&page, "1", output)]);
        }
    }
    fail(&[("<get-var a[i+1]>", "", "`i+1` cannot"), ("<set-var a[i-1]=x>", "", "a[<add i 1>]")]);
    give(&[("<set-var a=5><get-var a[none] a[v]>", "", "55")]);
}

#[test]
fn the_error_names_the_row_of_a_table() {
    let table = "item,note,qty\nOar,n/a,2\nCleat,,5\nRope,,n/a\n";
    for page in [
        "<foreach r t><add r.qty 1></foreach>",
        "<add t[2].qty 1>",
        "<defun twice n><mul n 2></defun><foreach r t><twice <get-var r.qty>></foreach>",
        "<foreach r t><set-var r.seen=true><increment n[r.qty]></foreach>",
    ] {
        let error = with_file("t.csv", table, &format!("<load-data t.csv t>{page}")).unwrap_err();
        assert!(error.message().contains("t.csv, line 4: `n/a`"), "{page}: {error}");
    }
}

#[test]
fn a_value_where_a_name_is_wanted() {
    fail(&[
        ("<array-append rows <make-record a=1>>", "", "write it as <array-append ITEM ARRAYVAR>"),
        ("<set-var r=<make-record a=1>><foreach <get-var r> x></foreach>", "", "not a record"),
        ("<array-of 1 2 into=a><array-reverse <get-var a[]>>", "", "not an array"),
        ("<get-var <make-record a=1>>", "", "not a record"),
    ]);
}

#[test]
fn names_that_one_variable_cannot_tell_apart() {
    let load = |page| with_file("d.toml", "mW = 1\rMW = 2\r", page);
    assert_eq!(load("<load-data d.toml d><get-var d.MW d.mW d.mw>").unwrap(), "211");
    assert!(load("<load-data d.toml>").unwrap_err().message().starts_with("`MW` differs"));
}

#[test]
fn a_point_parts_thousands_where_the_table_shows_that() {
    let page = "<load-data t.csv t><sort-by t n><array-sum t n> <add t[1].n 0> <parse-number <get-var t[1].n>> <get-var t[1].n>";
    for (table, output) in [
        ("id;n;price\na;12.500;2,50\nb;1.201;1,25\nc;950;3\n", "14651 1201.00 1201 1.201"),
        ("id;n\na;12.500\nb;1.200\nc;950\n", "14650 1200.00 1200 1.200"),
        (
            "id;n;net;gross\na;12.501;1,00;1,19\nb;1.201;10,00;11,90\n",
            "13702 12501.00 12501 12.501",
        ),
        ("id;n\na;12.500\nb;1.200\nc;0.950\n", "14.65 1.20 1.200 1.200"),
        ("id;n\na;12.125\nb;1.375\nc;1\n", "14.5 1.38 1.375 1.375"),
        ("id,n\na,12.500\nb,1.200\nc,1\n", "14.7 1.20 1.200 1.200"),
    ] {
        assert_eq!(with_file("t.csv", table, page).unwrap(), output, "{table}");
    }
}
