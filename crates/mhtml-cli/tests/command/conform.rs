//! `conform`.

use crate::support::{MHTML, REPOSITORY, assert_has, run_among};

const SOUND: [(&str, &str); 1] = [(
    "sums.toml",
    "case = [
        { name = 'add: two numbers', source = '<add 1 2>', output = '3' },
        { name = 'add: in a file', source = ' <include a/b> ', files.'a/b' = '<add 2 2>', output = '4', compare = 'words' },
        { name = 'when: no closer', source = '<when x>', error = 'UNCLOSED' },
    ]",
)];

const WRONG: [(&str, &str); 1] = [(
    "cases/sums.toml",
    r#"case = [
        { name = 'add: <wrong> & "odd"', source = '<add 1 2>', output = "4\u0001" },
        { name = 'add: no error', source = '<add 1 2>', error = 'overflow' },
        { name = 'when: another error', source = '<when x>', error = 'overflow' },
        { name = 'mul: right', source = '<mul 2 2>', output = '4' },
    ]"#,
)];

fn against(command: &str, options: &[&str]) -> (i32, String) {
    let run = run_among(&SOUND, &[&["conform", ".", "--command", command], options].concat());
    (run.status, run.text().to_owned())
}

#[test]
fn sound_cases_pass_in_this_build_and_by_command() {
    let expected = "section  passed  failed  skipped\n\
                    sums          3       0        0\n\n\
                    3 passed, 0 failed, 0 skipped\n";
    assert_eq!(run_among(&SOUND, &["conform", "sums.toml"]).output(), expected);
    assert_eq!(against(&format!("'{MHTML}' --allow-write"), &[]), (0, expected.into()));
}

#[test]
fn a_wrong_case_fails_with_a_diff() {
    let run = run_among(&WRONG, &["conform", "cases"]);
    assert_eq!(run.status, 1);
    assert_has(
        run.text(),
        &[
            "FAIL sums: add: <wrong>",
            "  -4\\u{1}\n",
            "  +3\n",
            "exit status 0, expected 1",
            "wrong error",
        ],
    );
    assert!(run.text().ends_with("\n1 passed, 3 failed, 0 skipped\n"));
}

#[test]
fn reports_go_by_section_and_tag() {
    let run = run_among(&WRONG, &["conform", "cases", "--format", "junit"]);
    assert_has(
        run.text(),
        &[
            r#"<testsuite name="sums" tests="4" failures="3" skipped="0">"#,
            r#"<testcase classname="sums.add" name="add: &lt;wrong&gt; &amp; &quot;odd&quot;"><failure"#,
            r#"<testcase classname="sums.mul" name="mul: right"/>"#,
        ],
    );
    let run = run_among(&WRONG, &["conform", "cases", "--format", "markdown"]);
    assert_has(run.text(), &["| sums | 1 | 3 | 0 |", "| add | 0 | 2 | 0 |", "```diff\n"]);
}

#[test]
fn a_wrong_implementation_fails_however_it_goes_wrong() {
    for (command, options, reason) in [
        ("cat", &[][..], "wrong output"),
        ("sh -c 'kill -KILL $$'", &[], "crashed: signal: 9"),
        ("sh -c 'sleep 60 & sleep 60'", &["--timeout", "0.2"], "timed out after 0.2 s"),
        ("yes", &[], "wrote more than 16 MiB"),
        ("./nothing", &[], "cannot start ./nothing"),
    ] {
        let (status, output) = against(command, options);
        assert_eq!(status, 1);
        assert_has(&output, &[reason, "\n0 passed, 3 failed, 0 skipped\n"]);
    }
}

#[test]
fn an_implementation_that_always_hangs_is_given_up() {
    let run = run_among(&[], &["conform", "--command", "sh -c 'sleep 60'", "--timeout", "0.1"]);
    assert_eq!(run.status, 1);
    assert_has(run.text(), &["not run: every case before it timed out", "\n0 passed, "]);
}

#[test]
fn a_command_may_name_files_of_the_working_directory() {
    let files = [
        ("echo.sh", "cat \"$1\""),
        ("a.toml", "case = [{ name = 'a', source = 'x', output = 'x' }]"),
    ];
    assert_eq!(run_among(&files, &["conform", "a.toml", "--command", "sh echo.sh"]).status, 0);
}

#[test]
fn a_run_of_no_case_fails() {
    assert_eq!(run_among(&[], &["conform", "."]).status, 1);
    assert_has(&run_among(&[("a.toml", "[[case]\n")], &["conform", "."]).stderr, &["a.toml:1:"]);
}

#[test]
fn the_first_screen_names_the_entries_that_are_wrong() {
    let wrong = "<defun array-reverse></defun><defsubst prog></defsubst>";
    let script = format!("exec '{MHTML}' --config \"$(dirname \"$0\")/wrong.mhtml\" \"$1\"");
    let files = [("wrong.sh", &*script), ("wrong.mhtml", wrong)];
    let choice = ["--tag", "array-reverse,array-size,prog"];
    let run = run_among(&files, &[&["conform", "--command", "sh wrong.sh"][..], &choice].concat());
    assert_eq!(run.status, 1);
    let lines = Vec::from_iter(run.text().lines());
    assert!(lines[0].starts_with("Contradicts the manual in 7 of 10 cases"), "{}", lines[0]);
    assert_eq!(lines[1..3], ["  arrays: array-reverse (4/4)", "  flow-control: prog (3/3)"]);
    assert!(lines[3].starts_with("Differs from Meta-HTML 6.11 in "), "{}", lines[3]);
    assert_has(run.text(), &["  origin: manual\n  manual: arrays, array-reverse, example 1\n"]);
}

const ORIGINS: [(&str, &str); 2] = [
    (
        "sums.toml",
        "case = [
            { name = 'add: sums', origin = 'recorded', source = '<add 1 2>', output = '3' },
            { name = 'div: rounds', origin = 'decided', why = 'It is tidy.', source = '<div 7 2>', output = '4' },
            { name = 'raw: passes', origin = 'extension', source = '<raw <add 1 2>>', output = '3' },
            { name = 'none', origin = 'manual', manual = { section = 'relational-operators', entry = 'or', example = 1 }, source = '<or>', output = '' },
        ]",
    ),
    ("known.txt", "sums: div: rounds\n"),
];

#[test]
fn totals_go_by_origin_and_a_failure_says_why() {
    let totals = "origin     passed  failed  skipped\n\
                  manual          1       0        0\n\
                  recorded        1       0        0\n\
                  decided         0       1        0\n\
                  extension       1       0        0\n";
    let run = run_among(&ORIGINS, &["conform", "."]);
    assert_has(run.text(), &[totals, "  origin: decided\n", "  why: It is tidy.\n"]);
}

#[test]
fn cases_are_chosen_and_listed() {
    let add = "sums: add: sums\trecorded\tarithmetic-operators, add\n";
    let or = "sums: none\tmanual\trelational-operators, or, example 1\n";
    for (options, expected) in [
        (&["--tag", "ADD"][..], add.to_owned()),
        (&["--origin", "manual,recorded"], [add, or].concat()),
        (&["--section", "relational-operators"], or.to_owned()),
        (&["--section", "sums", "--without-tag", "add", "--without-tag", "div"], or.to_owned()),
    ] {
        let run = run_among(&ORIGINS, &[&["conform", ".", "--list"], options].concat());
        assert_eq!(run.output(), expected, "{options:?}");
    }
    run_among(&ORIGINS, &["conform", ".", "--tag", "add,dvi"]).fails_with("did you mean `div`?");
    run_among(&ORIGINS, &["conform", ".", "--origin", "x"]).fails_with("there are `decided`, ");
    run_among(&ORIGINS, &["conform", ".", "--without-tag", "dvi"])
        .fails_with("did you mean `div`?");
    for options in [&["--origin", "decided"][..], &["--section", "arrays", "--coverage"]] {
        let run = run_among(&ORIGINS, &[&["conform", ".", "--tag", "or"], options].concat());
        run.fails_with("the choices together leave nothing");
    }
}

#[test]
fn an_expected_failure_fails_no_run() {
    let expecting = ["conform", ".", "--expect-failures", "known.txt"];
    let run = run_among(&ORIGINS, &expecting);
    assert!(run.output().ends_with("\n1 failed as expected\n3 passed, 0 failed, 0 skipped\n"));
    let run = run_among(&ORIGINS, &[&expecting[..], &["--tag", "add"]].concat());
    assert!(run.output().ends_with("\n\n1 passed, 0 failed, 0 skipped\n"));
    run_among(&[], &["conform", "--expect-failures", "gone"]).fails_with("cannot read gone");
}

#[test]
fn coverage_fails_when_a_case_is_taken_away() {
    let path = format!("{REPOSITORY}/crates/mhtml-conform/cases/manual/relational.toml");
    let all = std::fs::read_to_string(path).unwrap();
    let cases = all.split("[[case]]").filter(|case| !case.contains("entry = 'or', example = 2"));
    let coverage = |cases: &str| {
        let arguments = ["conform", ".", "--coverage", "--section", "relational"];
        run_among(&[("relational.toml", cases)], &arguments)
    };
    assert_has(coverage(&all).output(), &["for 5 of 5 examples"]);
    let run = coverage(&Vec::from_iter(cases).join("[[case]]"));
    assert_eq!(run.status, 1);
    assert_has(run.text(), &["NO CASE relational-operators, or, example 2\n", "4 of 5 examples"]);
}

#[test]
fn a_command_that_does_not_start_contradicts_nothing() {
    let run = run_among(&[], &["conform", "--command", "./nothing", "--tag", "not"]);
    assert_eq!(run.status, 1);
    assert_has(run.text().lines().next().unwrap(), &[" cases: not run: cannot start ./nothing"]);
    assert!(!run.text().contains("Contradicts") && !run.text().contains("FAIL"), "{}", run.text());
}

#[test]
fn a_failure_shows_what_the_command_complained_of() {
    assert_has(&against("sh -c 'echo lost >&2'", &[]).1, &["wrong output", "  errors| lost\n"]);
}

#[test]
fn coverage_by_an_origin_has_the_entries_of_that_origin() {
    let run = run_among(&[], &["conform", "--coverage", "--origin", "manual"]);
    assert_has(run.output(), &["This build has 31 of 31 tags."]);
}
