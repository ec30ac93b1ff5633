//! `check` and `features`.

use crate::support::{REPOSITORY, assert_has, run_among};

const FAULTY: [(&str, &str); 1] = [("a.mhtml", "<get-vra x>\n<include menu.mhtml>\n  <when x>")];

const SITE: [(&str, &str); 4] = [
    ("site/_layout.mhtml", "<defmacro frame>%body</defmacro>"),
    ("site/blog/_post.mhtml", "<frame><upcase <get-vra title>></frame>"),
    ("site/blog/index.mhtml", "<include /_layout.mhtml><include _post.mhtml>"),
    ("site/notes.txt", "<when"),
];

#[test]
fn faults_are_drawn_with_their_places_and_hints() {
    let run = run_among(&FAULTY, &["check", "a.mhtml"]);
    assert_eq!(run.status, 1);
    assert_has(
        run.text(),
        &["warning: there is no tag <get-vra>", "a.mhtml:1:2", "did you mean <get-var>?"],
    );
    assert_has(
        run.text(),
        &["cannot find the file `menu.mhtml`", "a.mhtml:2:10", "help: there is no"],
    );
    assert_has(
        run.text(),
        &["error: unclosed container <when>", "a.mhtml:3:4", "end it with </when>"],
    );
}

#[test]
fn json_has_an_object_for_each_finding() {
    let run = run_among(&FAULTY, &["check", "--format", "json", "."]);
    let findings: serde_json::Value = serde_json::from_str(run.text()).unwrap();
    let expected = serde_json::json!({
        "severity": "error", "message": "unclosed container <when>", "hint": "end it with </when>",
        "file": "a.mhtml", "line": 3, "column": 4,
    });
    assert_eq!(findings[2], expected);
    assert_eq!(run_among(&[("a", "")], &["check", "--format", "json", "a"]).text(), "[]\n");
}

#[test]
fn json_has_the_fix_of_a_finding() {
    let run =
        run_among(&[("a", "<set-var café=1>\r\né<$ cafe>")], &["check", "--format", "json", "a"]);
    let findings: serde_json::Value = serde_json::from_str(run.text()).unwrap();
    assert_eq!(
        findings[0]["fix"],
        serde_json::json!({ "line": 2, "column": 5, "old": "cafe", "new": "café" })
    );
}

#[test]
fn the_variables_of_the_command_line_are_known_with_their_fields() {
    let files = [
        ("a", "<$ title><foreach s ships><$ s.name ~ s.mats></foreach>"),
        ("s.csv", "name,masts\nTern,2"),
    ];
    assert_has(
        run_among(&files, &["check", "a"]).text(),
        &["nothing sets `title`", "nothing sets `ships`"],
    );
    let run =
        run_among(&files, &["check", "a", "--set", "title", "Fleet", "--data", "ships=s.csv"]);
    assert_eq!(run.text().matches("warning").count(), 1, "{run:?}");
    assert_has(run.text(), &["`s` has no field `mats`"]);
}

#[test]
fn a_build_shows_what_is_found_with_its_variables_and_migrations() {
    let files = [
        ("site/_migrations/1.sql", "create table ships (masts integer);"),
        (
            "site/index.mhtml",
            "<$ title><when <$ posted::a>><sql::query \"select mats from ships\"></when>",
        ),
    ];
    let run = run_among(&files, &["build", "site", "-o", "out", "--set", "title", "Fleet"]);
    assert_eq!((run.status, run.stderr.matches("warning:").count()), (0, 1), "{run:?}");
    assert_has(&run.stderr, &["no such column: mats"]);
}

#[test]
fn a_warning_is_given_once_and_fails_only_a_strict_check() {
    let run = run_among(&SITE, &["check", "site"]);
    assert_eq!((run.status, run.text().matches("warning").count()), (0, 1), "{run:?}");
    assert_eq!(run_among(&SITE, &["check", "--strict", "site"]).status, 1);
}

#[test]
fn options_give_the_root_and_further_definitions() {
    let alone = ["check", "site/blog/index.mhtml"];
    assert_has(run_among(&SITE, &alone).text(), &["/_layout.mhtml"]);
    let rooted = [&alone[..], &["--set", "mhtml::include-prefix", "site"]].concat();
    assert!(!run_among(&SITE, &rooted).text().contains("/_layout.mhtml"));
    let files = [SITE[0], ("a", "<frame>")];
    assert_has(
        run_among(&files, &["check", "a", "--config", SITE[0].0]).text(),
        &["unclosed container"],
    );
}

#[test]
fn the_examples_get_no_finding() {
    assert_eq!(run_among(&[], &["check", &format!("{REPOSITORY}/examples")]).output(), "");
}

#[test]
fn what_cannot_be_read_is_an_error() {
    let files = [("bin/a.mhtml", "\0\0\0\u{1}\u{2}"), ("none/a.txt", "")];
    for (subcommand, path) in
        ["check", "features"].iter().flat_map(|it| ["bin", "none", "gone"].map(|path| (*it, path)))
    {
        let run = run_among(&files, &[subcommand, path]);
        assert_eq!(run.status, 1);
        assert_has(&[run.text(), &run.stderr].concat(), &["cannot read", path]);
    }
}

#[test]
fn features_are_one_line_and_doubts_go_beside_it() {
    assert_eq!(run_among(&SITE, &["features", "site"]).output(), "macros,pages,strings\n");
    let run = run_among(&[("a", "<apply <get-var f>>")], &["features", "a"]);
    assert_eq!((run.status, run.text()), (0, "primitives,variables\n"));
    assert_has(&run.stderr, &["computed at run time", "a:1:8"]);
}
