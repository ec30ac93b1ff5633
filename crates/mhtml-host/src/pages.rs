//! Finds the pages in a folder.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// The `.mhtml` files below `root`, sorted. Hidden files, and links to folders, are passed over.
///
/// # Errors
/// If a folder cannot be listed.
pub fn pages_below(root: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut pages, mut folders) = (Vec::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let path = entry.path();
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            } else if entry.file_type()?.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mhtml")) {
                pages.push(path);
            }
        }
    }
    pages.sort();
    Ok(pages)
}
