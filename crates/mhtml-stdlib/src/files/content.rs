//! Reading, writing, moving and deleting whole files, and making folders.

use std::io::{self, Write};
use std::path::Path;

use mhtml_eval::{
    Access, ArgumentRole, Bytes, Call, Charge, Gives, HostError, OpenMode, Result, Tag, Text,
    Value, excerpt,
};

use crate::shared::text::charset;
use crate::shared::{disk, names, paths};

pub(super) const READ_FILE: Tag = Tag::simple(
    "dir::read-file",
    "PATH [VAR] encoding= errors=",
    read_file,
)
.argument_roles(&[("VAR errors=", ArgumentRole::Name(Access::Sets))])
.doc(
    "Gives the exact text of a file, or nothing if there is no such file. `encoding=` names its charset, \
         if that is not UTF-8. With VAR, it makes that a binary variable of the file's bytes instead, \
         and gives `true`.\n\n\
         What is read is data: it is escaped, and never evaluated. Use `include` to run a file, and \
         `raw` to print one as it is.",
)
.example_files(&[("motto.txt", "Row on"), ("wish.txt", "More <b>rum</b>")])
.examples(&[
    ("<dir::read-file motto.txt>", "Row on"),
    ("<dir::read-file motto.txt bytes> <contents-to-hex bytes>", "true 526F77206F6E"),
    ("<dir::read-file wish.txt>", "More &lt;b&gt;rum&lt;/b&gt;"),
]);

fn read_file(call: &mut Call<'_>) -> Result<Value> {
    let (path, name) = (paths::argument(call, 0)?, call.var_name(1)?);
    let charset = charset(call)?;
    let Some(bytes) = read(call, "read", &path)? else { return Ok(Value::EMPTY) };
    let Some(name) = name else {
        return Ok(disk::text(call, &path, bytes, charset.as_deref())?.into());
    };
    call.replace(&name, Bytes::new(bytes, true));
    Ok(true.into())
}

pub(super) const WRITE_FILE: Tag = Tag::simple(
    "dir::write-file",
    "PATH VAR mode= errors=",
    write_file,
)
.reads("VAR")
.argument_roles(&[("errors=", ArgumentRole::Name(Access::Sets))])
.gives(Gives::Status)
.doc(
    "Writes the bytes of VAR, or its elements one a line, and gives `true`. The file is replaced \
     in one step, so a reader never sees a part of it. Another `mode=` than `write-create` writes \
     in place, as `with-open-stream` does. Folders are not made. A VAR that is not set is an error.",
)
.examples(&[(
    "<set-var fleet[]=\"Tern\\nGull\"><if <dir::write-file fleet.txt fleet> <dir::read-file fleet.txt>>",
    "Tern\nGull",
)]);

fn write_file(call: &mut Call<'_>) -> Result<Value> {
    let path = paths::to_write(call, 0)?;
    let bytes = names::content(call, 1)?.to_bytes()?;
    let mode = disk::mode(call, OpenMode::WriteCreate)?;
    let written = write(call, &path, mode, &bytes)?;
    Ok(reported(call, "write", &path, written)?.is_some().into())
}

pub(super) const COPY_FILE: Tag = Tag::simple("dir::copy-file", "SOURCE DEST errors=", copy_file)
    .argument_roles(&[("errors=", ArgumentRole::Name(Access::Sets))])
    .gives(Gives::Status)
    .doc(
        "Gives the file DEST the bytes of SOURCE, making its folders if need be, and gives `true`.",
    )
    .example_files(&[("motto.txt", "Row on")])
    .examples(&[(
        "<if <dir::copy-file motto.txt old/motto.txt> <dir::read-file old/motto.txt>>",
        "Row on",
    )]);

fn copy_file(call: &mut Call<'_>) -> Result<Value> {
    let (source, dest) = (paths::argument(call, 0)?, paths::to_write(call, 1)?);
    let Some(bytes) = read(call, "copy", &source)? else { return Ok(Value::EMPTY) };
    let _charge = Charge::of::<u8>(bytes.len())?;
    let mut written = write(call, &dest, OpenMode::WriteCreate, &bytes)?;
    if written.as_ref().is_err_and(|error| error.kind() == io::ErrorKind::NotFound)
        && let Some(folder) = Path::new(&*dest).parent()
    {
        written = match disk::ordinary(call.host().files().make_folders(folder, None))? {
            Ok(()) => write(call, &dest, OpenMode::WriteCreate, &bytes)?,
            failed => failed,
        };
    }
    Ok(reported(call, "write", &dest, written)?.is_some().into())
}

pub(super) const RENAME_FILE: Tag =
    Tag::simple("dir::rename-file", "SOURCE DEST errors=", rename_file)
        .argument_roles(&[("errors=", ArgumentRole::Name(Access::Sets))])
        .gives(Gives::Status)
        .doc(
            "Moves the file SOURCE to DEST in one step, and gives `true`. A file that is there is \
         replaced. The page must be allowed to write both. Folders are not made.",
        )
        .example_files(&[("draft.txt", "Row on")])
        .examples(&[(
            "<if <dir::rename-file draft.txt motto.txt> <dir::read-file motto.txt>>",
            "Row on",
        )]);

fn rename_file(call: &mut Call<'_>) -> Result<Value> {
    let (source, dest) = (paths::argument(call, 0)?, paths::to_write(call, 1)?);
    let renamed = call.host().files().rename(Path::new(&*source), Path::new(&*dest));
    changed(call, "rename", &source, renamed)
}

pub(super) const DELETE_FILE: Tag = Tag::simple("dir::delete-file", "PATH errors=", delete_file)
    .argument_roles(&[("errors=", ArgumentRole::Name(Access::Sets))])
    .gives(Gives::Status)
    .doc("Deletes a file, and gives `true`. Of a link it deletes the link. It deletes no folder.")
    .example_files(&[("draft.txt", "")])
    .examples(&[("<if <dir::delete-file draft.txt> [<file-exists draft.txt>]>", "[]")]);

fn delete_file(call: &mut Call<'_>) -> Result<Value> {
    let path = paths::argument(call, 0)?;
    match call.host().files().remove(Path::new(&*path)) {
        // This is not a file that was gone already.
        Err(HostError::Io(error)) if error.kind() == io::ErrorKind::IsADirectory => {
            changed(call, "delete", &path, Err(io::Error::other("it is a folder").into()))
        }
        removed => changed(call, "delete", &path, removed),
    }
}

fn changed(
    call: &mut Call<'_>,
    verb: &str,
    path: &Text,
    result: Result<(), HostError>,
) -> Result<Value> {
    disk::note_change(call);
    Ok(reported(call, verb, path, disk::ordinary(result)?)?.is_some().into())
}

pub(super) const MAKE_DIRECTORIES: Tag =
    Tag::simple("make-directories", "PATH [MODE] errors=", make_directories)
        .argument_roles(&[("errors=", ArgumentRole::Name(Access::Sets))])
        .gives(Gives::Nothing)
        .doc(
            "Makes a folder and its missing parents, and gives nothing. MODE is the permissions of \
             the last folder, in octal.",
        )
        .examples(&[("<make-directories archive/2031><file-exists archive/2031>", "true")]);

fn make_directories(call: &mut Call<'_>) -> Result<Value> {
    let (path, permissions) = (paths::argument(call, 0)?, permissions(call)?);
    let made = disk::ordinary(call.host().files().make_folders(Path::new(&*path), permissions))?;
    reported(call, "make", &path, made).map(|_| Value::EMPTY)
}

fn permissions(call: &mut Call<'_>) -> Result<Option<u32>> {
    let mode = call.text(1)?.trimmed();
    let Some(block) = call.arg(1).filter(|_| !mode.is_empty()) else { return Ok(None) };
    match u32::from_str_radix(&mode, 8) {
        Ok(bits @ ..=0o7777) => Ok(Some(bits)),
        _ => Err(block.error(format!("`{}` is not a mode such as 755", excerpt(&mode)))),
    }
}

fn read(call: &mut Call<'_>, verb: &str, path: &Text) -> Result<Option<Vec<u8>>> {
    let bytes = call.read_file(Path::new(path.as_str()))?;
    reported(call, verb, path, bytes)
}

fn write(call: &mut Call<'_>, path: &str, mode: OpenMode, bytes: &[u8]) -> Result<io::Result<()>> {
    if !mode.writes() {
        return Ok(Err(io::Error::other("the mode does not allow writing")));
    }
    disk::note_change(call);
    if mode == OpenMode::WriteCreate {
        return disk::ordinary(call.host().files().replace(Path::new(path), bytes));
    }
    let file = disk::ordinary(call.host().files().open(Path::new(path), mode))?;
    Ok(file.and_then(|mut file| file.write_all(bytes).and_then(|()| file.flush())))
}

/// What was done with `path`, unless it failed. Then the variable of `errors=` gets the reason.
/// Without one the page stops, since what it meant to save would be lost.
fn reported<T>(
    call: &mut Call<'_>,
    verb: &str,
    path: &Text,
    result: io::Result<T>,
) -> Result<Option<T>> {
    let error = match result {
        Ok(value) => return Ok(Some(value)),
        Err(error) => error,
    };
    match call.reference("errors")? {
        Some(name) => call.set(&name, disk::failure(path, &error)?.into())?,
        None => disk::unless_absent(verb, path, error)
            .map_err(|it| it.with_hint("to go on after a failure, give errors=VAR"))?,
    }
    Ok(None)
}
