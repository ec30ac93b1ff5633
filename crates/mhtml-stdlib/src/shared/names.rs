//! Names of variables as results.

use mhtml_eval::{Call, Package, Result, Text, Variable};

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
