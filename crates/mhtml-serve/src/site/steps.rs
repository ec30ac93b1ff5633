//! What the configuration may have run around each page.

use std::sync::LazyLock;

use mhtml_eval::{
    Call, Error, ErrorKind, Function, Page, Ref, Result, Setting, Text, Value, excerpt,
};

const PROLOGUE: Setting = Setting::new("prologue-document");
const EPILOGUE: Setting = Setting::new("epilogue-document");
const PER_PAGE: Setting = Setting::new("per-page-function");
static PER_REQUEST: LazyLock<Ref<'_>> = LazyLock::new(|| "mhttpd::per-request-function".into());

/// Only a step can set a later one, so if the configuration has none, no request has.
pub(super) fn are_set(call: &mut Call<'_>) -> bool {
    call.lookup(&PER_REQUEST).is_some()
        || [PROLOGUE, PER_PAGE, EPILOGUE].into_iter().any(|it| call.setting(it).is_some())
}

pub(super) fn per_request(call: &mut Call<'_>) -> Result<()> {
    call.lookup(&PER_REQUEST).map_or(Ok(()), |name| invoke(call, &name))
}

pub(super) fn epilogue(call: &mut Call<'_>) -> Result<Option<Page>> {
    document(call, EPILOGUE)
}

pub(super) fn prologue(call: &mut Call<'_>) -> Result<()> {
    document(call, PROLOGUE)?.map_or(Ok(()), |page| call.include(&page))
}

pub(super) fn per_page(call: &mut Call<'_>) -> Result<()> {
    call.setting(PER_PAGE).cloned().map_or(Ok(()), |name| invoke(call, &name))
}

/// Calls the tag of this name, unless that is blank. A step may guard the page, so none is skipped.
pub(super) fn invoke(call: &mut Call<'_>, name: &Value) -> Result<()> {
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

pub(super) fn setting(call: &Call<'_>, setting: Setting) -> Result<Text> {
    call.setting(setting).map_or(Ok(Text::new()), Value::text)
}
