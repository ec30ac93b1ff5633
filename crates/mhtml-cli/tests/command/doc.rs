//! `doc`.

use crate::support::{assert_has, run_among};

fn doc(name: &[&str]) -> String {
    let run = run_among(&[], &[&["doc"], name].concat());
    run.output().to_owned()
}

#[test]
fn lists_the_sections_and_their_tags() {
    assert_has(&doc(&[]), &["\narrays  ", "\nflow-control  "]);
    assert_has(&doc(&["arrays"]), &["\nsort  ", "Sorts the array in place.\n"]);
}

#[test]
fn describes_a_tag_by_any_of_its_names() {
    let entry = doc(&["define-tag"]);
    assert_has(
        &entry,
        &["<define-tag NAME", "...</define-tag>", "Also named `defsubst`", "Example:", "gives:"],
    );
    assert_eq!(doc(&["<DEFSUBST>"]), entry);
}

#[test]
fn a_near_miss_gets_a_suggestion() {
    for (name, hint) in [
        ("forech", "did you mean `foreach`?"),
        ("trim", "`strings::trim`"),
        ("for", "did you mean `foreach`, "),
        ("CSV", "did you mean `csv-row`, `load-data`"),
        ("TSV", "did you mean `load-data`"),
        ("zzz", "lists the sections"),
    ] {
        let run = run_among(&[], &["doc", name]);
        assert_eq!(run.status, 1);
        assert_has(&run.stderr, &[hint]);
    }
}

#[test]
fn a_tag_that_is_left_out_is_said_to_be() {
    run_among(&[], &["doc", "layout::page"]).fails_with("Meta-HTML 6.11");
}

#[test]
fn a_name_of_a_section_and_of_its_tag_describes_both() {
    for format in ["text", "markdown"] {
        let run = run_among(&[], &["doc", "--format", format, "markdown"]);
        assert_has(run.output(), &["headings", "javascript:"]);
    }
}

#[test]
fn the_expression_tag_fits_a_terminal_and_has_an_anchor() {
    let entry = doc(&["$"]);
    assert_eq!(doc(&["<$>"]), entry);
    assert_has(&entry, &["\n  `~`\n      two texts joined\n", "`row.seats > 0`"]);
    let (prose, _) = entry.split_once("Example:").unwrap();
    assert!(prose.lines().all(|line| line.chars().count() <= 80), "{prose}");
    let page = doc(&["--format", "markdown", "expressions"]);
    assert_has(&page, &["[`$`](#-expression)", "\n## `$` expression\n"]);
}

#[test]
fn says_what_a_call_gives_if_its_tag_changes_or_sets_a_variable() {
    assert_has(
        &doc(&["array-append"]),
        &["In an expression, a call gives a changed copy of ARRAYVAR."],
    );
    assert_has(&doc(&["parse-json"]), &["a call without NAME gives what it would store there."]);
    for tag in ["array-size", "array-map", "foreach"] {
        assert!(!doc(&[tag]).contains("In an expression"), "{tag}");
    }
}
