//! Listing a folder.

use std::path::Path;

use mhtml_eval::{
    ArgumentRole, Array, Block, Call, Metadata, Package, Ref, Result, Tag, Text, Value,
};

use super::path_text::page_path;
use super::properties::{describe, sort, visible};
use crate::shared::{disk, paths, pattern};

const GALLERY: &[(&str, &str)] =
    &[("gallery/Pier.jpg", ""), ("gallery/cove.jpg", ""), ("gallery/small/cove.jpg", "")];

pub(super) const DIRECTORY_CONTENTS: Tag =
    Tag::simple("directory-contents", "PATH [PACKAGE] matching=PATTERN", directory_contents)
        .role(pattern::ROLE)
        .argument_roles(&[("PACKAGE", ArgumentRole::Package)])
        .doc(
            "Gives the properties of each entry of a folder, `.` and `..` included: one alist a \
             line, by name. `matching=` is a pattern that names must match. With PACKAGE, each alist \
             is instead appended to the variable there that has the entry's name.",
        )
        .example_files(GALLERY)
        .examples(&[(
            "<set-var found[]=<directory-contents gallery matching=jpg$>>\
             <foreach entry found>[<alist-get-var entry name>]</foreach>",
            "[cove.jpg][Pier.jpg]",
        )]);

fn directory_contents(call: &mut Call<'_>) -> Result<Value> {
    let folder = paths::argument(call, 0)?;
    let package = call.arg(1).map(|name| call.text(name)).transpose()?;
    let package = package.map(|name| Package::parse(&name.trimmed()));
    let mut alists = Array::new();
    for FolderEntry { name, path, metadata } in entries(call, &folder, call.arg("matching"), true)?
    {
        let alist = describe(call, &path, &metadata)?.into();
        match &package {
            Some(package) => {
                call.array_mut(&Ref::new(package, &name)).allow_scalar().push(alist)?
            }
            None => alists.push(alist)?,
        }
    }
    Ok(Value::lines(alists))
}

pub(super) const NAMES_IN_DIR: Tag =
    Tag::simple("dir::names-in-dir", "[DIR] [TYPE] [PATTERN]", names_in_dir)
        .role(pattern::ROLE)
        .doc(
            "Gives the full path of each entry of DIR whose name matches PATTERN, one a line, by \
             name. TYPE is `FILE`, the default, or `DIRECTORY`.",
        )
        .example_files(GALLERY)
        .examples(&[(
            "<set-var mhtml::include-prefix=.><dir::names-in-dir gallery>",
            "./gallery/cove.jpg\n./gallery/Pier.jpg",
        )]);

fn names_in_dir(call: &mut Call<'_>) -> Result<Value> {
    let (folder, wanted) = (page_path(call, 0)?, call.text(1)?);
    names(call, &folder, if wanted.is_blank() { "FILE" } else { &wanted }, call.arg(2))
}

pub(super) const FILENAMES_IN_DIR: Tag =
    Tag::simple("dir::filenames-in-dir", "[DIR] [PATTERN]", |call| names_of_type(call, "FILE"))
        .role(pattern::ROLE)
        .doc("As `dir::names-in-dir`, for the files.")
        .example_files(GALLERY)
        .examples(&[("<dir::basename <dir::filenames-in-dir gallery ^P>>", "Pier.jpg")]);

pub(super) const DIRNAMES_IN_DIR: Tag =
    Tag::simple("dir::dirnames-in-dir", "[DIR] [PATTERN]", |call| names_of_type(call, "DIRECTORY"))
        .role(pattern::ROLE)
        .doc("As `dir::names-in-dir`, for the folders.")
        .example_files(GALLERY)
        .examples(&[("<dir::basename <dir::dirnames-in-dir gallery>>", "small")]);

fn names_of_type(call: &mut Call<'_>, wanted: &str) -> Result<Value> {
    let folder = page_path(call, 0)?;
    names(call, &folder, wanted, call.arg(1))
}

fn names<'a>(
    call: &mut Call<'a>,
    folder: &Text,
    wanted: &str,
    matching: Option<&'a Block>,
) -> Result<Value> {
    let is_wanted = |entry: &FolderEntry| sort(&entry.metadata).eq_ignore_ascii_case(wanted);
    let mut paths = Array::new();
    let entries = entries(call, folder, matching, false)?;
    paths.extend(entries.into_iter().filter(is_wanted).map(|entry| entry.path.into()))?;
    Ok(Value::lines(paths))
}

struct FolderEntry {
    name: Text,
    path: Text,
    metadata: Metadata,
}

/// The entries whose names match, by name. Only a listing that is `full` has `.` and `..`, and any
/// property besides the type.
fn entries<'a>(
    call: &mut Call<'a>,
    folder: &Text,
    matching: Option<&'a Block>,
    full: bool,
) -> Result<Vec<FolderEntry>> {
    let source = call.text(matching)?;
    let pattern = matching.filter(|_| !source.is_blank());
    let pattern =
        pattern.map(|block| pattern::compiled(call, block, &source, false)).transpose()?;
    let fits =
        |name: &Text| pattern.as_ref().map_or(Ok(true), |it| it.is_match(name, call.watch()));
    let prefix = if folder.ends_with('/') { folder.clone() } else { folder.concat(&"/".into())? };
    let folder = Path::new(folder.as_str());
    let Some(listed) = disk::found(folder, call.host().files().entries(folder, full))? else {
        return Ok(Vec::new());
    };
    call.reserve(listed.len() * size_of::<FolderEntry>())?;
    let mut entries = Vec::new();
    for (name, metadata) in listed.iter() {
        call.watch().pace(size_of::<FolderEntry>())?;
        let name = Text::data(name);
        if fits(&name)? {
            entries.push(FolderEntry {
                path: prefix.concat(&name)?,
                name,
                metadata: metadata.clone(),
            });
        }
    }
    // These two are source, since nobody chose them.
    for name in [".", ".."].map(Text::from).into_iter().filter(|_| full) {
        let path = prefix.concat(&name)?;
        if fits(&name)?
            && let Some(metadata) = visible(call, Path::new(&*path))?
        {
            let place = entries.partition_point(|entry| entry.name < name);
            entries.insert(place, FolderEntry { name, path, metadata });
        }
    }
    Ok(entries)
}
