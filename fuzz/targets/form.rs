//! Any request can be read, and nothing in it comes back as markup. The input is four lines, for
//! the target, the content type, the cookies and then the body.

#![no_main]

use std::sync::LazyLock;

use http::StatusCode;
use libfuzzer_sys::fuzz_target;
use mhtml_eval::{Engine, Page, Result};
use mhtml_fuzz::{builder, is_spent};
use mhtml_stdlib::web::{self, Rejection, Request};

static ENGINE: LazyLock<Engine> = LazyLock::new(|| builder().build());
static ECHO: LazyLock<Page> = LazyLock::new(|| {
    let page = "<set-var names[]=<package-vars posted>>\
                <foreach name names><get-var name>=<get-var <get-var-once name>[]></foreach>\
                <package-to-alist posted><get-cookie a><get-var posted::a mhtml::location>";
    Page::new("echo", page)
});

fn request(input: &[u8]) -> Option<http::Request<&[u8]>> {
    let mut lines = input.splitn(4, |&byte| byte == b'\n');
    let head = http::Request::post(lines.next()?).header("content-type", lines.next()?);
    head.header("cookie", lines.next()?).body(lines.next()?).ok()
}

fn answer(received: &http::Request<&[u8]>) -> Result<Vec<u8>> {
    let path_info = received.uri().path().strip_prefix("/echo").unwrap_or_default();
    let (request, mut session) = (Request::new(received), ENGINE.session());
    let request = request.for_page("/echo", path_info);
    request.begin(&mut session)?;
    request.set_variables(&mut session, "/site".as_ref())?;
    request.read_form(&mut session)?;
    session.run(&ECHO)?;
    Ok(web::respond(&mut session, StatusCode::OK)?.into_body())
}

fuzz_target!(|input: &[u8]| {
    match request(input).as_ref().map(answer) {
        Some(Ok(body)) => assert!(!body.contains(&b'<'), "{}", body.escape_ascii()),
        Some(Err(error)) => assert!(is_spent(&error) || Rejection::of(&error).is_some(), "{error}"),
        None => {}
    }
});
