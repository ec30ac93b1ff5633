//! The pages that one page emits are made on several cores, and come out as on one.

use std::collections::{BTreeMap, HashSet};
use std::sync::Mutex;
use std::thread::{self, ThreadId};
use std::time::Duration;

use mhtml_eval::{Section, Tag, Value};

use super::{Project, failures};

const PAGES: usize = 40;

/// The threads that have made a body, by the root of its site.
static THREADS: Mutex<Vec<(String, ThreadId)>> = Mutex::new(Vec::new());

/// Takes so long that an idle core has time to help.
const SLOW: Tag = Tag::simple("slow", "", |call| {
    let root = call.get(&"mhtml::document-root".into()).text()?.to_string();
    THREADS.lock().unwrap().push((root, thread::current().id()));
    thread::sleep(Duration::from_millis(5));
    Ok(Value::EMPTY)
});

/// Builds, on four threads, a loop over `n` that has `body` in its `emit-page`, and `after` behind that.
fn build(body: &str, after: &str) -> (Vec<String>, BTreeMap<String, String>, usize) {
    let page = format!(
        "<set-var n=0><while <lt n {PAGES}>><increment n>\
         <emit-page <get-var n>.txt><slow>{body}</emit-page>{after}</while><get-var last>"
    );
    let mut project = Project::of(&[("a.mhtml", &page), ("_saved/log", "")]);
    project.1 = mhtml_stdlib::builder().section(Section::new("slow", &[SLOW]));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
    let (report, mut files) = pool.install(|| project.build("out"));
    files.insert("log".into(), std::fs::read_to_string(project.path("_saved/log")).unwrap());
    let (root, threads) = (project.website().root().display().to_string(), THREADS.lock().unwrap());
    let threads = HashSet::<_>::from_iter(threads.iter().filter(|it| it.0 == root).map(|it| it.1));
    (failures(&report), files, threads.len())
}

#[track_caller]
fn assert_pages(files: &BTreeMap<String, String>, expected: impl Fn(usize) -> String) {
    (1..=PAGES).for_each(|n| assert_eq!(files[&format!("{n}.txt")], expected(n), "page {n}"));
}

#[test]
fn bodies_that_do_not_depend_on_each_other_are_shared_out() {
    let body =
        "<set-var twice=<mul n 2>><get-var twice><emit-page in/<get-var n>.txt>in</emit-page>";
    let (_, files, threads) = build(body, "<get-var n>");
    assert_pages(&files, |n| (2 * n).to_string());
    assert_eq!(
        (files.len(), &files["a.html"]),
        (2 * PAGES + 2, &String::from_iter((1..=PAGES).map(|n| n.to_string())))
    );
    assert!(threads > 1);
}

#[test]
fn a_body_sees_what_those_before_it_have_set() {
    assert_pages(&build("<increment sum by=<get-var n>><get-var sum>", "").1, |n| {
        (n * (n + 1) / 2).to_string()
    });
    assert_pages(&build("<get-var before><set-var before=<get-var n>>", "").1, |n| {
        if n > 1 { (n - 1).to_string() } else { String::new() }
    });
    let defines = "<when <eq n 3>><defun mark>late</defun></when><when <eq n 1>><defun mark>soon</defun></when><mark>";
    assert_pages(&build(defines, "").1, |n| if n < 3 { "soon" } else { "late" }.into());
}

#[test]
fn the_page_itself_sees_what_its_bodies_have_set() {
    assert_eq!(build("<set-var last=<get-var n>>", "").1["a.html"], PAGES.to_string());
    assert_eq!(
        build("<set-var mark=x>", "<get-var mark><unset-var mark>").1["a.html"],
        "x".repeat(PAGES)
    );
}

#[test]
fn what_a_page_writes_is_written_once() {
    let log = "<with-open-stream s _saved/log mode=append><stream-put s x></with-open-stream>";
    assert_eq!(build(log, "").1["log"], "x".repeat(PAGES));
    assert_eq!(build("", log).1["log"], "x".repeat(PAGES));
}

#[test]
fn the_first_body_that_fails_is_the_one_that_is_reported() {
    let (failures, ..) = build("<when <gt n 29>><load-data _<get-var n>.csv rows></when>", "");
    assert!(matches!(&failures[..], [it] if it.contains("_30.csv")), "{failures:?}");
}
