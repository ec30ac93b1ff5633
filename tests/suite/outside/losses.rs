//! What a page cannot read or write as it asks stops it, and loses nothing.

use std::fs;

use super::Site;

/// Checks rows of a page and its output, or a part of its error.
#[track_caller]
fn check(rows: &[(&str, Result<&str, &str>)]) {
    for (page, expected) in rows {
        let site = Site::new().file("latin.txt", b"caf\xE9\n").file("log.txt", "kept");
        match (site.render_with("", page).map_err(|it| format!("{it:#}")), expected) {
            (Err(error), Err(words)) => {
                assert!(error.starts_with("page.mhtml:1:") && error.contains(words), "{error}");
                assert_eq!(fs::read(site.path("log.txt")).unwrap(), b"kept", "{page}");
            }
            (result, _) => assert_eq!(result.as_deref().map_err(|it| &**it), *expected, "{page}"),
        }
    }
}

#[test]
fn bytes_that_are_not_utf8() {
    let (unnamed, stray) = (Err("is not valid UTF-8; save it as"), Err("the byte E9 at offset"));
    let stream = |keyword| {
        format!("<with-open-stream s latin.txt {keyword}><stream-get s></with-open-stream>")
    };
    check(&[
        ("<dir::read-file latin.txt>", unnamed),
        (&stream(""), unnamed),
        ("<cgi-exec cat latin.txt>", unnamed),
        ("<dir::read-file latin.txt encoding=latin1>", Ok("café\n")),
        (&stream("encoding=latin1"), Ok("café\n")),
        ("<cgi-exec cat latin.txt encoding=latin1>", Ok("café\n")),
        ("<include latin.txt verbatim encoding=latin1>", Ok("café\n")),
        ("<dir::read-file log.txt encoding=klingon>", Err("no charset `klingon`")),
        ("<hex-to-contents 636166E90A b><coerce-var b type=string>", stray),
        ("<base64decode Y2Fm6Qo>", stray),
        ("<cgi-decode a=caf%E9%0A>", stray),
        ("<dir::read-file latin.txt b> <contents-to-hex b>", Ok("true 636166E90A")),
        ("<dir::read-file latin.txt b><replace-page contents=b>", Err("Content-Type")),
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
    check(&[
        (&put(""), Err("log.txt is open only for reading")),
        (&put("mode=apend"), Err("mode= cannot be `apend`")),
        (&put("mode=APPEND"), Ok("kept!")),
        ("<stream-put s !>", Err("holds no open stream")),
        ("<set-var a=!><stream-put-contents s a>", Err("holds no open stream")),
    ]);
}

#[test]
fn a_file_that_cannot_be_changed() {
    check(&[
        ("<dir::write-file none/a v>", Err("errors=VAR")),
        ("[<dir::write-file none/a v errors=e>]<if <get-var e> told>", Ok("[]told")),
        ("<dir::write-file <pad a 4097 pad-char=a> v>", Err("more than 4096 bytes")),
        ("<dir::rename-file none a>", Err("cannot rename none")),
        ("<make-directories d><dir::delete-file d>", Err("it is a folder")),
        ("<with-open-stream s none/a mode=append></with-open-stream>", Err("cannot write none/a")),
        (
            "<dir::read-file none><dir::delete-file none><with-open-stream s none>a</with-open-stream>",
            Ok(""),
        ),
    ]);
}

#[test]
fn content_in_place_of_its_variable() {
    let write = |name| format!("<dir::write-file log.txt {name}>[<dir::read-file log.txt>]");
    check(&[
        (&write("\"Row on\""), Err("no variable `Row on`")),
        (&write("<dir::read-file log.txt>"), Err("no variable `kept`")),
        (&write("rows"), Err("no variable `rows`")),
        (&write("v"), Ok("true[]")),
        ("<http::write-download-file old/log.txt>", Err("no variable `old/log.txt`")),
    ]);
}

#[test]
fn bytes_pass_through_variables_and_parameters() {
    for passed in [
        "<set-var c=<get-var b>><dir::write-file out c>",
        "<defun save &key c><dir::write-file out c></defun><save c=<get-var-once b>>",
        "<define-tag save c><dir::write-file out c></define-tag><save <if x <get-var <concat b>>>>",
        "<with c=<or <get-var none> <get-var b>>><dir::write-file out c></with>",
        "<with-open-stream s out mode=append><stream-put s <get-var b>></with-open-stream>true",
    ] {
        let page =
            format!("<hex-to-contents 00FF b>{passed}<dir::read-file out d><contents-to-hex d>");
        check(&[(&page, Ok("truetrue00FF"))]);
    }
    check(&[("<hex-to-contents 00FF b><set-var c=\"a<get-var b>\">", Err("not UTF-8"))]);
}

#[test]
fn a_program_that_is_missing_or_cut_short() {
    check(&[
        ("<cgi-exec \"echo a; sleep 20\" timeout=1>", Err("ended at its timeout")),
        (
            "<cgi-exec \"echo a; sleep 20\" timeout=1 errors=e><get-var e>",
            Ok("a\nthe program was ended at its timeout\n"),
        ),
        ("<cgi-exec no-such-program>", Err("no-such-program")),
        ("<cgi-exec no-such-program | cat>", Err("no-such-program")),
        ("<cgi-exec cat none.txt>", Err("none.txt")),
        ("<cgi-exec printf [%s] --color=never a=<add 1 2> timeout=9>", Ok("[--color=never][a=3]")),
        ("<cgi-exec ./log.txt>", Err("log.txt")),
        ("<cgi-exec no-such-program errors=e><if <get-var e> told>", Ok("told")),
        ("<cgi-exec \"echo a; exit 3\">", Ok("a\n")),
    ]);
}

#[test]
fn a_keyword_with_a_value_that_it_does_not_take() {
    check(&[
        ("<pad a 3 align=centre>", Err("`centre`; it takes one of left, middle, center, right")),
        ("<pad a 3 align=Right><pad a 2 align=>", Ok("  a a")),
        ("<set-var a=1><sort a sortorder=desc>", Err("sortorder= cannot be `desc`")),
        ("<set-var a=1><sort a sortorder=ascending>", Ok("")),
        ("<match ab a action=remove>", Err("action= cannot be `remove`")),
        ("<set-var a=1><coerce-var a type=text>", Err("type= cannot be `text`")),
    ]);
}
