//! Names of variables as arguments and as results.

use mhtml_eval::{Call, Kind, Package, Ref, Result, Text, Value, Variable, excerpt, is_space};

/// The variable `name`, whose content a tag is to write. There is none, and a warning, if that is
/// plainly the content itself or the path of a file.
pub(crate) fn of_content(call: &mut Call<'_>, name: &Text) -> Result<Option<Ref<'static>>> {
    if name.is_blank() {
        return Ok(None);
    }
    let variable = Ref::whole(name);
    let is_data = name.parts().all(|(kind, _)| kind != Kind::Source);
    let is_no_name = is_data || name.contains(|it| it == '/' || is_space(it));
    if is_no_name && call.variable(&variable).is_none() {
        let name = excerpt(name);
        let message =
            format!("`{name}` is no variable; store the content in one, and give its name");
        return call.warn(message).map(|()| None);
    }
    call.expect_set(&variable).map(|()| Some(variable))
}

/// The bytes of a binary variable, which has no elements to get, or the value of any other.
pub(crate) fn bytes_or_value(call: &mut Call<'_>, name: &Ref<'_>) -> Value {
    let bytes = call.variable(name).and_then(|it| it.as_bytes().cloned());
    bytes.map_or_else(|| call.get(name), Value::from)
}

/// Each of `names`, followed by a newline.
pub(crate) fn listing(names: impl IntoIterator<Item = Text>) -> Result<Text> {
    let mut listing = Text::new();
    for name in names {
        listing.push(&name)?;
        listing.push_str("\n")?;
    }
    Ok(listing)
}

/// The variables of `package` in order, each named `PACKAGE::NAME`. With `strip`, and in an
/// anonymous package, the names have no prefix.
pub(crate) fn qualified(
    call: &mut Call<'_>,
    package: &Package,
    strip: bool,
) -> Result<Vec<(Text, Variable)>> {
    let mut variables = call.variables(package)?;
    if let Some(mut prefix) = call.package_name(package).filter(|_| !strip) {
        prefix.push_str("::")?;
        for (name, _) in &mut variables {
            *name = prefix.concat(name)?;
        }
    }
    Ok(variables)
}

/// The package that `name` is written with, which may be empty, and the rest of it.
pub(crate) fn parted(name: &Text) -> (Text, Text) {
    let mask = name.masked();
    let before_index = mask.split(|byte| *byte == b'[').next().unwrap_or_default();
    match before_index.windows(2).position(|pair| pair == b"::") {
        Some(at) => (name.slice(0..at), name.slice(at + 2..name.len())),
        None => (Text::new(), name.clone()),
    }
}
