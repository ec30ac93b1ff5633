//! Names of variables as arguments and as results.

use mhtml_eval::{Call, Error, Package, Ref, Result, Text, Variable, excerpt};

/// The variable that the argument at `position` names, whose content a tag is to write. One that is
/// not set is an error, since writing nothing would lose what was there.
pub(crate) fn content(call: &mut Call<'_>, position: usize) -> Result<Variable> {
    let argument = call.value(position)?;
    if let Some(list) = argument.as_list().or(argument.as_lines()) {
        return Ok(list.clone().into());
    } else if argument.has_data() && call.is_expression(position) {
        return argument
            .as_bytes()
            .cloned()
            .map_or_else(|| Variable::new(argument), |it| Ok(it.into()));
    }
    let name = argument.into_text()?;
    call.variable(&Ref::whole(&name)).ok_or_else(|| nothing_to_write(&name))
}

pub(crate) fn nothing_to_write(name: &str) -> Error {
    Error::new(format!("there is no variable `{}` to write", excerpt(name)))
        .with_hint("store the content in a variable, and give the name of that")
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
