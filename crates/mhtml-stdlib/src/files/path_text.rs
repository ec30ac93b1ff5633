//! Taking paths apart and putting them together. The disk is not read.

use mhtml_eval::{Call, Kind, Result, Select, Tag, Text, Value};

use crate::shared::paths;

pub(super) const BASENAME: Tag =
    Tag::simple("dir::basename", "PATH", |call| Ok(basename(&call.text(0)?).into()))
        .doc("Gives what follows the last `/` of PATH, or all of it if it has none.")
        .examples(&[("<dir::basename photos/2031/harbour.jpg>", "harbour.jpg")]);

pub(super) fn basename(path: &Text) -> Text {
    path.slice(basename_start(path)..path.len())
}

fn basename_start(path: &str) -> usize {
    path.rfind('/').map_or(0, |slash| slash + 1)
}

pub(super) const DIRNAME: Tag = Tag::simple("dir::dirname", "PATH", dirname)
    .doc("Gives PATH without its last `/` and what follows. If nothing is left, that is `/` or `./`.")
    .examples(&[
        ("<dir::dirname photos/2031/harbour.jpg>", "photos/2031"),
        ("<dir::dirname harbour.jpg>", "./"),
    ]);

fn dirname(call: &mut Call<'_>) -> Result<Value> {
    let path = call.text(0)?;
    Ok(match path[..basename_start(&path)].trim_end_matches('/') {
        "" if path.starts_with('/') => path.slice(0..1).into(),
        "" => "./".into(),
        folder => path.subtext(folder).into(),
    })
}

pub(super) const EXTENSION: Tag = Tag::simple("dir::filename-extension", "PATH", |call| {
    let path = call.text(0)?;
    Ok(extension_dot(&path).map(|dot| path.slice(dot + 1..path.len())).into())
})
.doc("Gives what follows the last `.` in the last component of PATH, if there is one.")
.examples(&[("<dir::filename-extension maps.v2/coast.svg.gz>", "gz")]);

pub(super) const SANS_EXTENSION: Tag =
    Tag::simple("dir::filename-sans-extension", "PATH", |call| {
        let path = call.text(0)?;
        Ok(path.slice(0..extension_dot(&path).unwrap_or(path.len())).into())
    })
    .doc("Gives PATH without its extension and the `.` before that.")
    .examples(&[("<dir::filename-sans-extension maps.v2/coast.svg.gz>", "maps.v2/coast.svg")]);

/// Where the `.` of an extension that is not empty stands.
fn extension_dot(path: &str) -> Option<usize> {
    path.rfind('.').filter(|dot| (basename_start(path)..path.len() - 1).contains(dot))
}

pub(super) const HANDLE_DOTS: Tag = Tag::simple("dir::handle-dots", "PATH", handle_dots)
    .doc(
        "Resolves the `.` and `..` of PATH as text. A `..` with nothing before it is dropped. A PATH \
         that is data throughout can be made safe in this way; joined to source, its `..` is an error.",
    )
    .examples(&[("<dir::handle-dots /site/blog/../about/./team.html>", "/site/about/team.html")]);

fn handle_dots(call: &mut Call<'_>) -> Result<Value> {
    let path = call.text(0)?;
    // Or data could take away a folder that the page had put before it.
    if path.parts().any(|(kind, _)| kind == Kind::Source) {
        paths::check(&path)?;
    }
    Ok(resolved(&path)?.into())
}

fn resolved(path: &Text) -> Result<Text> {
    if path.contains('.') { paths::without_dots(path) } else { Ok(path.clone()) }
}

pub(super) const CANONICALIZE: Tag = Tag::simple("dir::canonicalize-pathname", "[PATH]", |call| {
    Ok(page_path(call, 0)?.into())
})
.doc(
    "Puts the main page's folder before a relative PATH, whose `..` cannot climb above that. \
             An absolute PATH is unchanged.",
)
.examples(&[(
    "<set-var mhtml::include-prefix=/site><dir::canonicalize-pathname ../img/logo.png>",
    "/site/img/logo.png",
)]);

/// Evaluates an argument to a path that starts at the main page's folder.
pub(super) fn page_path<'a>(call: &mut Call<'a>, argument: impl Select<'a>) -> Result<Text> {
    let path = paths::argument(call, argument)?;
    if path.starts_with('/') {
        return Ok(path);
    }
    let mut full = paths::page_folder(call)?;
    paths::check(&full)?;
    if !path.is_blank() {
        full.push_str("/")?;
        full.push(&resolved(&path)?)?;
    }
    Ok(full)
}
