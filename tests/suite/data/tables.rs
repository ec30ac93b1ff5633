//! A table loads with all its rows, or is an error that says what to write.

use mhtml_eval::Result;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::Value;

use super::with_file;
use crate::support::seeded;

/// A table as JSON with apostrophes for its quotes.
fn load(name: &str, content: &str, keywords: &str) -> Result<String> {
    let page = format!("<load-data {name} it {keywords}><to-json it>");
    with_file(name, content, &page).map(|json| json.replace('"', "'"))
}

#[test]
fn tables_that_are_beyond_doubt() {
    for (name, content, keywords, expected) in [
        (
            "t.csv",
            "note\nGreat\nSlow; but kind\nFast; rude\n",
            "",
            "[{'note':'Great'},{'note':'Slow; but kind'},{'note':'Fast; rude'}]",
        ),
        ("t.csv", "note\n\"\"\nx\n\n", "", "[{'note':''},{'note':'x'}]"),
        ("t.tsv", "name, first\nSmith, J\n", "", "[{'name, first':'Smith, J'}]"),
        ("t.csv", ",colour\nnut,red\n", "", "[{'column1':'nut','colour':'red'}]"),
        (
            "t.csv",
            "a,b,\nx,y,z\nv,w\n",
            "",
            "[{'a':'x','b':'y','column3':'z'},{'a':'v','b':'w','column3':''}]",
        ),
        (
            "t.csv",
            "Stock,,\nPart,Net,Bin\nNut,3,a\nBolt,4,b\n",
            "",
            "[{'Part':'Nut','Net':'3','Bin':'a'},{'Part':'Bolt','Net':'4','Bin':'b'}]",
        ),
        (
            "t.csv",
            "Staff\nName;Role;Town\nAnn;Cook;Oban\n",
            "",
            "[{'Name':'Ann','Role':'Cook','Town':'Oban'}]",
        ),
        ("t.csv", "Port,2030,2031\nOban,5,7\n", "", "[{'Port':'Oban','2030':'5','2031':'7'}]"),
        (
            "t.csv",
            "Port,2030,2031\nOban,n/a,n/a\nAyr,5,7\nWick,6,8\n",
            "",
            "[{'Port':'Oban','2030':'n/a','2031':'n/a'},{'Port':'Ayr','2030':'5','2031':'7'},{'Port':'Wick','2030':'6','2031':'8'}]",
        ),
        (
            "t.csv",
            "Port,2031-01,2031-02\nOban,1.5,7\n",
            "",
            "[{'Port':'Oban','2031-01':'1.5','2031-02':'7'}]",
        ),
        ("t.csv", ",Unit price\nnut,3\n", "", "[{'column1':'nut','Unit price':'3'}]"),
        ("t.csv", "a;b;Sum, net\nx;y;1,50\n", "", "[{'a':'x','b':'y','Sum, net':'1,50'}]"),
        ("t.tsv", "x,y\tport\n1,2\tOban\n", "", "[{'x,y':'1,2','port':'Oban'}]"),
        ("t.csv", "Cafe\u{301}\nx\n", "", "[{'Café':'x'}]"),
        ("t.csv", ",,\n,,\n", "", "[]"),
        ("t.csv", "mW;MW\n1;2\n", "", "[{'mW':'1','MW':'2'}]"),
        (
            "t.tsv",
            "title\tyear\n\"Heroes\" (album)\t1977\n\"Low\t1977\n",
            "",
            r"[{'title':'\'Heroes\' (album)','year':'1977'},{'title':'\'Low','year':'1977'}]",
        ),
        ("t.tsv", "a\tb\n\"x\ty\"\tz\n", "", r"[{'a':'x\ty','b':'z'}]"),
        ("t.csv", "a,b\nx,y\n", "separator=;", "[{'a,b':'x,y'}]"),
        ("t.csv", "\"Note\n\na\tb\n1.5\t2\n", "skip=2 separator=tab", "[{'a':'1.5','b':'2'}]"),
        ("t.csv", "Nut;x;1,50\n", "columns=a,b,c", "[{'a':'Nut','b':'x','c':'1,50'}]"),
        ("t.csv", "x;x\n1;2\n", "skip=1 columns=\"a, b\"", "[{'a':'1','b':'2'}]"),
        (
            "t.csv",
            "2031-03-02,x\n2031-03-03,y\n",
            "skip=0",
            "[{'2031-03-02':'2031-03-03','x':'y'}]",
        ),
    ] {
        assert_eq!(load(name, content, keywords).unwrap(), expected, "{content:?}");
    }
}

#[test]
fn cells_of_any_length_stay_whole() {
    for length in [127, 254, 255, 256, 70_000] {
        let long = "é".repeat(length / 2) + &"x".repeat(length % 2);
        let json = load("t.csv", &format!("a,b,c\n{long},,{long}\n1,{long},2\n"), "").unwrap();
        let expected = "[{'a':'@','b':'','c':'@'},{'a':'1','b':'@','c':'2'}]";
        assert_eq!(json, expected.replace('@', &long));
    }
}

#[test]
fn a_table_that_could_be_read_in_two_ways_is_an_error_that_names_both() {
    let account = "Account:,Club\nBalance:,120.00\n\nDay,Sum\n2031-03-02,-8.40\n";
    // Each has its line, and two keywords with the first record that each gives.
    for (name, content, line, ways) in [
        (
            "t.csv",
            "a;b,c\n1;2,5\n",
            1,
            [("separator=,", "'a;b':'1;2'"), ("separator=;", "'a':'1'")],
        ),
        ("t.tsv", "a,b\nx,y\n", 1, [("separator=,", "'a':'x'"), ("separator=tab", "'a,b':'x,y'")]),
        (
            "t.csv",
            "Staff list,,\nName,Role,Town\nAnn,Cook,Oban\n",
            2,
            [("skip=1", "'Name':'Ann'"), ("skip=0", "'Staff list':'Name'")],
        ),
        (
            "t.csv",
            "Exported,2031-03-01\nPart,Net\nNut,3\nBolt,4\n",
            2,
            [("skip=1", "'Part':'Nut'"), ("skip=0", "'Exported':'Part'")],
        ),
        (
            "t.csv",
            "Stock,\nPart,Net\nNut,3\nBolt,4\n",
            2,
            [("skip=1", "'Part':'Nut'"), ("skip=0", "'Stock':'Part'")],
        ),
        (
            "t.csv",
            account,
            4,
            [("skip=3", "'Day':'2031-03-02'"), ("skip=0", "'Account:':'Balance:'")],
        ),
        ("t.csv", "Ann,34\nBo,51\n", 1, [("columns=a,b", "'a':'Ann'"), ("skip=0", "'Ann':'Bo'")]),
        (
            "t.csv",
            "Pat,pat@h.example\nZoë,zoe@h.example\n",
            1,
            [("columns=a,b", "'a':'Pat'"), ("skip=0", "'Pat':'Zoë'")],
        ),
        (
            "t.csv",
            "mark\nx,\n!\n",
            2,
            [("separator=,", "'mark':'x'"), ("separator=tab", "'mark':'x,'")],
        ),
        (
            "t.tsv",
            "a\tb\n\"Low\t1\n12\"\t2\n",
            3,
            [("quotes=keep", r"'a':'\'Low'"), ("quotes=drop", r"'a':'Low\t1\n12'")],
        ),
    ] {
        let error = load(name, content, "").unwrap_err();
        assert!(error.to_string().starts_with(&format!("/{name}:{line}:")), "{error}");
        for (keyword, start) in ways {
            assert!(
                error.message().contains(keyword.split_inclusive('=').next().unwrap()),
                "{error}"
            );
            let json = load(name, content, keyword).unwrap();
            assert!(json.starts_with(&format!("[{{{start}")), "{content:?} {keyword}: {json}");
        }
    }
}

#[test]
fn an_error_names_the_keywords_that_would_mend_it() {
    let rows = "Day,Payee,Amount\n2031-03-02,Shop,-3.50\n2031-03-03,Cafe,-2.10\n";
    for content in [
        &format!("Account,0000\nFrom,2031-03-01\n\n{rows}"),
        &format!("Account,0000,\nFrom,2031-03-01,\n,,\n{rows}"),
        "2031-03-02,Shop\n2031-03-03,Cafe\n",
        "name\nSmith, J\nDoe, K\n",
    ] {
        let error = load("t.csv", content, "").unwrap_err();
        let hint = error.hint().unwrap();
        assert!(["skip=", "columns=", "separator="].iter().all(|it| hint.contains(it)), "{error}");
    }
    for (content, words) in [
        ("Konto;123\n\nTag;Text;Betrag\n02.03.2031;A;-18,40\n", "say skip=2"),
        (
            "Konto:;DE12\nStand:;1.234,56 EUR\n\nTag;Text;Betrag\n02.03.2031;A;-18,40\n",
            "say skip=3",
        ),
    ] {
        let error = load("t.csv", content, "").unwrap_err();
        assert!(error.message().contains(words), "{error}");
    }
    for (keywords, words) in [
        ("skip=-1", "skip= is a number of lines"),
        ("skip=9", "no header is left"),
        ("separator=ab", "`ab` cannot separate cells"),
        ("totals=sum", "one of keep, drop"),
        ("columns=a", "this row has 3 cells, but columns= has 1"),
    ] {
        assert!(load("t.csv", rows, keywords).unwrap_err().message().contains(words), "{keywords}");
    }
    assert!(
        load("t.json", "[]", "skip=1").unwrap_err().message().ends_with("only a table takes skip=")
    );
}

fn cell() -> impl Strategy<Value = String> {
    const PIECES: &[&str] =
        &["a", "b", "Q", "é", "7", "1.5", ",", ", ", ";", "\t", "\"", "\n", " ", "|"];
    prop::collection::vec(select(PIECES), 0..4).prop_map(|it| it.concat())
}

/// A header and its rows. A row with nothing in it is padding, and so is none of them.
fn table() -> impl Strategy<Value = Vec<Vec<String>>> {
    let row = |width| {
        prop::collection::vec(cell(), width)
            .prop_filter("padding", |row| !row.concat().trim().is_empty())
    };
    (1..5_usize).prop_flat_map(move |width| prop::collection::vec(row(width), 1..7))
}

fn written(table: &[Vec<String>], separator: u8, quotes_all: bool, has_crlf: bool) -> String {
    let mut writer = csv::WriterBuilder::new()
        .delimiter(separator)
        .quote_style(if quotes_all { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary })
        .terminator(if has_crlf { csv::Terminator::CRLF } else { csv::Terminator::Any(b'\n') })
        .from_writer(Vec::new());
    table.iter().for_each(|row| writer.write_record(row).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

/// The cells that have anything in them, row by row. The spaces at their starts may be dropped.
fn filled<'a>(rows: impl Iterator<Item = impl Iterator<Item = &'a str>>) -> Vec<Vec<String>> {
    let cells = |row| Iterator::filter(row, |it: &&str| !it.trim().is_empty());
    rows.map(|row| cells(row).map(|it| it.trim_start_matches(' ').to_owned()).collect()).collect()
}

fn rows_of(name: &str, content: &str, keywords: &str) -> Result<Vec<Vec<String>>> {
    let page = format!(
        "<load-data {name} it {keywords}>[<foreach row it iter=i><if <gt i 0> ,>[<to-json row>]</foreach>]"
    );
    let json = with_file(name, content, &page)?;
    // The order of the members matters, so each record is read as the list of its names and values.
    let json: Vec<Vec<Value>> = serde_json::from_str(
        &json.replace("{\"", "\"").replace("\":\"", "\",\"").replace("\"}", "\""),
    )
    .unwrap();
    let rows = json.iter().map(|row| row.iter().skip(1).step_by(2).map(|it| it.as_str().unwrap()));
    Ok(filled(rows))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 4000, ..seeded() })]

    #[test]
    fn what_a_writer_writes_loads_as_the_same_rows_or_is_an_error(
        table in table(),
        (name, separator) in select(&[("t.csv", b','), ("t.csv", b';'), ("t.csv", b'\t'), ("t.tsv", b'\t')][..]),
        quotes_all: bool,
        has_crlf: bool,
    ) {
        let content = written(&table, separator, quotes_all, has_crlf);
        let expected = filled(table[1..].iter().map(|row| row.iter().map(String::as_str)));
        // A first row of three cells or more, of which only the first is filled, is a title.
        let is_title = table[0].len() > 2 && table[0][1..].concat().trim().is_empty();
        if !is_title && let Ok(rows) = rows_of(name, &content, "") {
            // One column is, byte for byte, what a writer with another separator makes of several.
            let is_twin = table[0].len() == 1 && table[0][0].contains([',', ';', '\t']);
            // Among several, a row of nothing but separators is padding.
            let is_padding = |row: &&Vec<String>| is_twin && row[0].chars().all(|it| ",; \t\n".contains(it));
            let least = table.iter().filter(|row| !is_padding(row)).skip(1).count();
            prop_assert!(rows.len() >= least, "{:?} gave {:?}", content, rows);
            prop_assert!(is_twin || rows == expected, "{:?} gave {:?}", content, rows);
        }

        // Once the page has said how the file is laid out, nothing may be refused.
        let names = Vec::from_iter((0..table[0].len()).map(|it| format!("c{it}"))).join(",");
        let keywords = format!("columns={names} quotes=drop totals=keep separator=\"{}\"", char::from(separator));
        let whole = filled(table.iter().map(|row| row.iter().map(String::as_str)));
        prop_assert_eq!(rows_of("t.csv", &content, &keywords)?, whole, "{:?}", content);
    }
}
