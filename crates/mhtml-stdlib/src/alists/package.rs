//! Alists as packages: prefixes in their names, and the way to and from variables.

use std::collections::BTreeSet;

use mhtml_eval::{
    ArgumentRole, Array, Call, Gives, Package, Ref, Result, Tag, Text, Value, Variable,
};

use super::argument::{self, Edit};
use crate::shared::elements::scalar;
use crate::shared::{alist, names};

pub(super) const ALIST_PACKAGE_VARS: Tag =
    Tag::simple("alist-package-vars", "ALIST strip=", alist_package_vars)
        .doc(
            "Gives the names of the entries, each followed by a newline. With `strip=true` they \
             lose their prefixes.",
        )
        .examples(&[(
            "<alist-package-vars <make-alist ship=Tern galley::dish=rice>>",
            "GALLEY::DISH\nSHIP\n",
        )]);

fn alist_package_vars(call: &mut Call<'_>) -> Result<Value> {
    let (alist, strip) = (argument::alist(call)?, call.test("strip")?);
    let listed = alist.iter().map(|(name, _)| if strip { bare(name) } else { name.clone() });
    Ok(names::listing(listed)?.into())
}

pub(super) const ALIST_PACKAGE_NAMES: Tag =
    Tag::simple("alist-package-names", "ALIST", alist_package_names)
        .doc("Gives each prefix that the names have once, sorted and followed by a newline.")
        .examples(&[(
            "<alist-package-names <make-alist galley::dish=rice galley::drink=tea>>",
            "GALLEY\n",
        )]);

fn alist_package_names(call: &mut Call<'_>) -> Result<Value> {
    let alist = argument::alist(call)?;
    let prefixes: BTreeSet<_> = alist.iter().filter_map(|(name, _)| prefix(name)).collect();
    Ok(names::listing(prefixes)?.into())
}

pub(super) const ALIST_PACKAGE_DELETE: Tag = Tag::simple(
    "alist-package-delete",
    "ALISTVAR [PREFIX...]",
    alist_package_delete,
)
.changes("ALISTVAR")
.doc("Removes the entries whose names have one of the prefixes.")
.examples(&[(
    "<alist-set-var v ship=Tern galley::dish=rice><alist-package-delete v galley><get-var-once v>",
    r#"(("SHIP" . "Tern"))"#,
)]);

fn alist_package_delete(call: &mut Call<'_>) -> Result<Value> {
    argument::change(call, |call, alist| {
        let prefixes = call.args().iter().skip(1);
        let upper = |prefix| call.text(prefix)?.map_parts(str::to_uppercase);
        let unwanted = prefixes.map(upper).collect::<Result<BTreeSet<_>>>()?;
        let names = alist.iter().map(|(name, _)| name);
        let names = names.filter(|name| prefix(name).is_some_and(|it| unwanted.contains(&it)));
        Ok((alist.iter().len() > 0).then(|| names.cloned().map(Edit::Remove).collect()))
    })
}

pub(super) const PACKAGE_TO_ALIST: Tag =
    Tag::simple("package-to-alist", "[PACKAGE] strip=", package_to_alist)
        .doc(
            "Gives the variables of PACKAGE, or of the current one, as an alist. The names have \
             the package's prefix unless `strip=true` or it is anonymous.",
        )
        .examples(&[(
            "<set-var galley::dish=rice><package-to-alist galley>",
            r#"(("GALLEY::DISH" . "rice"))"#,
        )]);

fn package_to_alist(call: &mut Call<'_>) -> Result<Value> {
    let (package, strip) = (call.package(0)?.unwrap_or(Package::CURRENT), call.test("strip")?);
    let variables = names::qualified(call, &package, strip)?.into_iter();
    let elements = |it: Variable| it.as_bytes().map_or_else(|| it.elements(), |_| Array::new());
    Ok(Text::alist(variables.map(|(name, variable)| (name, elements(variable))))?.into())
}

pub(super) const ALIST_TO_PACKAGE: Tag =
    Tag::simple("alist-to-package", "TEXT [PACKAGE]", alist_to_package)
        .argument_roles(&[("PACKAGE", ArgumentRole::PackageOrCurrent)])
        .gives(Gives::Nothing)
        .doc(
            "Stores each entry of the alist TEXT as a variable of PACKAGE, or of the current one. \
             A name loses its prefix first, so an entry never chooses the package.",
        )
        .examples(&[(
            "<alist-to-package <make-alist dish=rice> galley><get-var galley::dish>",
            "rice",
        )]);

fn alist_to_package(call: &mut Call<'_>) -> Result<Value> {
    let (value, package) = (call.value(0)?, call.package(1)?.unwrap_or(Package::CURRENT));
    for (name, elements) in alist::read(call, &value)?.iter() {
        call.tick()?;
        call.replace(&Ref::new(&package, &bare(name)), scalar(elements.clone()));
    }
    Ok(Value::EMPTY)
}

fn prefix(name: &Text) -> Option<Text> {
    name.split_once("::").map(|(prefix, _)| name.subtext(prefix))
}

fn bare(name: &Text) -> Text {
    name.subtext(name.split_once("::").map_or(name, |(_, bare)| bare))
}
