//! Loading a library once.

use std::time::SystemTime;

use mhtml_eval::{Array, Call, Function, Package, Ref, Result, Role, Setting, Tag, Text, Value};

use super::include::{evaluate, not_found};
use crate::shared::disk;
use crate::shared::paths::{self, RELATIVE_PREFIX, WebFile};

const INITIALISER: &str = ".libinit";

/// It is set for a page of a site, whether that is served or built.
const DOCUMENT_ROOT: Setting = Setting::new("document-root");

/// Where a site keeps its libraries, and from how far below they are found.
const LIBRARY_FOLDERS: [&str; 3] = ["tagsets", "macros", "includes"];
const CLIMBS: [&str; 3] = ["", "../", "../../"];

pub(super) const REQUIRE: Tag = Tag::simple("require", "STEM", require)
    .role(Role::Requires)
    .doc(
        "Includes a file, unless it has been required already. A missing one is an error. STEM is looked for in each folder \
         of the array `mhtml::require-directories`, or else beside the main page: as it is, and \
         then as the newer of `STEM.mhtml` and `STEM.src`. In a site that is served or built, it is \
         next looked for in the folders `tagsets`, `macros` and `includes`: beside the page, and \
         then one and two folders above.\n\n\
         The array `mhtml::require-loaded` lists \
         what is loaded. If the file defines `.libinit`, that is called once and removed.",
    )
    .example_files(&[("lib/badge.mhtml", "(loaded)<defun badge s>[<get-var s>]</defun>")])
    .examples(&[("<require lib/badge><require lib/badge><badge new>", "(loaded)[new]")]);

fn require(call: &mut Call<'_>) -> Result<Value> {
    let stem = paths::argument(call, 0)?.trimmed();
    if stem.is_empty() {
        return Ok(Value::EMPTY);
    }
    let Some(file) = search(call, &stem)? else { return missing(call, &stem) };
    let loaded = Ref::from("mhtml::require-loaded");
    if call.position(&loaded, file.text(), false)?.is_some() {
        return Ok(Value::EMPTY);
    }
    call.array_mut(&loaded).push(file.text().clone().into())?;
    if evaluate(call, &file)?.is_some() { initialise(call) } else { missing(call, &stem) }
}

fn missing(call: &mut Call<'_>, stem: &Text) -> Result<Value> {
    // The tags of this library of 6.11 are built in.
    if matches!(stem.as_str(), "session" | "session.mhtml")
        && call.callable("session::initialize").is_some()
    {
        return Ok(Value::EMPTY);
    }
    let first_tried = WebFile::from_folder(call, &start(call)?, stem)?;
    Err(not_found(stem, "require").with_hint(format!("there is no {}", first_tried.text())))
}

fn initialise(call: &mut Call<'_>) -> Result<Value> {
    let result = call.invoke(&Function::new(INITIALISER.into())?, &[], &[]);
    call.remove(&Ref::new(&Package::user_tags(), &INITIALISER.into()));
    result
}

/// The folder from which a library is looked for.
fn start(call: &Call<'_>) -> Result<Text> {
    call.template_folder().map_or_else(|| paths::setting(call, RELATIVE_PREFIX), Ok)
}

fn search(call: &mut Call<'_>, stem: &Text) -> Result<Option<WebFile>> {
    let mut folders = call.array(&"mhtml::require-directories".into())?;
    if folders.is_empty() || stem.starts_with('/') {
        folders = Array::from_iter([".".into()]);
    }
    if call.setting(DOCUMENT_ROOT).is_some() && !stem.starts_with('/') {
        let usual = CLIMBS.iter().flat_map(|up| LIBRARY_FOLDERS.map(|it| [up, it].concat()));
        folders.extend(usual.map(|folder| Text::source(&folder).into()))?;
    }
    let start = start(call)?;
    for folder in folders.iter() {
        call.tick()?;
        let folder = folder.text()?;
        paths::check(&folder)?;
        let above =
            if folder.starts_with('/') { Text::new() } else { start.concat(&"/".into())? };
        if let Some(file) = search_in(call, &above.concat(&folder)?, stem)? {
            return Ok(Some(file));
        }
    }
    Ok(None)
}

fn search_in(call: &Call<'_>, folder: &Text, stem: &Text) -> Result<Option<WebFile>> {
    let with = |extension: &'static str| -> Result<Option<(WebFile, SystemTime)>> {
        let file = WebFile::from_folder(call, folder, &stem.concat(&extension.into())?)?;
        let found = disk::metadata(call, file.path())?;
        Ok(found.filter(|found| !found.is_folder).map(|found| (file, found.modified)))
    };
    let mut best = with("")?;
    if best.is_none() && !stem.rsplit('/').next().is_some_and(|name| name.contains('.')) {
        // Of two that are equally new, this takes the last.
        best = [with(".src")?, with(".mhtml")?].into_iter().flatten().max_by_key(|it| it.1);
    }
    Ok(best.map(|(file, _)| file))
}
