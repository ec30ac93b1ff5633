//! A page as a CGI script.

use std::fs::File;

use crate::support::{Folder, Run, assert_has};

fn run(page: &str, variables: &[(&str, &str)], body: &str) -> Run {
    let folder = Folder::with_page(page).file("body", body);
    let mut command = folder.command(&["page.mhtml"]);
    command.envs(variables.iter().copied()).stdin(File::open(folder.path("body")).unwrap());
    Run::of(&mut command)
}

const GATEWAY: (&str, &str) = ("GATEWAY_INTERFACE", "CGI/1.1");

#[test]
fn fields_come_from_the_body_the_query_and_the_path_info_in_turn() {
    let variables = [("CONTENT_LENGTH", "5"), ("QUERY_STRING", "x=%3Cb%3E"), ("PATH_INFO", "/x=c")];
    let run = run("<foreach each x>[<get-var each>]</foreach>", &variables, "x=a+a&x=unread");
    assert_eq!(run.output(), "[a a][&lt;b&gt;][c]");
}

#[test]
fn a_file_can_be_uploaded() {
    let body = "--b\r\nContent-Disposition: form-data; name=f; filename=a.txt\r\n\r\nabc\r\n--b--";
    let length = body.len().to_string();
    let variables =
        [("CONTENT_TYPE", "multipart/form-data; boundary=b"), ("CONTENT_LENGTH", &length)];
    let page = "<get-var f-filename> <content-length f>";
    assert_eq!(run(page, &variables, body).output(), "a.txt 3");
    run(page, &variables, &body[..60]).fails_with("malformed");
}

#[test]
fn a_length_past_the_memory_limit_is_refused() {
    run("", &[("CONTENT_LENGTH", "99999999999999")], "").fails_with("--max-memory");
}

#[test]
fn printed_headers_stay_as_they_are_but_for_line_breaks_in_data() {
    let page = "Content-type: text/plain\nX-A: <get-var x>\n\n<get-var x>";
    let run = run(page, &[GATEWAY, ("QUERY_STRING", "x=%26%0AX-B:+1")], "");
    assert_eq!(run.output(), "Content-type: text/plain; charset=utf-8\nX-A: &X-B: 1\n\n&\nX-B: 1");
}

#[test]
fn the_tags_set_headers_only_for_a_web_server() {
    let page = "<set-status 404><set-cookie b 2><get-cookie a>";
    assert_eq!(
        run(page, &[GATEWAY, ("HTTP_COOKIE", "a=%26")], "").output(),
        "Status: 404 Not Found\nset-cookie: b=2; Path=/; HttpOnly; SameSite=Lax\n\
         content-type: text/html; charset=utf-8\n\n&amp;"
    );
    assert_eq!(run(page, &[], "").output(), "");
}

/// A request for `/shop/page.mhtml`.
fn ask(page: &str, query: &str) -> Run {
    let request = [("HTTP_HOST", "h.example"), ("SCRIPT_NAME", "/shop/page.mhtml")];
    run(page, &[&request[..], &[GATEWAY, ("QUERY_STRING", query)]].concat(), "")
}

#[test]
fn a_redirect_starts_at_the_script_and_has_its_status() {
    for (page, path) in [
        ("<redirect café.html>", "/shop/caf%C3%A9.html"),
        ("<set-cookie a 1><redirect /done>", "/done"),
        ("<redirect ?n=2>", "/shop/page.mhtml?n=2"),
        ("<redirect>", ""),
    ] {
        let run = ask(page, "n=1");
        let head = run.output().to_lowercase();
        match path {
            "" => assert!(head.starts_with("status: 204"), "{head}"),
            _ => assert_has(
                &head,
                &["status: 302", &format!("location: http://h.example{path}\n").to_lowercase()],
            ),
        }
        assert_eq!(head.contains("set-cookie"), page.contains("cookie"));
    }
}

#[test]
fn the_body_and_the_form_are_in_the_charset_of_the_header() {
    let run =
        ask("Content-Type: text/html; charset=koi8-r\n\nда <string-eq <get-var x> да>", "x=%C4%C1");
    assert!(run.stdout.ends_with(b"charset=koi8-r\n\n\xC4\xC1 true"), "{run:?}");
}
