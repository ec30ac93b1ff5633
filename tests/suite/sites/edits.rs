//! After any edits, each address has the same bytes served, built afresh and rebuilt.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::fs;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{RngSeed, TestRunner};

use super::{Project, failures, get};

/// `e` is a file or a folder by turns, and `b.html` may come from three places.
const FILES: &[&str] = &[
    "a.mhtml",
    "b.mhtml",
    "b.html",
    "d/a.mhtml",
    "d/index.mhtml",
    "d/c.css",
    "e",
    "e/a.mhtml",
    "f.xml.mhtml",
    "g.page",
    "_one",
    "d/_two",
];
const FOLDERS: &[&str] = &["d", "e", "_f"];
const ROWS: &[&str] = &["x,1", "x,2", "y,R&D", "z/deep,1", "w,é", "b,1"];
const POSTS: &[&str] = &["_posts/p.md", "_posts/q.md"];
const CONFIGS: &[&str] = &[
    "",
    "<set-var title=Tides><defun rows><load-data /_rows.csv rows><array-size rows></defun>",
    "<set-var mhtml::metahtml-extensions[]=\".mhtml\\n.page\">",
    "<set-var mhtml::epilogue-document=/_end mhtml::per-page-function=before>\
     <defun before><set-var default::title=Stepped></defun>",
];
const TEXTS: &[&str] = &[
    "one",
    "<meta charset=latin1>é",
    "<get-var title><rows>",
    "<include /_one alt=none>",
    "<include /d/_two alt=none>",
    "<include c.css alt=none>",
    "<set-var part=/_one><include <get-var part> alt=none>",
    "<site::page-url>",
    "<file-exists e>",
    "<dir::names-in-dir .>",
    "<load-data /_rows.csv rows><array-size rows>",
    "<load-data /_rows.csv rows><foreach row rows>\
     <emit-page <get-var row.id>.html><get-var row.n title><thispage></emit-page></foreach>",
    "<include /_macros><posts>",
    "<emit-page /e/b.html>emitted</emit-page>",
    "<emit-file copy.csv /_rows.csv>",
    "<when unclosed>",
];
const MACROS: &str = "<defsubst posts><load-data /_posts all><foreach post all>\
    <emit-page <get-var post.slug>/><get-var post.html></emit-page></foreach></defsubst>";

#[derive(Debug, Clone)]
enum Edit {
    Write(&'static str, String),
    SaveByRename(&'static str, String),
    Rename(&'static str, &'static str),
    Delete(&'static str),
}

fn edit() -> impl Strategy<Value = Edit> {
    let text = || prop::sample::subsequence(TEXTS, 1..3).prop_map(|parts| parts.concat());
    let rows = prop::collection::vec(select(ROWS), 1..3);
    prop_oneof![
        4 => (select(FILES), text()).prop_map(|(name, text)| Edit::Write(name, text)),
        2 => (select(FILES), text()).prop_map(|(name, text)| Edit::SaveByRename(name, text)),
        2 => rows.prop_map(|rows| Edit::Write("_rows.csv", format!("id,n\n{}", rows.join("\n")))),
        1 => (select(POSTS), "[a-c*]{1,4}").prop_map(|(name, text)| Edit::Write(name, text)),
        1 => select(CONFIGS).prop_map(|text| Edit::Write("_config.mhtml", text.into())),
        2 => (select(FILES), select(FILES)).prop_map(|(from, to)| Edit::Rename(from, to)),
        1 => (select(FOLDERS), select(FOLDERS)).prop_map(|(from, to)| Edit::Rename(from, to)),
        3 => select([FILES, FOLDERS, &["_config.mhtml", POSTS[1]]].concat()).prop_map(Edit::Delete),
    ]
}

/// An edit that cannot be made, such as renaming what is not there, is skipped.
fn apply(project: &Project, edit: &Edit) -> std::io::Result<()> {
    match edit {
        Edit::Write(name, text) => project.write(name, text),
        Edit::SaveByRename(name, text) => {
            project.write("../draft", text)?;
            fs::rename(project.path("../draft"), project.place(name)?)
        }
        Edit::Rename(from, to) => fs::rename(project.path(from), project.place(to)?),
        Edit::Delete(name) if project.path(name).is_dir() => fs::remove_dir_all(project.path(name)),
        Edit::Delete(name) => fs::remove_file(project.path(name)),
    }
}

/// Gives how many addresses were compared with what is served.
fn compare(rounds: &[Vec<Edit>]) -> Result<usize, TestCaseError> {
    let project = Project::of(&[
        ("a.mhtml", TEXTS[11]),
        ("d/a.mhtml", TEXTS[3]),
        ("_one", TEXTS[4]),
        ("_macros", MACROS),
        ("_end", "the end"),
        ("_rows.csv", "id,n\nx,1"),
        (POSTS[0], "A *post*"),
    ]);
    let (server, mut known, mut compared) = (project.serve(false), BTreeSet::new(), 0);
    for (round, edits) in [vec![]].iter().chain(rounds).enumerate() {
        edits.iter().for_each(|edit| drop(apply(&project, edit)));
        let (report, mut rebuilt) = project.build("out");
        let (fresh_report, fresh) = project.build(&format!("fresh-{round}"));
        prop_assert_eq!(failures(&report), failures(&fresh_report));
        // A failing page keeps its old outputs, which a fresh build does not have.
        let has_failed = !report.failures.is_empty();
        rebuilt.retain(|name, _| !has_failed || fresh.contains_key(name));
        prop_assert_eq!(&rebuilt, &fresh);

        known.extend(fresh.keys().cloned());
        for path in &known {
            let (status, text) = get(&server, path);
            match fresh.get(path) {
                // An address that two pages want is an error when it is served too.
                _ if has_failed => continue,
                Some(built) => prop_assert_eq!((status, &text), (200, built), "{}", path),
                // A page also answers to its own name.
                None => {
                    prop_assert!(
                        matches!(status, 302 | 404) || path == "g.page",
                        "{path} has {text}"
                    )
                }
            }
            if let Some(folder) = path.strip_suffix("index.html") {
                prop_assert_eq!(get(&server, folder), (status, text));
            }
            compared += 1;
        }
    }
    Ok(compared)
}

#[test]
fn each_address_is_the_same_served_built_afresh_and_rebuilt() {
    let cases = std::env::var("PROPTEST_CASES").map_or(48, |it| it.parse().unwrap());
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    let (rounds, compared) =
        (prop::collection::vec(prop::collection::vec(edit(), 1..4), 1..10), Cell::new(0));
    TestRunner::new(config)
        .run(&rounds, |it| compare(&it).map(|count| compared.set(compared.get() + count)))
        .unwrap();
    // Before any edit there are three.
    assert!(compared.get() > 10 * cases as usize, "too many of the sites fail");
}
