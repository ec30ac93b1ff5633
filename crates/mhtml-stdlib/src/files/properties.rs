//! Asking about one file.

use std::collections::HashMap;
use std::path::Path;
use std::time::SystemTime;

use jiff::Timestamp;
use mhtml_eval::{Array, Call, HostError, Metadata, Result, Role, Tag, Text, Value};

use super::path_text::{basename, page_path};
use crate::shared::alist;
use crate::shared::zone::Zone;
use crate::shared::{disk, paths};

pub(super) const FILE_EXISTS: Tag = Tag::simple("file-exists", "PATH", file_exists)
    .role(Role::Decides)
    .doc("Gives `true` if PATH is a file or a folder that the page may read.")
    .example_files(&[("logo.svg", "<svg/>")])
    .examples(&[("[<file-exists logo.svg>] [<file-exists logo.png>]", "[true] []")]);

fn file_exists(call: &mut Call<'_>) -> Result<Value> {
    let path = paths::plain(call, 0)?;
    Ok(visible(call, &path)?.is_some().into())
}

pub(super) const IS_DIRECTORY: Tag = Tag::simple("directory?", "[DIR]", is_directory)
    .doc("Gives `true` if DIR is a folder that the page may read.")
    .example_files(&[("posts/may.txt", "")])
    .examples(&[("[<directory? posts>] [<directory? posts/may.txt>]", "[true] []")]);

fn is_directory(call: &mut Call<'_>) -> Result<Value> {
    let path = page_path(call, 0)?;
    Ok(visible(call, Path::new(&*path))?.is_some_and(|found| found.is_folder).into())
}

/// What is known of a file, unless it is missing or the page may not read it.
pub(super) fn visible(call: &Call<'_>, path: &Path) -> Result<Option<Metadata>> {
    match call.host().files().metadata(path) {
        Err(HostError::Refused(_)) => Ok(None),
        metadata => disk::found(path, metadata),
    }
}

pub(super) const FILE_NEWER: Tag = Tag::simple("file-newer?", "PATH OTHER-PATH", file_newer)
    .doc("Gives `true` if PATH was modified in a later second than OTHER-PATH, or alone exists.")
    .example_files(&[("report.csv", "")])
    .examples(&[("<if <file-newer? report.csv report.html> rebuild>", "rebuild")]);

fn file_newer(call: &mut Call<'_>) -> Result<Value> {
    let (path, other) = (paths::argument(call, 0)?, paths::argument(call, 1)?);
    let second = |found: Metadata| timestamp(found.modified).as_second();
    Ok((metadata(call, &path)?.map(second) > metadata(call, &other)?.map(second)).into())
}

pub(super) const GET_FILE_PROPERTIES: Tag =
    Tag::simple("get-file-properties", "PATH", get_file_properties)
        .doc(
            "Gives an alist that describes PATH. It has `FULL-NAME`, `NAME`, `TYPE` (`FILE` or \
             `DIRECTORY`), `SIZE` in bytes, `MODE` in octal and `CREATOR`, the owner. `WRITTEN`, \
             `READ` and `CREATED` (the last change of status) are arrays in local time: month, day, \
             year less 1900, hour, minute, second, and seconds since 1970.",
        )
        .example_files(&[("posts/may.txt", "Swifts are back.")])
        .examples(&[(
            "<set-var p=<get-file-properties posts/may.txt>>\
             <alist-get-var p name>: <alist-get-var p size> bytes",
            "may.txt: 16 bytes",
        )]);

fn get_file_properties(call: &mut Call<'_>) -> Result<Value> {
    let path = paths::argument(call, 0)?;
    let found = metadata(call, &path)?;
    Ok(found.map(|found| describe(call, &path, &found)).transpose()?.into())
}

pub(super) const DIRECTORY_P: Tag = Tag::simple("directory-p", "VAR", directory_p)
    .reads("VAR")
    .role(Role::Decides)
    .doc("Gives `true` if VAR holds the properties of a folder.")
    .example_files(&[("posts/may.txt", "")])
    .examples(&[("<set-var p=<get-file-properties posts>><directory-p p>", "true")]);

fn directory_p(call: &mut Call<'_>) -> Result<Value> {
    let properties = call.reference(0)?.map(|name| call.get(&name)).unwrap_or_default();
    let sort = alist::read(call, &properties)?.get(&"TYPE".into())?.map(|sort| sort.element(0));
    Ok(sort.unwrap_or_default().text()?.eq_ignore_ascii_case("DIRECTORY").into())
}

fn metadata(call: &Call<'_>, path: &Text) -> Result<Option<Metadata>> {
    disk::metadata(call, Path::new(path.as_str()))
}

/// The value of `TYPE`.
pub(super) fn sort(metadata: &Metadata) -> &'static str {
    if metadata.is_folder { "DIRECTORY" } else { "FILE" }
}

/// The alist of a file's properties.
pub(super) fn describe(call: &mut Call<'_>, path: &Text, metadata: &Metadata) -> Result<Text> {
    let zone = Zone::local(call)?;
    let one = |value: Value| Array::from_iter([value]);
    let entries = [
        ("FULL-NAME", one(path.clone().into())),
        ("NAME", one(basename(path).into())),
        ("TYPE", one(sort(metadata).into())),
        ("SIZE", one(i64::try_from(metadata.size).unwrap_or(i64::MAX).into())),
        ("MODE", one(Text::source(&format!("{:o}", metadata.permissions)).into())),
        ("CREATOR", one(metadata.owner.map(|id| user_name(call, id)).into())),
        ("WRITTEN", time_fields(metadata.modified, &zone)),
        ("READ", time_fields(metadata.accessed, &zone)),
        ("CREATED", time_fields(metadata.changed, &zone)),
    ];
    Text::alist(entries.map(|(key, elements)| (key.into(), elements)))
}

/// Kept for the render, since the entries of a folder have few owners and asking is slow.
#[derive(Default)]
struct UserNames(HashMap<u32, Text>);

fn user_name(call: &mut Call<'_>, id: u32) -> Text {
    let host = call.host().clone();
    let ask = || host.files().user_name(id).map_or_else(Text::new, |name| Text::data(&name));
    call.scratch::<UserNames>().0.entry(id).or_insert_with(ask).clone()
}

/// A time beyond the calendar counts as its nearer end.
fn timestamp(time: SystemTime) -> Timestamp {
    let end = if time < SystemTime::UNIX_EPOCH { Timestamp::MIN } else { Timestamp::MAX };
    time.try_into().unwrap_or(end)
}

fn time_fields(time: SystemTime, zone: &Zone) -> Array {
    let instant = timestamp(time);
    let at = zone.at(instant.as_second()).offset().to_datetime(instant);
    let date = [at.month().into(), at.day().into(), at.year() - 1900];
    let fields = date.into_iter().chain([at.hour(), at.minute(), at.second()].map(i16::from));
    let fields = fields.map(|field| Text::source(&format!("{field:02}")).into());
    fields.chain([instant.as_second().into()]).collect()
}
