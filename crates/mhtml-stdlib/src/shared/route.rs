//! The parameters in a page's path, as in `issues/[id].mhtml`.

use mhtml_eval::{Call, Package, Ref, Result, Text};

use super::splice::Splice;

/// The parameter that a file's or folder's name starts with, and the extensions after it.
pub(crate) fn parameter(name: &str) -> Option<(&str, &str)> {
    let (parameter, rest) = name.strip_prefix('[')?.split_once(']')?;
    let is_name = parameter.chars().all(|it| it.is_alphanumeric() || matches!(it, '-' | '_'));
    let is_whole = rest.is_empty() || rest.starts_with('.');
    (is_name && is_whole && !parameter.is_empty()).then_some((parameter, rest))
}

/// A web path as a URL has it: with what the request gave in place of each parameter.
pub(crate) fn filled(call: &mut Call<'_>, path: &Text) -> Result<Text> {
    if !path.contains('[') {
        return Ok(path.clone());
    }
    let (mut filled, mut start) = (Splice::new(path), 0);
    for name in path.split('/') {
        if let Some((parameter, extensions)) = parameter(name)
            && let Some(value) =
                call.lookup(&Ref::new(&Package::named("route"), &Text::data(parameter)))
        {
            // The last extension is that of a page, which its URL does not have.
            let kept = &extensions[..extensions.rfind('.').unwrap_or(0)];
            let value = value.into_text()?.concat(&path.subtext(kept))?;
            filled.cut(start..start + name.len())?.push(&value)?;
        }
        start += name.len() + 1;
    }
    filled.finish()
}
