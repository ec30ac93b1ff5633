//! The folders of `mhtml-eval` show its design.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

const SOURCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../crates/mhtml-eval/src");

/// The files below `folder`, each with its lines of code.
fn files(folder: &Path) -> Vec<(PathBuf, Vec<String>)> {
    let code = |path: &Path| {
        let text = fs::read_to_string(path).unwrap();
        text.lines().filter(|line| !line.trim_start().starts_with("//")).map(String::from).collect()
    };
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|it| if it.is_dir() { files(&it) } else { vec![(it.clone(), code(&it))] })
        .collect()
}

fn first_word(text: &str) -> &str {
    text.split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap()
}

#[test]
fn a_folder_uses_only_those_declared_before_it() {
    let root = fs::read_to_string(Path::new(SOURCE).join("lib.rs")).unwrap();
    let order =
        Vec::from_iter(root.lines().filter_map(|it| it.strip_prefix("mod ")).map(first_word));
    assert!(order.contains(&"run"));
    for (position, folder) in order.iter().enumerate() {
        for (path, lines) in files(&Path::new(SOURCE).join(folder)) {
            for used in lines.iter().flat_map(|line| line.split("crate::").skip(1)).map(first_word)
            {
                assert!(order[..=position].contains(&used), "{} uses `{used}`", path.display());
            }
        }
    }
}

#[test]
fn no_two_types_have_one_name() {
    let mut homes = HashMap::new();
    for (path, lines) in files(SOURCE.as_ref()) {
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
