//! Where the page is, and names that tell one run from another.

use mhtml_eval::{Call, Result, Setting, Tag, Text, Value};

use crate::shared::paths::{self, CURRENT_DOC, RELATIVE_PREFIX, setting};

const URL_TO_DIR: Setting = Setting::new("url-to-dir");
const DOCUMENT_URL: Setting = Setting::new("document-url");
const LOCATION: Setting = Setting::new("location");

/// Letters and digits, less those that are taken for one another.
const ALPHABET: &str = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789";
const IDENTIFIER_LENGTH: usize = 16;

pub(super) const MAKE_IDENTIFIER: Tag =
    Tag::simple("make-identifier", "[LENGTH] alphabet=", make_identifier)
        .doc(
            "Gives LENGTH random characters, 16 by default. They are drawn from `alphabet=`, or \
             `mi::alphabet`, or else the capitals and digits without `I`, `O`, `0` and `1`. \
             `randomize` does not make them predictable.",
        )
        .examples(&[("<make-identifier 4 alphabet=*>", "****")]);

fn make_identifier(call: &mut Call<'_>) -> Result<Value> {
    let length = call.integer(0)?.filter(|length| *length != 0);
    let length = length.map_or(IDENTIFIER_LENGTH, |length| length.try_into().unwrap_or(0));
    let alphabet = alphabet(call)?;
    call.reserve(alphabet.len() * size_of::<char>())?;
    let characters: Vec<char> = alphabet.chars().collect();
    let widest = characters.iter().map(|it| it.len_utf8()).max().unwrap_or(1);
    call.reserve(length.saturating_mul(widest))?;
    let mut identifier = String::with_capacity(length * widest);
    for _ in 0..length {
        call.tick()?;
        identifier
            .push(characters[(call.host().clock().random() % characters.len() as u64) as usize]);
    }
    Ok(alphabet.derive(identifier).into())
}

fn alphabet(call: &mut Call<'_>) -> Result<Text> {
    let choices = [call.value("alphabet")?, call.get(&"mi::alphabet".into())];
    choices.iter().find(|it| !it.is_blank()).map_or(Ok(ALPHABET.into()), Value::text)
}

pub(super) const PID: Tag =
    Tag::simple("pid", "", |call| Ok(i64::from(call.host().process().id()).into()))
        .doc("Gives the id of the process. The requests that one server answers share it.")
        .examples(&[("<ifeq <pid> <pid> steady>", "steady")]);

pub(super) const THISDIR: Tag =
    Tag::simple("thisdir", "", |call| Ok(paths::page_folder(call)?.into()))
        .doc("Gives the folder of the main page, as a path in the file system.")
        .examples(&[(
            "<set-var mhtml::include-prefix=/site mhtml::relative-prefix=/blog><thisdir>",
            "/site/blog",
        )]);

pub(super) const THISFILE: Tag =
    Tag::simple("thisfile", "", |call| document_in(call, paths::page_folder(call)?))
        .doc("Gives the path of the main page in the file system.")
        .examples(&[(
            "<set-var mhtml::include-prefix=/site mhtml::current-doc=may.mhtml><thisfile>",
            "/site/may.mhtml",
        )]);

pub(super) const THISDOC: Tag = Tag::simple("thisdoc", "", thisdoc)
    .doc(
        "Gives the full URL of the main page, without path info or a query. In a build, and in \
             an emitted page, it is that of the file which is written.",
    )
    .examples(&[(
        "<set-var mhtml::url-to-dir=https://example.org mhtml::current-doc=may.mhtml><thisdoc>",
        "https://example.org/may.mhtml",
    )]);

fn thisdoc(call: &mut Call<'_>) -> Result<Value> {
    let written = call.setting(DOCUMENT_URL).cloned();
    written.map_or_else(|| document_in(call, setting(call, URL_TO_DIR)?), Ok)
}

fn document_in(call: &Call<'_>, mut folder: Text) -> Result<Value> {
    folder.push_str("/")?;
    folder.push(&setting(call, CURRENT_DOC)?)?;
    Ok(folder.into())
}

pub(super) const THISPAGE: Tag = Tag::simple("thispage", "", thispage)
    .doc("Gives the path that was requested, without its query. In a build it is that of the file which is written.")
    .examples(&[(
        "<set-var mhtml::location=\"/blog/may.mhtml?p=2\"><thispage>",
        "/blog/may.mhtml",
    )]);

fn thispage(call: &mut Call<'_>) -> Result<Value> {
    let location = setting(call, LOCATION)?;
    Ok(location.slice(0..location.find('?').unwrap_or(location.len())).into())
}

pub(super) const INCDIR: Tag = Tag::simple("incdir", "", incdir)
    .doc("Gives the current folder as a web path: in an included file, that file's folder.")
    .example_files(&[("parts/menu/here.mhtml", "<incdir>")])
    .examples(&[("<include parts/menu/here.mhtml>", "/parts/menu")]);

fn incdir(call: &mut Call<'_>) -> Result<Value> {
    let folder = paths::current_folder(call)?;
    Ok(if folder.is_empty() { setting(call, RELATIVE_PREFIX)? } else { folder }.into())
}
