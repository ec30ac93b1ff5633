//! A folder of templates.

use std::fs;
use std::os::unix::fs::symlink;
use std::sync::mpsc;

use mhtml_check::Checker;
use mhtml_eval::{Engine, ErrorKind, Escape, MemoryHost, Page};
use serde_json::json;

use crate::outside::Site;

fn engine(site: &Site) -> Engine {
    mhtml_stdlib::builder().templates(site.path("")).build()
}

#[test]
fn an_include_is_relative_to_its_file() {
    let site = Site::new()
        .file("admin/users.mhtml", "<include parts/row.mhtml>|<include /cell.mhtml>|<require tags>")
        .file("admin/parts/row.mhtml", "<include cell.mhtml>,<include ../../cell.mhtml>")
        .file("admin/parts/cell.mhtml", "<get-var name>")
        .file("admin/tags.mhtml", "tags")
        .file("cell.mhtml", "top");
    for name in ["admin/users.mhtml", "/admin//./users.mhtml"] {
        let html = engine(&site).render_file(name, &json!({ "name": "<A&B>" }));
        assert_eq!(html.unwrap(), "&lt;A&amp;B&gt;,top|top|tags");
    }
}

#[test]
fn so_is_one_in_a_layout_or_in_the_body_that_it_wraps() {
    let layout = "<require tags><defmacro layout><include nav.mhtml>(%body)<rule></defmacro>";
    let site = Site::new()
        .file("shop/list.mhtml", "<require /frame/layout><layout><include nav.mhtml></layout>")
        .file("shop/nav.mhtml", "shop")
        .file("frame/layout.mhtml", layout)
        .file("frame/tags.mhtml", "<defun rule>-</defun>")
        .file("frame/nav.mhtml", "frame");
    assert_eq!(engine(&site).render_file("shop/list.mhtml", &()).unwrap(), "frame(shop)-");
    assert!(Checker::check_templates(&engine(&site)).findings().is_empty());
    fs::remove_file(site.path("frame/nav.mhtml")).unwrap();
    assert_eq!(Checker::check_templates(&engine(&site)).findings().len(), 1);
}

#[test]
fn a_render_sees_each_change_at_once() {
    let site = Site::new().file("a.mhtml", "1<include b.mhtml><c>").file("b.mhtml", "2");
    let site = site.file("c.mhtml", "<defun c>3</defun>");
    let prelude = Page::new("prelude", "<require c>");
    let engine = mhtml_stdlib::builder().templates(site.path("")).prelude(prelude).build();
    for _ in 0..3 {
        assert_eq!(engine.render_file("a.mhtml", &()).unwrap(), "123");
    }
    for (file, text, expected) in [
        ("b.mhtml", "5", "153"),
        ("a.mhtml", "4<include b.mhtml><c>", "453"),
        ("c.mhtml", "<defun c>6</defun>", "456"),
    ] {
        fs::write(site.path(file), text).unwrap();
        assert_eq!(engine.render_file("a.mhtml", &()).unwrap(), expected);
    }
    fs::remove_file(site.path("a.mhtml")).unwrap();
    assert_eq!(engine.render_file("a.mhtml", &()).unwrap_err().kind(), ErrorKind::TemplateNotFound);
}

#[test]
fn a_missing_template_is_an_error_of_its_own_kind() {
    let site = Site::new().file("list.mhtml", "").file("sub/a.mhtml", "").file("../key.txt", "key");
    for name in ["gone.mhtml", "", "sub", "list.mhtml/a", "../key.txt", "sub/../list.mhtml", "a\0b"]
    {
        let error = engine(&site).render_file(name, &()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TemplateNotFound, "{name}: {error}");
        assert!(error.location().is_none());
    }
    let hint =
        |engine: Engine, name| engine.render_file(name, &()).unwrap_err().hint().map(str::to_owned);
    assert_eq!(hint(engine(&site), "lsit.mhtml").unwrap(), "did you mean `list.mhtml`?");
    assert_eq!(hint(engine(&site), "list").unwrap(), "did you mean `list.mhtml`?");
    assert_eq!(hint(engine(&site), "sub/b.mhtml").unwrap(), "did you mean `sub/a.mhtml`?");
    assert_eq!(hint(engine(&site), "sub"), None);
    assert_eq!(hint(mhtml_stdlib::builder().build(), "a").unwrap(), "give the builder `templates`");

    let lost = mhtml_stdlib::builder().templates(site.path("lost"));
    assert!(hint(lost.clone().build(), "list.mhtml").unwrap().starts_with("there is no folder /"));
    assert_eq!(lost.try_build().unwrap_err().kind(), ErrorKind::TemplateNotFound);
}

#[test]
fn a_missing_include_is_one_too_unless_it_has_a_stand_in() {
    let site =
        Site::new().file("a.mhtml", "\n<include gone.mhtml>").file("b.mhtml", "<require gone>");
    for (name, line) in [("a.mhtml", 2), ("b.mhtml", 1)] {
        let error = engine(&site).render_file(name, &()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::TemplateNotFound);
        assert!(error.hint().unwrap().contains("/site/gone"), "{error:?}");
        let place = error.location().unwrap();
        assert_eq!((place.file(), place.line()), (site.path(name).to_str().unwrap(), line));
    }
    assert_eq!(engine(&site).render_str("<include gone.mhtml alt=none>").unwrap(), "none");
}

#[test]
fn pages_read_below_the_folder_and_do_nothing_else() {
    let site = Site::new().file("../key.txt", "key").file("own.txt", "own");
    symlink("../key.txt", site.path("out.txt")).unwrap();
    symlink("..", site.path("up")).unwrap();
    symlink("own.txt", site.path("in.txt")).unwrap();
    let (engine, key) = (engine(&site), site.path("../key.txt"));
    assert_eq!(engine.render_file("in.txt", &()).unwrap(), "own");
    assert_eq!(engine.render_file("out.txt", &()).unwrap_err().kind(), ErrorKind::Refused);
    for page in [
        "<include up/key.txt>",
        &format!("<eval-file {}>", key.display()),
        &format!("<dir::read-file {}>", key.canonicalize().unwrap().display()),
        &format!("<dir::write-file {} v>", site.path("own.txt").display()),
        "<cgi-exec true>",
    ] {
        let error = engine.render_str(&format!("<set-var v=x>{page}")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Refused, "{page}: {error}");
    }
}

#[test]
fn the_folder_may_be_one_of_another_host() {
    let files = MemoryHost::default().file("views/a.mhtml", "<include b>").file("views/b", "b");
    let engine = mhtml_stdlib::builder().host(files).templates("views").try_build().unwrap();
    assert_eq!(engine.render_file("a.mhtml", &()).unwrap(), "b");
}

#[test]
fn a_template_is_read_as_people_save_it_or_is_an_error() {
    let site = Site::new().file("bom", "\u{FEFF}a\r\nb").file("latin", b"caf\xE9");
    assert_eq!(engine(&site).render_file("bom", &()).unwrap(), "a\nb");
    let error = engine(&site).render_file("latin", &()).unwrap_err();
    assert!(error.message().ends_with("latin: line 1 is not valid UTF-8"), "{error}");
}

#[test]
fn a_hook_hears_the_warnings_even_of_a_render_that_fails() {
    let site = Site::new().file("a.mhtml", "<get-var gone><include gone>");
    let (sender, heard) = mpsc::channel();
    let engine = mhtml_stdlib::builder().templates(site.path("")).warn_unset(true);
    let engine = engine.on_warning(move |it| sender.send(it.message().to_owned()).unwrap()).build();
    assert!(engine.render_file("a.mhtml", &()).is_err());
    assert_eq!(engine.render_str("<get-var lost>").unwrap(), "");
    let expected = ["the variable `gone` is not set", "the variable `lost` is not set"];
    assert_eq!(Vec::from_iter(heard.try_iter()), expected);
}

#[test]
fn an_unclosed_tag_is_an_error_inside_a_layout_too() {
    let site = Site::new().file("layout.mhtml", "<defmacro layout><main>%body</main></defmacro>");
    for body in ["<when <get-var admin>>secret", "<foreach x xs>a</foraech>", "<get-var \"x>"] {
        let page = format!("<require layout><layout>a\n{body}</layout>");
        let error = engine(&site).render_str(&page).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Syntax, "{body}");
        assert_eq!(error.location().unwrap().to_string(), "<string>:2:1");
    }
    let shown = "<set-var code=<verbatim><when></verbatim>><get-var-once code>";
    assert_eq!(engine(&site).render_str(shown).unwrap(), "<when>");
}

#[test]
fn one_render_can_be_of_plain_text() {
    let site = Site::new().file("mail.txt", "Dear <get-var name>,");
    let mut session = engine(&site).session().with_escape(Escape::None);
    session.set_data("name", "<R&D>").unwrap();
    assert_eq!(session.render_file("mail.txt").unwrap(), "Dear <R&D>,");
}

#[test]
fn all_the_templates_can_be_checked() {
    let site = Site::new()
        .file("parts/card.mhtml", "<defmacro card>%body</defmacro>")
        .file("issues/list.mhtml", "<require /parts/card><when 1><card></when>")
        .file("notes.txt", "<when");
    let findings = |engine: &Engine| {
        Vec::from_iter(Checker::check_templates(engine).findings().iter().map(ToString::to_string))
    };
    let place = site.path("issues/list.mhtml:1:31");
    assert_eq!(
        findings(&engine(&site)),
        [format!("{}: unclosed container <card>", place.display())]
    );
    assert_eq!(findings(&mhtml_stdlib::builder().build()), ["the engine has no templates"]);
}
