//! What a page cannot read or write as it asks is warned of.

use mhtml_eval::Page;

use super::Site;

/// Checks rows of a page, its output and a part of each of its warnings.
#[track_caller]
fn check(rows: &[(&str, &str, &[&str])]) {
    for (page, output, expected) in rows {
        let site = Site::new().file("latin.txt", b"caf\xE9\n").file("log.txt", "kept");
        let mut session = site.session(site.host().allow_write(".").allow_run(true));
        assert_eq!(session.render(&Page::new("page", *page)).unwrap(), *output, "{page}");
        let warnings = session.take_warnings();
        let mut pairs = warnings.iter().map(ToString::to_string).zip(*expected);
        assert!(
            warnings.len() == expected.len()
                && pairs.all(|(it, words)| it.starts_with("page:1:") && it.contains(words)),
            "{page}: {warnings:?}"
        );
    }
}

#[test]
fn bytes_that_are_not_utf8() {
    let (line, lost) = ("caf\u{FFFD}\n", &["its byte E9 at offset 3 is lost"][..]);
    check(&[
        ("<dir::read-file latin.txt>", line, lost),
        ("<with-open-stream s latin.txt><stream-get s></with-open-stream>", line, lost),
        ("<cgi-exec cat latin.txt>", line, lost),
        ("<hex-to-contents 636166E90A b><coerce-var b type=string><get-var b>", line, lost),
        ("<base64decode Y2Fm6Qo>", line, lost),
        ("<cgi-decode a=caf%E9%0A><get-var a>", line, &["E9 at offset 5"]),
        ("<dir::read-file latin.txt b> <contents-to-hex b>", "true 636166E90A", &[]),
    ]);
}

#[test]
fn text_that_goes_nowhere() {
    let put = |mode: &str| {
        format!(
            "<with-open-stream s log.txt {mode}><stream-put s !></with-open-stream>\
             <dir::read-file log.txt>"
        )
    };
    let unwritten = "log.txt is open only for reading";
    check(&[
        (&put(""), "kept", &[unwritten]),
        (&put("mode=apend"), "kept", &["mode= cannot be `apend`", unwritten]),
        (&put("mode=APPEND"), "kept!", &[]),
        ("<stream-put s !>", "", &["holds no open stream"]),
        ("<set-var a=!><stream-put-contents s a>", "", &["holds no open stream"]),
    ]);
}

#[test]
fn content_in_place_of_its_variable() {
    let write = |name| format!("<dir::write-file log.txt {name}>[<dir::read-file log.txt>]");
    check(&[
        (&write("\"Row on\""), "[kept]", &["`Row on` is no variable"]),
        (&write("<dir::read-file log.txt data=true>"), "[kept]", &["`kept` is no variable"]),
        (&write("rows"), "true[]", &[]),
        ("<http::write-download-file old/log.txt>", "", &["`old/log.txt` is no variable"]),
    ]);
}

#[test]
fn a_program_that_is_cut_short() {
    check(&[
        ("<cgi-exec \"echo a; sleep 20; echo b\" timeout=1>", "a\n", &["ended at its timeout"]),
        ("<cgi-exec \"echo a; exit 3\">", "a\n", &[]),
    ]);
}

#[test]
fn a_keyword_with_a_value_that_it_does_not_take() {
    check(&[
        (
            "<pad a 3 align=centre>",
            "  a",
            &["`centre`; it takes one of left, middle, center, right"],
        ),
        ("<pad a 3 align=Right><pad a 2 align=>", "  a a", &[]),
        ("<set-var a=1><sort a sortorder=desc>", "", &["sortorder= cannot be `desc`"]),
        ("<set-var a=1><sort a sortorder=ascending>", "", &[]),
        ("<match ab a action=remove>", "", &["action= cannot be `remove`"]),
        ("<set-var a=1><coerce-var a type=text>", "", &["type= cannot be `text`"]),
    ]);
}
