//! After any edits, the incremental build equals a clean one.

use std::fs;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::support::{Project, failures};

/// `e` is a file or a folder by turns, and `b.html` may come from three places.
const FILES: &[&str] =
    &["a.mhtml", "b.mhtml", "b.html", "d/a.mhtml", "d/c.css", "e", "e/a.mhtml", "_one", "d/_two"];
const FOLDERS: &[&str] = &["d", "e", "_f"];
const DATA: &str = "_rows.csv";
const ROWS: &[&str] = &["x,1", "x,2", "y,1", "z/deep,1", "b,1"];
const TEXTS: &[&str] = &[
    "one",
    "two",
    "<include /_one>",
    "<include /d/_two alt=none>",
    "<include c.css>",
    "<require /_one>",
    "<thispage>",
    "<file-exists e>",
    "<dir::names-in-dir d>",
    "<load-data /_rows.csv rows><array-size rows>",
    "<load-data /_rows.csv rows><foreach row rows>\
     <emit-page <get-var row.id>.html><get-var row.n></emit-page></foreach>",
    "<emit-page /e/b.html>emitted</emit-page>",
    "<when unclosed>",
];
const FOREIGN: &str = "notes/theirs.txt";

#[derive(Debug, Clone)]
enum Edit {
    Write(&'static str, String),
    SaveByRename(&'static str, String),
    Rename(&'static str, &'static str),
    Delete(&'static str),
}

fn edit() -> impl Strategy<Value = Edit> {
    let text = || prop::collection::vec(select(TEXTS), 1..3).prop_map(|parts| parts.concat());
    let rows = prop::collection::vec(select(ROWS), 0..3);
    prop_oneof![
        4 => (select(FILES), text()).prop_map(|(name, text)| Edit::Write(name, text)),
        2 => (select(FILES), text()).prop_map(|(name, text)| Edit::SaveByRename(name, text)),
        2 => rows.prop_map(|rows| Edit::Write(DATA, format!("id,n\n{}", rows.join("\n")))),
        2 => (select(FILES), select(FILES)).prop_map(|(from, to)| Edit::Rename(from, to)),
        1 => (select(FOLDERS), select(FOLDERS)).prop_map(|(from, to)| Edit::Rename(from, to)),
        2 => select([FILES, FOLDERS].concat()).prop_map(Edit::Delete),
    ]
}

/// An edit that cannot be made, such as renaming what is not there, is skipped.
fn apply(project: &Project, edit: &Edit) -> std::io::Result<()> {
    let place = |name| {
        let path = project.path(name);
        fs::create_dir_all(path.parent().unwrap()).map(|()| path)
    };
    match edit {
        Edit::Write(name, text) => fs::write(place(name)?, text),
        Edit::SaveByRename(name, text) => {
            project.write("../draft", text);
            fs::rename(project.path("../draft"), place(name)?)
        }
        Edit::Rename(from, to) => fs::rename(project.path(from), place(to)?),
        Edit::Delete(name) if project.path(name).is_dir() => fs::remove_dir_all(project.path(name)),
        Edit::Delete(name) => fs::remove_file(project.path(name)),
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: std::env::var("PROPTEST_CASES").map_or(40, |it| it.parse().unwrap()),
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_incremental_build_equals_a_clean_one(
        rounds in prop::collection::vec(prop::collection::vec(edit(), 1..4), 1..10),
    ) {
        let project = Project::of(&[
            ("a.mhtml", TEXTS[10]),
            ("d/a.mhtml", TEXTS[2]),
            ("_one", TEXTS[3]),
            (DATA, "id,n\nx,1"),
            (&format!("../out/{FOREIGN}"), "theirs"),
        ]);
        project.build();
        for (round, edits) in rounds.iter().enumerate() {
            edits.iter().for_each(|edit| drop(apply(&project, edit)));
            let clean = format!("../clean-{round}");
            project.write(&format!("{clean}/{FOREIGN}"), "theirs");
            let failed = failures(&project.build());
            prop_assert_eq!(failed.len(), project.build_into(&clean).failures().len(), "{:?}", failed);

            // A failing page keeps its old outputs, which a clean build does not have.
            let (mut incremental, clean) = (project.tree("../out"), project.tree(&clean));
            incremental.retain(|name, _| failed.is_empty() || clean.contains_key(name));
            prop_assert_eq!(incremental, clean);
        }
    }
}
