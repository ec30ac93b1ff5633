//! A row of totals is no record, a record is never taken for one, and a doubt is an error.

use mhtml_eval::Result;

use super::with_file;

const PARTS: &str = "item,kind,qty\nOar,ash,2\nCleat,steel,5\n";
const COUNTS: &str = "item,qty\nOar,2\nCleat,5\n";

/// How many records a table has.
fn count(table: &str, keywords: &str) -> Result<usize> {
    let page = format!("<load-data t.csv t {keywords}><array-size t>");
    with_file("t.csv", table, &page).map(|size| size.parse().unwrap())
}

#[track_caller]
fn check(table: &str, records: usize) {
    assert_eq!(count(table, "").map_err(|error| error.to_string()), Ok(records), "{table:?}");
}

#[test]
fn a_total_may_have_many_labels() {
    let labels = "Total|TOTAL| total |Total:|Grand total|Totals|Sum|Subtotal|Total (kg)|Summe|\
                  Gesamt|Total général|Totaal|Razem|ИТОГО|合計";
    for label in labels.split('|') {
        check(&format!("{COUNTS}{label},7\n"), 2);
        check(&format!("{PARTS}{label},,7\n"), 2);
        check(&format!("{PARTS},{label},7\n"), 2);
        assert_eq!(count(&format!("{COUNTS}{label},7\n"), "totals=keep").unwrap(), 3);
    }
    for row in ["Total sales,,7", ",,7", "Total,all kinds,7", "Total,-,7", "all,Total,7"] {
        check(&format!("{PARTS}{row}\n"), 2);
    }
    check(&format!("Stock in March,\n{COUNTS}Total,7\n"), 2);
    check("item,qty\nOar,1\nCleat,2\nTotal,3\n", 2);
}

#[test]
fn its_figures_may_be_written_in_many_ways() {
    for cells in [
        ["£1,250.00", "£99.50", "n/a", "£1,349.50"],
        ["1.250,00 €", "99,50 €", "", "1.349,50 €"],
        ["1\u{a0}250,5", "(250,5)", "-", "1\u{a0}000"],
        ["2 kg", "5 kg", "", "7 kg"],
        ["1:30", "2:45", "0:20", "4:35"],
        ["1.4", "2.3", "", "4"],
        ["3.33", "3.33", "3.33", "10.00"],
        ["33%", "33%", "33%", "100%"],
        ["8.40", "-8.40", "0", "0.00"],
    ] {
        let [a, b, c, total] = cells;
        check(&format!("item;sum paid\nOar;{a}\nPin;{b}\nTar;{c}\nTotal;{total}\n"), 3);
    }
    // The price is a mean, and so fits no column.
    check("item,qty,price\nOar,2,30.00\nCleat,5,2.00\nTotal,7,10.00\n", 2);
}

#[test]
fn it_may_stand_first_or_between_sections_or_above_footnotes() {
    check("item,qty\nTotal,7\nOar,2\nCleat,5\n", 2);
    check(&format!("{PARTS}Deck total,,7\nTar,tin,4\nHull total,,4\nGrand total,,11\n"), 3);
    check(&format!("{COUNTS}Subtotal,7\nTar,4\nPin,9\nSubtotal,13\nTotal,20\n"), 4);
    check(&format!("{PARTS},,7\nTar,tin,4\nPin,oak,9\n,,13\n"), 4);
    for end in ["\n,,\n", "\nPrices include tax\n", "Checked,,\n* by the mate,,\n"] {
        check(&format!("{PARTS},,\nTotal,,7\n{end}"), 2);
        assert_eq!(count(&format!("{PARTS}Total,,7\n{end}"), "totals=keep").unwrap(), 3);
    }
    check(&format!("{PARTS}\nSource: the till\n"), 2);
    check("item;qty\nOar;2\nCleat;5\nTotal;7\n\nRounded, and without tax\n", 2);
}

#[test]
fn a_record_that_only_looks_like_one_stays() {
    for table in [
        "firm,sales\nShell,380\nBP,240\nTotal,200\n",
        "firm,sales\nShell,100\nBP,80\nTotal,150\n",
        "firm,sales\nTotal,200\nShell,380\nBP,240\n",
        "firm,sales\nShell,40\nTotal,40\nBP,31\n",
        "id,firm,sales\n1,Shell,380\n2,BP,240\n3,Total,200\n",
        "id,firm,land\n1,Shell,UK\n2,BP,UK\n3,Total,France\n",
        "firm,rank,staff\nShell,1,900\nBP,2,700\nTotal,3,600\n",
        "film,year\nAlien,1979\nHeat,1995\nTotal Recall,1990\n",
        "word,meaning\nMean,The middle\nMode,The commonest\nTotal,The whole\n",
        "mark,votes\nGood,2\nPoor,3\nAverage,5\n",
        "item,kind,qty\nOar,ash,2\nCleat,steel,3\nPin,,5\n",
        "port,boats\nOban,2\n,3\n,5\n",
        "task,done\nRow,yes\nPaint,\nNote the tides,\n",
    ] {
        check(table, 3);
    }
    assert_eq!(count("firm,sales\nShell,380\nBP,240\nTotal,200\n", "totals=drop").unwrap(), 2);
}

#[test]
fn a_row_that_could_be_either_is_an_error() {
    for (table, line, kept, dropped) in [
        (format!("{PARTS}Total,,9\n"), 4, 3, 2),
        (format!("{PARTS}Total,,\n"), 4, 3, 2),
        (format!("{PARTS}Total,,about 7\n"), 4, 3, 2),
        (format!("{PARTS},,8\n"), 4, 3, 2),
        (format!("{PARTS}Average,,3.5\n"), 4, 3, 2),
        (format!("{PARTS}{}Total,,17\nCount,,12\n", "Pin,oak,1\n".repeat(10)), 15, 14, 12),
        (format!("{PARTS}Subtotal,,6\nTar,tin,4\n"), 4, 4, 3),
        (format!("{PARTS}\nChecked by Ann,,\n"), 5, 3, 2),
        ("item,qty\n,kg\nOar,2\nCleat,5\n".into(), 2, 3, 2),
        (format!("{COUNTS}Total,8\n"), 4, 3, 2),
        (format!("{COUNTS}Grand total,40\n"), 4, 3, 2),
        (format!("{COUNTS}Dim Sum,7\n"), 4, 3, 2),
        (format!("{COUNTS}Total,7\nTar,4\n"), 4, 4, 3),
        ("item,net\nOar,31.50\nPin,7.25\nTar,12.00\nIomlan,50.75\n".into(), 5, 4, 3),
    ] {
        let error = count(&table, "").expect_err(&table);
        let message = error.message();
        assert!(error.to_string().starts_with(&format!("/t.csv:{line}:1: `")), "{error}");
        assert!(message.contains("totals=keep") && message.contains("totals=drop"), "{error}");
        let settled = ["totals=keep", "totals=drop"].map(|it| count(&table, it).unwrap());
        assert_eq!(settled, [kept, dropped], "{table:?}");
    }
}

#[test]
fn a_short_row_is_no_footnote_unless_it_is_set_apart_and_last() {
    for end in ["Pin\n", "Pin\nTotal,,7\n", "\nSource: the till\nTar,tin,4\n"] {
        let error = count(&format!("{PARTS}{end}"), "totals=drop").unwrap_err();
        assert!(error.message().ends_with("this row has 1 cell, but the header has 3"), "{error}");
    }
}

const SALES: &str = "Sales by shop;;\n;;\nDay;Shop;Takings\n03/04/2031;Oban;£1,250.00\n\
                     17/04/2031;Oban ;n/a\n02/05/2031;Ayr;£12,000.50\n04/05/2031; Oban;(£79.00)\n\
                     Total;;£13,171.50\n";

fn report(dates: &str, amounts: &str) -> Result<String> {
    let page = format!(
        "<load-data t.csv sales><array-map sale sales <make-record shop=<get-var sale.shop> \
         month=<date::format <get-var sale.day> %B {dates}> \
         net=<parse-number <get-var sale.takings> {amounts}>> into=rows>\
         <defun sums field><group-by default::rows <get-var field> into=groups><foreach it groups>\
         <get-var it.key> <array-sum it.items net>, </foreach></defun>\
         <sums shop> <sums month> <array-sum rows net>"
    );
    with_file("t.csv", SALES, &page)
}

#[test]
fn a_report_says_what_to_write_until_its_totals_are_right() {
    let error = report("", "").unwrap_err();
    assert!(error.message().starts_with("/t.csv, line 4: `03/04/2031`"), "{error}");
    assert!(error.message().contains("order=dmy"), "{error}");
    let error = report("order=dmy", "").unwrap_err();
    assert_eq!(error.message(), "/t.csv, line 5: `n/a` is no number");
    assert!(error.hint().unwrap().contains("alt=0"), "{error}");
    let totals = report("order=dmy", "alt=0").unwrap();
    assert_eq!(
        Vec::from_iter(totals.split_whitespace()).join(" "),
        "Oban 1171, Ayr 12000.5, April 1250, May 11921.5, 13171.5"
    );
}
