//! `conform`.

use crate::support::{MHTML, assert_has, run_among};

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
