//! Included files, and pages that end early.

use std::sync::Arc;

use mhtml_eval::{ErrorKind, Location, MemoryHost, Page, Result};

use super::Site;
use crate::support::ENGINE;

fn render(files: &[(&str, &str)], page: &str) -> Result<String> {
    let host = files.iter().fold(MemoryHost::default(), |host, file| host.file(file.0, file.1));
    ENGINE.session().with_host(Arc::new(host)).render(&Page::new("page.mhtml", page))
}

#[test]
fn an_error_in_a_macro_names_its_line_and_each_call_and_include() {
    let files = [
        ("lib/tags.mhtml", "<defmacro card>\n<p>\n<make-directories %0 rwx></defmacro>"),
        ("parts/body.mhtml", "\n<include row.mhtml>"),
        ("parts/row.mhtml", "\n\n\n<card x></card>"),
    ];
    let error = render(&files, "<require lib/tags>\n<include parts/body.mhtml>").unwrap_err();
    let place = |at: &Location| format!("{}:{}", at.file(), at.line());
    let chain = error.chain().iter().map(|it| format!("{} {}", it.tag(), place(it.location())));
    assert_eq!(
        chain.collect::<Vec<_>>(),
        ["card /parts/row.mhtml:4", "include /parts/body.mhtml:2", "include page.mhtml:2"]
    );
    assert_eq!(place(error.location().unwrap()), "/lib/tags.mhtml:3");
}

#[test]
fn endless_inclusion_reaches_the_depth_limit() {
    for again in ["<include again>", "<replace-page again>", "<eval-file again>"] {
        assert_eq!(render(&[("again", again)], again).unwrap_err().kind(), ErrorKind::DepthLimit);
    }
}

#[test]
fn a_missing_file_is_an_error_unless_it_has_an_alternative() {
    assert_eq!(render(&[], "<include a alt=\"\"><eval-file a \"\">.").unwrap(), ".");
    for tag in ["include", "require", "eval-file", "replace-page"] {
        let error = render(&[], &format!("\n<{tag} gone>")).unwrap_err();
        assert!(
            error.message().contains("`gone`") && error.location().unwrap().line() == 2,
            "{error}"
        );
    }
}

#[test]
fn a_replacing_page_is_a_page_of_its_own() {
    let files = [("new", "<title>@</title><subst-in-page @ Shut><return !>never")];
    for page in ["old<replace-page new>", "old<defun f>a<replace-page new></defun><upcase <f>>z"] {
        assert_eq!(render(&files, page).unwrap(), "<title>Shut</title>!");
    }
}

#[test]
fn only_the_output_has_a_start_for_subst_in_page() {
    assert_eq!(render(&[], "a<subst-in-page ^a b>a").unwrap(), "ba");
}

#[test]
fn a_file_that_the_page_rewrites_is_included_afresh() {
    let page = "<include n><set-var n=2><dir::write-file n n><include n>";
    assert_eq!(Site::new().file("n", "1").render_with("", page).unwrap(), "1true2");
}

#[test]
fn data_in_a_redirect_is_one_value_of_its_query() {
    let output = Site::new().render_with("a&b\r\nX: y", "<redirect /?<get-var v> target=\"a b\">");
    assert_eq!(output.unwrap(), "Location: /?a%26b%0D%0AX%3A%20y\nWindow-target: a b\n\n");
}

#[test]
fn the_page_chooses_its_exit_status() {
    for (page, status) in [("<set-var mhc::exit-code=3x>", 3), ("<mhc::exit 4>", 4)] {
        let mut session = ENGINE.session();
        session.render(&Page::new("page.mhtml", page)).unwrap();
        assert_eq!(session.exit_status(), status);
    }
}
