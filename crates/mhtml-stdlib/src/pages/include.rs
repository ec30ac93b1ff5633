//! Evaluating other files in place.

use mhtml_eval::{Call, Error, ErrorKind, Kind, Result, Role, Tag, Text, Value, excerpt};

use crate::shared::disk;
use crate::shared::paths::{self, WebFile};
use crate::shared::text::charset;

pub(super) const INCLUDE: Tag = Tag::simple("include", "WEBPATH alt= alternate= verbatim data= encoding=", include)
    .role(Role::Includes)
    .doc(
        "Evaluates a file in place, with the same variables. `verbatim` gives its text untouched \
         instead. If there is no such file, `alt=` takes its place; without that it is an error.\n\n\
         Even with `verbatim` the text is source: it is not escaped, and `get-var` evaluates the \
         tags in it. For a file that anyone else has written, `data=true` gives the text as data. With either, `encoding=` names the file's charset.",
    )
    .example_files(&[("parts/greeting.mhtml", "Hello, <get-var who>!")])
    .examples(&[
        ("<set-var who=Ines><include parts/greeting.mhtml>", "Hello, Ines!"),
        ("<include parts/greeting.mhtml verbatim>", "Hello, <get-var who>!"),
        ("<include parts/greeting.mhtml data=true>", "Hello, &lt;get-var who&gt;!"),
        ("<include news.mhtml alt=\"No news.\">", "No news."),
    ]);

fn include(call: &mut Call<'_>) -> Result<Value> {
    if call.test("data")? {
        return with_file(call, |call, file| quote(call, file, Kind::Data));
    }
    let verbatim = call.has_word("verbatim", 1) || call.arg("verbatim").is_some();
    if verbatim {
        with_file(call, |call, file| quote(call, file, Kind::Source))
    } else {
        with_file(call, evaluate)
    }
}

/// Gives what `read` makes of the file that the call names, or else the call's `alt=`.
pub(super) fn with_file(
    call: &mut Call<'_>,
    read: fn(&mut Call<'_>, &WebFile) -> Result<Option<Value>>,
) -> Result<Value> {
    if call.args().is_empty() {
        return Ok(Value::EMPTY);
    }
    let path = paths::argument(call, 0)?;
    let file = WebFile::to_read(call, &path)?;
    if let Some(value) = read(call, &file)? {
        return Ok(value);
    }
    let Some(alt) = call.arg("alt").or(call.arg("alternate")) else {
        let error = not_found(&path, "include");
        return Err(error.with_hint(format!(
            "there is no {}; if it may be missing, give alt=\"\"",
            file.text()
        )));
    };
    let alt = call.value(alt)?;
    call.rescan(alt)
}

/// The error for a file that a page needs in order to `verb` it.
pub(super) fn not_found(name: &str, verb: &str) -> Error {
    let message = format!("cannot find `{}` to {verb} it", excerpt(name));
    Error::with_kind(ErrorKind::TemplateNotFound, message)
}

/// Adds the file's result to the tag's, unless there is no such file.
pub(super) fn evaluate(call: &mut Call<'_>, file: &WebFile) -> Result<Option<Value>> {
    let Some(page) = call.load(file.path())? else { return Ok(None) };
    file.enter(call, |call| call.include(&page))?;
    Ok(Some(Value::EMPTY))
}

fn quote(call: &mut Call<'_>, file: &WebFile, kind: Kind) -> Result<Option<Value>> {
    let charset = charset(call)?;
    let text = disk::found(file.path(), call.read_text(file.path(), charset.as_deref())?)?;
    Ok(text.map(|text| Text::of(kind, text).into()))
}

pub(super) const EVAL_FILE: Tag = Tag::simple("eval-file", "PATH [ALT]", eval_file)
    .role(Role::EvaluatesFile)
    .doc(
        "Evaluates the file at an ordinary path, or ALT if there is none. Without ALT the file must \
         be there. Unlike `include`, \
         this starts at the working directory and leaves the current folder as it is.",
    )
    .example_files(&[("settings.mhtml", "<set-var theme=dusk>")])
    .examples(&[
        ("<eval-file settings.mhtml><get-var theme>", "dusk"),
        ("<eval-file local.mhtml defaults>", "defaults"),
    ]);

fn eval_file(call: &mut Call<'_>) -> Result<Value> {
    let path = paths::plain(call, 0)?;
    match call.load(&path)? {
        Some(page) => call.include(&page).map(|()| Value::EMPTY),
        None if call.arg(1).is_some() => call.choose(1),
        None => Err(not_found(&path.to_string_lossy(), "evaluate")
            .with_hint("if it may be missing, give \"\" as ALT")),
    }
}

pub(super) const COMMENT: Tag = Tag::container("comment", "", |_| Ok(Value::EMPTY))
    .role(Role::Comment)
    .doc("Gives nothing, and evaluates nothing. Comments may nest.")
    .examples(&[("sun<comment>check <get-var forecast> first</comment>rise", "sunrise")]);
