//! The folders and the names of the crates show their design.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

const CRATES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../crates");
const OF_A_SITE: [&str; 3] = ["mhtml-site", "mhtml-build", "mhtml-serve"];

fn source_of(name: &str) -> PathBuf {
    Path::new(CRATES).join(name).join("src")
}

/// The files below `folder`, each with its lines of code.
fn files(folder: &Path) -> Vec<(PathBuf, Vec<String>)> {
    let code = |path: &Path| {
        let text = fs::read_to_string(path).unwrap();
        let lines = text.lines().take_while(|line| *line != "#[cfg(test)]");
        lines.filter(|line| !line.trim_start().starts_with("//")).map(String::from).collect()
    };
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|it| it.is_dir() || it.extension().is_some_and(|it| it == "rs"));
    paths
        .flat_map(|it| if it.is_dir() { files(&it) } else { vec![(it.clone(), code(&it))] })
        .collect()
}

fn first_word(text: &str) -> &str {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap()
}

/// The first names of the paths in `lines` that start with `prefix`, as in `a::b` or `{a, b}`.
fn used<'a>(lines: &'a [String], prefix: &'a str) -> impl Iterator<Item = &'a str> {
    let paths = lines.iter().flat_map(move |line| line.split(prefix).skip(1));
    paths.flat_map(|path| match path.strip_prefix('{') {
        Some(list) => list.split(", ").map(first_word).collect(),
        None => vec![first_word(path)],
    })
}

#[test]
fn a_module_uses_only_those_declared_before_it() {
    for source in OF_A_SITE.into_iter().chain(["mhtml-eval"]).map(source_of) {
        let root = fs::read_to_string(source.join("lib.rs")).unwrap();
        let modules =
            root.lines().filter_map(|it| it.trim_start_matches("pub ").strip_prefix("mod "));
        let order = Vec::from_iter(modules.map(first_word));
        for (path, lines) in files(&source).into_iter().filter(|it| !it.0.ends_with("lib.rs")) {
            let module = first_word(path.strip_prefix(&source).unwrap().to_str().unwrap());
            let position = order.iter().position(|it| *it == module).unwrap();
            for used in used(&lines, "crate::") {
                assert!(order[..=position].contains(&used), "{} uses `{used}`", path.display());
            }
        }
    }
}

#[test]
fn no_file_of_a_site_is_in_a_cycle() {
    let mut left = Vec::from_iter(OF_A_SITE.into_iter().flat_map(|it| files(&source_of(it))));
    // Each round takes away the files whose neighbours have all been taken.
    while !left.is_empty() {
        let paths = Vec::from_iter(left.iter().map(|it| it.0.clone()));
        left.retain(|(path, lines)| {
            let mut used = used(lines, "super::").map(|it| path.with_file_name(format!("{it}.rs")));
            used.any(|it| paths.contains(&it) || !it.exists())
        });
        assert!(left.len() < paths.len(), "these use each other, or their folder: {paths:?}");
    }
}

#[test]
fn no_two_types_have_one_name() {
    let mut homes = HashMap::new();
    let crates = fs::read_dir(CRATES).unwrap().map(|it| it.unwrap().path().join("src"));
    // That file takes the place of another in a build without charsets.
    for (path, lines) in
        crates.flat_map(|it| files(&it)).filter(|it| !it.0.ends_with("utf8_only.rs"))
    {
        for line in lines.iter().filter(|line| !line.starts_with(' ')) {
            let Some((_, rest)) =
                ["struct ", "enum ", "trait "].iter().find_map(|it| line.split_once(it))
            else {
                continue;
            };
            let other = homes.insert(first_word(rest).to_owned(), path.clone());
            assert_eq!(other, None, "`{line}` is in {} too", path.display());
        }
    }
    assert!(homes.contains_key("Session"));
}
