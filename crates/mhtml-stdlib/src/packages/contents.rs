//! Listing, removing, copying and rewriting the variables of a package.

use mhtml_eval::{
    ArgumentRole, Array, Call, Charge, Gives, Package, Ref, Result, Tag, Text, Value,
};

use super::operand;
use crate::shared::elements::scalar;
use crate::shared::{entities, names};

pub(super) const PACKAGE_NAMES: Tag = Tag::simple("package-names", "", |call| {
    Ok(names::listing(call.package_names())?.into())
})
.doc("Gives the names of the packages that hold a variable, sorted, each followed by a newline.")
.examples(&[(
    "<set-var galley::dish=rice all[]=<package-names>><if <array-member GALLEY all> listed>",
    "listed",
)]);

pub(super) const PACKAGE_VARS: Tag = Tag::simple("package-vars", "[NAME...] strip=", package_vars)
    .doc(
        "Gives the names of the variables of each package, or of the current one: sorted, in upper \
         case, and each followed by a newline. They have the package's prefix unless `strip=true` \
         or it is anonymous.",
    )
    .examples(&[(
        "<set-var galley::drink=tea galley::dish=rice><package-vars galley>",
        "GALLEY::DISH\nGALLEY::DRINK\n",
    )]);

fn package_vars(call: &mut Call<'_>) -> Result<Value> {
    let _charge = Charge::of::<[Package; 4]>(call.args().len())?;
    let mut packages = Vec::from_iter(call.args().is_empty().then_some(Package::CURRENT));
    for name in call.args() {
        packages.extend(call.package(name)?);
    }
    let (mut listing, strip) = (Text::new(), call.test("strip")?);
    for package in &packages {
        let variables = names::qualified(call, package, strip)?;
        listing.push(&names::listing(variables.into_iter().map(|(name, _)| name))?)?;
    }
    Ok(listing.into())
}

pub(super) const PACKAGE_DELETE: Tag = Tag::simple("package-delete", "[NAME...]", package_delete)
    .doc("Removes all the variables of each package, read-only ones too.")
    .examples(&[(
        "<set-var galley::dish=rice><package-delete galley>[<get-var galley::dish>]",
        "[]",
    )]);

fn package_delete(call: &mut Call<'_>) -> Result<Value> {
    for name in call.args() {
        if let Some(package) = call.package(name)? {
            call.clear_package(&package);
        }
    }
    Ok(Value::EMPTY)
}

pub(super) const COPY_PACKAGE: Tag = Tag::simple("copy-package", "FROM TO", copy_package)
    .argument_roles(&[("TO", ArgumentRole::Package)])
    .gives(Gives::Nothing)
    .doc("Copies each variable of FROM to the same name in TO. The other variables of TO stay. A name \
         in `posted` that has a `.` is left out, since it would hide a field of a record.")
    .examples(&[("<set-var day::dish=rice><copy-package day night><get-var night::dish>", "rice")]);

fn copy_package(call: &mut Call<'_>) -> Result<Value> {
    let (from, to) = (operand(&call.text(0)?), operand(&call.text(1)?));
    let is_form = call.package_name(&from).is_some_and(|name| *name == *"POSTED");
    for (name, variable) in call.variables(&from)? {
        if !(is_form && name.contains('.')) {
            call.replace(&Ref::new(&to, &name), variable);
        }
    }
    Ok(Value::EMPTY)
}

pub(super) const MAKE_INNOCUOUS: Tag = Tag::simple("make-innocuous", "[NAME...]", make_innocuous)
    .doc(
        "Writes `&`, `<` and `>` as entities in every element of every text variable of each \
         package. Data needs none of this, since it is escaped where it lands.",
    )
    .examples(&[(
        "<set-var note::text=\"<b>R&D</b>\"><make-innocuous note><get-var note::text>",
        "&lt;b&gt;R&amp;D&lt;/b&gt;",
    )]);

fn make_innocuous(call: &mut Call<'_>) -> Result<Value> {
    for name in call.args() {
        let package = operand(&call.text(name)?);
        for (name, variable) in call.variables(&package)? {
            call.tick()?;
            let elements = variable.elements();
            if !elements.is_empty() {
                call.replace(&Ref::new(&package, &name), scalar(innocuous(&elements)?));
            }
        }
    }
    Ok(Value::EMPTY)
}

/// Records and lists stay whole: they come from outside, and are escaped where they land.
fn innocuous(elements: &Array) -> Result<Array> {
    let mut escaped = Array::new();
    for element in elements.iter() {
        escaped.push(match element.as_text() {
            Some(_) => entities::escape(&element.text()?, entities::MARKUP)?.into(),
            None => element.clone(),
        })?;
    }
    Ok(escaped)
}
