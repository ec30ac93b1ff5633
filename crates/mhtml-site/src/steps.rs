//! Reads a page, and runs what the configuration wants around it.

use std::path::Path;
use std::sync::LazyLock;

use mhtml_eval::{
    Call, Error, ErrorKind, Function, Page, Ref, Result, Session, Setting, Text, Value, excerpt,
};

use crate::failure::unreadable;

const PROLOGUE: Setting = Setting::new("prologue-document");
const EPILOGUE: Setting = Setting::new("epilogue-document");
const PER_PAGE: Setting = Setting::new("per-page-function");
static PER_REQUEST: LazyLock<Ref<'_>> = LazyLock::new(|| "mhttpd::per-request-function".into());

/// Only a step can set a later one, so if the configuration has none, no request has.
pub(crate) fn are_set(call: &mut Call<'_>) -> bool {
    call.lookup(&PER_REQUEST).is_some()
        || [PROLOGUE, PER_PAGE, EPILOGUE].into_iter().any(|it| call.setting(it).is_some())
}

/// A document that cannot be read fails each page, which then says why.
pub(crate) fn may_emit(call: &mut Call<'_>) -> bool {
    let mut documents =
        [PROLOGUE, EPILOGUE].into_iter().filter_map(|it| document(call, it).ok()?);
    documents.any(|it| it.text().to_ascii_lowercase().contains("emit-"))
}

/// Runs the function for each request, and says whether it has made the response.
pub(crate) fn end_before_request(session: &mut Session) -> Result<bool> {
    ends_in(session, |call| call.lookup(&PER_REQUEST).map_or(Ok(()), |name| invoke(call, &name)))
}

/// Runs the prologue and the function for each page, and says whether one has taken the page's place.
pub(crate) fn end_before_page(session: &mut Session) -> Result<bool> {
    let prologue =
        |call: &mut Call<'_>| document(call, PROLOGUE)?.map_or(Ok(()), |it| call.include(&it));
    let per_page = |call: &mut Call<'_>| {
        call.setting(PER_PAGE).cloned().map_or(Ok(()), |it| invoke(call, &it))
    };
    Ok(ends_in(session, prologue)? || ends_in(session, per_page)?)
}

fn ends_in(session: &mut Session, step: impl FnOnce(&mut Call<'_>) -> Result<()>) -> Result<bool> {
    session.act(step).map(|()| finish(session))
}

/// Drops the output of a step unless that has ended the page, and says whether it has.
pub(crate) fn finish(session: &mut Session) -> bool {
    let has_ended = session.has_ended();
    if !has_ended {
        session.discard_output();
    }
    has_ended
}

pub(crate) fn epilogue(call: &mut Call<'_>) -> Result<Option<Page>> {
    document(call, EPILOGUE)
}

/// The page at `path`, with the source of its epilogue after its own.
pub(crate) fn read_page(
    session: &mut Session,
    path: &Path,
    epilogue: Option<&Page>,
) -> Result<Page> {
    let text = get(session, |call| call.read_text(path, None)?.map_err(|it| unreadable(path, it)))?;
    Ok(Page::script(path.display().to_string(), text + epilogue.map_or("", Page::text)))
}

/// What `look` finds in a session. It must not evaluate anything.
pub(crate) fn get<T: Default>(
    session: &mut Session,
    look: impl FnOnce(&mut Call<'_>) -> Result<T>,
) -> Result<T> {
    let mut found = T::default();
    session.act(|call| look(call).map(|it| found = it))?;
    Ok(found)
}

/// Calls the tag of this name, unless that is blank. A step may guard the page, so none is skipped.
pub(crate) fn invoke(call: &mut Call<'_>, name: &Value) -> Result<()> {
    let name = name.text()?.trimmed();
    if !name.is_empty() && call.callable(&name).is_none() {
        let name = excerpt(&name);
        return Err(Error::new(format!("`{name}` is to run before the page, but is not defined"))
            .with_hint(format!("write <defun {name}> in the configuration")));
    }
    let result = call.invoke(&Function::new(name)?, &[], &[])?;
    call.write(&result)
}

/// The file that a setting names, unless that is blank.
fn document(call: &mut Call<'_>, name: Setting) -> Result<Option<Page>> {
    let path = setting(call, name)?.trimmed();
    let climbs = || path.split('/').any(|component| component == "..");
    if path.has_data() && (climbs() || path.starts_with('/') != path.masked().starts_with(b"/")) {
        let message =
            format!("data cannot lead to another folder, as in `{}`", path.escape_debug());
        return Err(Error::with_kind(ErrorKind::UnsafeData, message));
    }
    if path.is_empty() {
        return Ok(None);
    }
    call.load(path.as_str().as_ref())?.map(Some).ok_or_else(|| {
        let message = format!("cannot read `{}`, which is to run with each page", excerpt(&path));
        Error::with_kind(ErrorKind::Io, message).with_hint("give its path from the site's root")
    })
}

pub(crate) fn setting(call: &Call<'_>, setting: Setting) -> Result<Text> {
    call.setting(setting).map_or(Ok(Text::new()), Value::text)
}
