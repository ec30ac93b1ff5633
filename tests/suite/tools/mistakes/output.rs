//! Text that a page writes, or hands to another program, by accident.

use super::{assert_found, assert_found_in};

#[test]
fn a_status_that_is_printed() {
    assert_found(&[
        [
            "<parse-json [] xs>",
            "parse-json",
            "printed here",
            "<when <parse-json [] xs>></when><set-var ok=<parse-json [] xs>>",
        ],
        [
            "<if <$ env::a> <dir::delete-file a>>",
            "dir::delete-file",
            "printed here",
            "<%%after-page-return><dir::delete-file a></%%after-page-return>",
        ],
        [
            "<defun f><parse-json [] xs><$ xs></defun>",
            "parse-json",
            "printed here",
            "<defun f><when <$ env::a>><dir::delete-file a></when></defun>",
        ],
    ]);
}

#[test]
fn logic_that_leaves_empty_rows() {
    assert_found_in(
        "list.csv.mhtml",
        &[
            [
                "<load-data ships.csv ships>\nname\n",
                ">",
                "<tidy-lines>",
                "<load-data ships.csv ships>;;;\nname\n\n<$ ships[0].name>\n",
            ],
            [
                "<csv-row a>\n<csv-row b>\n",
                ">",
                "empty row",
                "<csv-row a><foreach x env::xs>\n<csv-row <$ x>>\n</foreach>\n",
            ],
            [
                "a\n<foreach x env::xs>\n<set-var y=1>\n<$ x>\n\n</foreach>",
                ">",
                "empty row",
                "a\n<foreach x env::xs>\n<$ x><set-var y=1>\n\n</foreach>",
            ],
        ],
    );
    assert_found(&[[
        "<set-header Content-Type text/csv>\na\n",
        ">",
        "empty row",
        "<set-header Content-Type text/html>\na\n",
    ]]);
}

#[test]
fn what_a_shell_and_a_query_string_do_to_words() {
    assert_found(&[
        [
            "<cgi-exec grep \"two words\" log>",
            "two words",
            "do not reach the shell",
            "<cgi-exec \"ls -l\" \"'a b'\" \"| head -1\" \"a=b\" \"<$ env::a>\">",
        ],
        [
            "<ifeq <cgi-exec whoami> root a>",
            "root",
            "line break",
            "<ifeq <cgi-exec whoami> \"root\\n\" a><ifeq <cgi-exec printf a> a b>",
        ],
        [
            "<cgi-exec id -un output=who><$ who == 'root'>",
            "'root'",
            "line break",
            "<cgi-exec id -un output=who><strings::trim who><$ who == 'root'>",
        ],
        [
            "<cgi-encode posted::q>",
            "posted::q",
            "`POSTED::`",
            "<set-var q=1><cgi-encode q><$ cgi-encode({q: posted::q})>",
        ],
    ]);
}

#[test]
fn a_tag_that_is_not_the_one_meant() {
    assert_found(&[
        [
            "<require-admin>",
            "require-admin",
            "copied as text",
            "<my-card></my-card><my-icon /><!-- <old-tag> --><script>a<b-c>d</script><if <$ env::a> \"usage: <file-name>\">",
        ],
        [
            "<auth::check role=a>",
            "auth::check",
            "copied as text",
            "<atom:link-to href=a> <a-b@example.org>",
        ],
        [
            "<go-home><defun go-home></defun>",
            "go-home",
            "define it before",
            "<defun f><go-home></defun><defun go-home></defun>",
        ],
        [
            "<defmacro button><button class=a>%body</button></defmacro>",
            "button",
            "calls the definition itself",
            "<defmacro my-button><button class=a>%body</button></defmacro>",
        ],
        [
            "<defun img src><img src=<$ src>></defun>",
            "img",
            "hides the element",
            "<defun menu n><when <$ n>><menu <$ n - 1>></when></defun>",
        ],
        [
            "<defun title>a</defun><title>b</title>",
            "title",
            "hides the element",
            "<title>b</title><defun title>a</defun><title>",
        ],
        [
            "<defun fare from to><$ from ~ to></defun><fare a>",
            "fare",
            "for `to`",
            "<defun fare from &optional to><$ from ~ to></defun><fare a>",
        ],
        [
            "<defun twice n><add n n></defun><$ twice()>",
            "twice",
            "for `n`",
            "<defun f a b c><$ a ?? 1><if <$ b> <$ b>><set-var d=<$ c>></defun><f>",
        ],
    ]);
}
