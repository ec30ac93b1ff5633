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
fn the_report_refuses_a_row_that_it_would_misread() {
    for (row, cause) in [
        ("Deck;Oar;3;24,50", "sales.csv, line 2: `sale.price` is `24,50`"),
        ("Deck;Oar;;24.50", "sales.csv, line 2: `sale.sold` is blank"),
        ("Total;;3;24.50", "row of totals"),
    ] {
        report(&format!("Department;Item;Sold;Price\n{row}")).fails_with(cause);
    }
}
