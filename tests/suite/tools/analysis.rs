//! The analysis of a whole site, as its files change.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mhtml_check::{Analysis, Checker, Finding};
use mhtml_eval::{MemoryHost, Page};
use proptest::prelude::*;

use crate::support::{ENGINE, seeded};

fn path(name: &str) -> PathBuf {
    Path::new("/site").join(name)
}

/// The site of these files, with every page checked.
fn analysed<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)> + Clone) -> Analysis {
    let host = files
        .clone()
        .into_iter()
        .fold(MemoryHost::default(), |host, (name, text)| host.file(path(name), text));
    let config = files.clone().into_iter().find(|it| it.0 == "_config.mhtml");
    let config = config.map(|(name, text)| Page::new(path(name).display().to_string(), text));
    let checker = config
        .into_iter()
        .fold(Checker::new(&ENGINE).with_host(Arc::new(host)), Checker::with_config);
    let pages = files.into_iter().map(|it| it.0).filter(|it| it.ends_with(".mhtml"));
    let mut analysis = Analysis::new(checker, &path(""), pages.map(path));
    checks(&mut analysis);
    analysis
}

/// Checks the stale pages, and counts them.
fn checks(analysis: &mut Analysis) -> usize {
    std::iter::from_fn(|| analysis.advance().then_some(())).count()
}

fn findings(analysis: &Analysis, name: &str) -> Vec<String> {
    analysis.findings(&path(name)).iter().map(|it: &Finding| it.error.to_string()).collect()
}

const SITE: [(&str, &str); 5] = [
    (
        "_layout.mhtml",
        "<defmacro layout &key title><h1><$ title></h1><get-var note><get-var ntoe>%body</defmacro>",
    ),
    (
        "a.mhtml",
        "<include _layout.mhtml><set-var note=1 title=2><layout title=A></layout><$ title>",
    ),
    ("b.mhtml", "<include _layout.mhtml><layout title=B><$ title></layout>"),
    ("c.mhtml", "<defun layout></defun><layout><load-data c.csv rows><$ rows[0].name>"),
    ("c.csv", "name\nTern\n"),
];

#[test]
fn a_shared_file_may_read_what_only_one_of_its_pages_sets() {
    let mut analysis = analysed(SITE);
    assert_eq!(
        findings(&analysis, "_layout.mhtml"),
        ["/site/_layout.mhtml:1:70: nothing sets `ntoe`"]
    );
    analysis.update(&path("b.mhtml"), Some(format!("{}<set-var ntoe=1>", SITE[2].1)));
    assert_eq!(checks(&mut analysis), 1);
    assert!(analysis.take_changed().contains(&path("_layout.mhtml")));
    assert_eq!(findings(&analysis, "_layout.mhtml"), [""; 0]);
}

#[test]
fn a_page_that_does_not_call_a_shared_function_has_no_say_in_it() {
    let files = [
        (
            "_lib.mhtml",
            "<defun row ship><$ ship.mats></defun><defun table ship><row <$ ship>></defun>",
        ),
        ("a.mhtml", "<include _lib.mhtml><table <$ {masts: 2}>>"),
        ("b.mhtml", "<include _lib.mhtml>"),
        ("c.mhtml", "<include _lib.mhtml><row <$ posted::ship>>"),
    ];
    assert_eq!(findings(&analysed(files[..3].to_vec()), "_lib.mhtml").len(), 1);
    assert_eq!(findings(&analysed(files), "_lib.mhtml"), [""; 0]);
}

#[test]
fn one_page_alone_shows_only_the_slips_of_a_shared_file() {
    let shared = "<get-var titel><get-var titles><get-var subtitle><when <get-var tile>></when>";
    let report = super::report(&ENGINE, "<set-var title=a><include lib>", [("lib", shared)]);
    assert_eq!(
        Vec::from_iter(report.findings().iter().map(|it| it.message())),
        ["nothing sets `titel`"]
    );
}

#[test]
fn in_a_site_a_variable_that_is_only_tested_must_be_set_too() {
    let page = ("a.mhtml", "<when <$ not banned>>Welcome</when>");
    assert_eq!(findings(&analysed([page, ("_config.mhtml", "")]), "a.mhtml").len(), 1);
    assert_eq!(
        findings(&analysed([page, ("_config.mhtml", "<defvar banned>")]), "a.mhtml"),
        [""; 0]
    );
}

#[test]
fn an_edit_checks_only_the_pages_that_it_may_affect() {
    let layout = SITE[0].1.replace("<get-var ntoe>", "");
    let layout = layout.replace("<get-var note>", "");
    let mut analysis = analysed([("_layout.mhtml", &*layout), SITE[1], SITE[2], SITE[3], SITE[4]]);
    let mut edit = |name, text: String| {
        analysis.update(&path(name), Some(text));
        checks(&mut analysis)
    };
    assert_eq!(edit("c.csv", "ship\nTern\n".into()), 1);
    // The layout is a page too, and one of its own pages speaks for it.
    assert_eq!(edit("_layout.mhtml", layout.replace("<h1>", "<h1 class=a>Dear ")), 2);
    assert_eq!(edit("_layout.mhtml", layout.replace("&key title", "&key heading")), 3);
    assert_eq!(findings(&analysis, "c.mhtml").len(), 1);
    assert_eq!(findings(&analysis, "a.mhtml").len(), 1);
}

#[test]
fn references_cross_includes_and_keep_namesakes_apart() {
    let mut analysis = analysed(SITE);
    let mut references = |file: usize, before: &str| {
        let (name, text) = SITE[file];
        let found = analysis.references(&path(name), text.find(before).unwrap() + before.len());
        Vec::from_iter(
            found
                .iter()
                .map(|it| it.location.to_string().replace("/site/", "").replace(".mhtml:1", "")),
        )
        .join(" ")
    };
    assert_eq!(references(2, "><lay"), "_layout:11 a:49 a:66 b:25 b:51");
    assert_eq!(references(0, "&key "), "_layout:23 _layout:36 a:56 b:32 b:43");
    assert_eq!(references(1, "note=1 "), "a:40 a:76");
    assert_eq!(references(1, "<set-var "), "_layout:56 a:33");
}

const NAMES: [&str; 5] = ["_config.mhtml", "_lib.mhtml", "a.mhtml", "b.mhtml", "c.mhtml"];

fn text() -> impl Strategy<Value = String> {
    let pieces = prop::sample::select(
        &[
            "<include _lib.mhtml>",
            "<include _lib.mhtml>",
            "<include b.mhtml>",
            "<include c.mhtml>",
            "<set-var one=1>",
            "<$ one>",
            "<$ two>",
            "<defun f a><$ a></defun>",
            "<defmacro p><$ two>%body</defmacro>",
            "<f>",
            "<p>",
            "</p>",
            "<my-tag>",
            "</my-tag>",
            "prose ",
            "\n",
            ";;; mhtml-ignore\n",
            "<b>",
            "<when <$ one>>",
            "</when>",
            "\"",
        ][..],
    );
    prop::collection::vec(pieces, 0..5).prop_map(|it| it.concat())
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn after_any_edits_it_is_as_if_it_were_new(
        first in prop::collection::vec(text(), NAMES.len()),
        edits in prop::collection::vec((0..NAMES.len(), text(), 0..3_u8), 1..6),
    ) {
        let mut files = BTreeMap::from_iter(NAMES.into_iter().zip(first));
        let mut analysis = analysed(files.iter().map(|(name, text)| (*name, &**text)));
        let mut shown = BTreeMap::from_iter(NAMES.map(|name| (name, findings(&analysis, name))));
        for (file, text, manner) in edits {
            let own = files.get_mut(NAMES[file]).unwrap();
            *own = match manner {
                0 => text,
                1 => format!("{own}{text}"),
                _ => format!("<i>prose</i>{own}"),
            };
            analysis.update(&path(NAMES[file]), Some(own.clone()));
            checks(&mut analysis);
            let changed = analysis.take_changed();
            shown.extend(NAMES.into_iter().filter(|it| changed.contains(&path(it))).map(|name| (name, findings(&analysis, name))));
            let new = analysed(files.iter().map(|(name, text)| (*name, &**text)));
            prop_assert_eq!(&shown, &BTreeMap::from_iter(NAMES.map(|name| (name, findings(&new, name)))), "{:#?}", files);
        }
    }
}
