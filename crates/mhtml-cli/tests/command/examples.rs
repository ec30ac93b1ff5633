//! The pages in examples/.

use crate::support::{Folder, REPOSITORY, Run, assert_has};

fn example(name: &str) -> String {
    format!("{REPOSITORY}/examples/{name}")
}

fn report(table: &str) -> Run {
    let folder = Folder::new().file("sales.csv", table);
    folder.run(&["--strict", "--data", "sales=sales.csv", &example("report/report.mhtml")])
}

/// The lines of a page's body, with a space in place of each run of tags.
fn words(page: &str) -> String {
    let (_, body) = page.split_once("</style>").unwrap();
    let lines = body.lines().map(|line| {
        let texts = line.split('<').filter_map(|piece| Some(piece.split_once('>')?.1));
        Vec::from_iter(texts.filter(|text| !text.is_empty())).join(" ")
    });
    Vec::from_iter(lines.filter(|line| !line.is_empty())).join("\n")
}

#[test]
fn hello_draws_each_seed() {
    let run = Folder::new().run(&["--strict", "--set", "seeds", "4", &example("hello.mhtml")]);
    assert!(run.output().starts_with("<!doctype html>\n"));
    assert_eq!(run.text().matches("<circle").count(), 4);
    // The first is at half the radius, and turned by 137.508°.
    assert_has(run.text(), &["<circle cx=\"-35.3952\" cy=\"32.4240\"", "of four seeds"]);
}

#[test]
fn the_report_is_grouped_and_sorted_by_takings() {
    let table = std::fs::read_to_string(example("report/sales.csv")).unwrap();
    insta::assert_snapshot!(words(report(&table).output()));
}

#[test]
fn the_report_takes_any_table_with_its_columns() {
    let run = report("price;ITEM;sold;department\n2;<Oar>;3;Deck\n1.25;Pin;8;Hull\n7;Cleat;1;Deck");
    let expected = "Deck\n£13.00\n57% of all\nCleat 1 £7.00 £7.00\n&lt;Oar&gt; 3 £2.00 £6.00\n\
                    Hull\n£10.00\n43% of all\nPin 8 £1.25 £10.00";
    assert_has(&words(run.output()), &[expected]);
}

#[test]
fn the_report_takes_a_table_as_people_save_it() {
    let table = "Sales;;;\n;;;\nDepartment;Item;Sold;Price\nDeck;Oar;1,200;£2.50\nDeck ;Pin;4;£1,000.00\n\
                 Hull;Tar;n/a;£9.00\nTotal;;1,204;\n\nPrices include tax";
    let expected = ["£7,000.00", "1,204", "Deck\n£7,000.00\n100% of all", "has no figure: Tar"];
    assert_has(&words(report(table).output()), &expected);
}

#[test]
fn the_report_takes_a_table_with_no_rows() {
    let run = report("Department;Item;Sold;Price\n");
    assert_has(&words(run.output()), &["Takings £0.00\nUnits sold 0\nBest seller\n"]);
}

#[test]
fn the_report_refuses_a_row_that_it_would_misread() {
    for (row, cause) in [
        ("Deck;Oar;3;24,50", "sales.csv, line 3: `24,50` is no number; if `,` is its point"),
        ("Deck;Oar;3 or 4;24.50", "sales.csv, line 3: `3 or 4` is no number"),
        ("Deck;Oar;three;24.50", "sales.csv, line 3: `three` is no number"),
        ("Total;;3;24.50", "totals=drop\n --> sales.csv:3:1"),
    ] {
        report(&format!("Department;Item;Sold;Price\nDeck;Pin;1;2\n{row}")).fails_with(cause);
    }
}
