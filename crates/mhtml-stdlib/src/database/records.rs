//! Saving, loading and deleting one record.

use mhtml_eval::{
    ArgumentRole, Array, Call, Gives, Package, Ref, Result, Tag, Text, Value, excerpt,
};

use super::file::{self, failure};
use crate::shared::names;
use crate::shared::store::packing::{self, StoredVariable, damaged};
use crate::shared::store::{Link, string};

/// The fields of a record as it is stored.
pub(super) fn fields_in(call: &Call<'_>, stored: &Value) -> Result<Vec<StoredVariable>> {
    let field = |triple: &Value| {
        let triple = triple.as_list().filter(|it| it.len() == 3).ok_or_else(damaged)?;
        let (package, name) = (triple.element(0).text()?, triple.element(1).text()?);
        Ok(StoredVariable { package, name, variable: packing::variable_of(triple.element(2))? })
    };
    packing::unpack(call, stored)?.as_list().ok_or_else(damaged)?.iter().map(field).collect()
}

fn triple_of(StoredVariable { package, name, variable }: &StoredVariable) -> Result<Value> {
    let [package, name] = [package, name].map(|it| Text::data(&it.to_uppercase()).into());
    Ok(Value::list(Array::from_iter([package, name, packing::value_of(variable)?])))
}

pub(super) const SAVE_RECORD: Tag =
    Tag::simple("database-save-record", "VAR KEY [NAME...] package= prefix=", save_record)
        .reads("VAR")
        .argument_roles(&[("NAME", ArgumentRole::OptionalName)])
        .gives(Gives::Status)
        .doc(
            "Stores the variables as the record KEY, in place of any that it had. A NAME keeps the \
             package that it is written with, or is stored as if it were in `package=`, which \
             may also be spelled `prefix=`.",
        )
        .examples(&[(
            "<set-var rank=mate><with-open-database db crew.db mode=write-create>\
             <if <database-save-record db ines rank> Saved.></with-open-database>",
            "Saved.",
        )]);

fn save_record(call: &mut Call<'_>) -> Result<Value> {
    let (link, key, renamed) = (file::to_write(call)?, call.text(1)?, named_package(call)?);
    let mut fields = Vec::new();
    for argument in call.args().iter().skip(2) {
        let written = call.text(argument)?;
        let (prefix, name) = names::parted(&written);
        let own = (!prefix.is_empty()).then(|| Package::parse(&prefix));
        let package = renamed.as_ref().or(own.as_ref()).and_then(|it| call.package_name(it));
        let name = name.subtext(name.strip_suffix("[]").unwrap_or(&name));
        if let Some(variable) = call.variable(&Ref::array(&written)) {
            fields.push(StoredVariable { package: package.unwrap_or_default(), name, variable });
        }
    }
    save(call, link, &key, &fields)
}

pub(super) const SAVE_PACKAGE: Tag = Tag::simple("database-save-package", "VAR KEY PACKAGE strip=", save_package).reads("VAR")
    .gives(Gives::Status)
    .doc("Stores all the variables of PACKAGE as the record KEY. With `strip=true` their names lose the package.")
    .examples(&[(
        "<set-var form::rank=cook><with-open-database db crew.db mode=write-create>\
         <and <database-save-package db olle form strip=true> <database-load-record db olle> <get-var rank>>\
         </with-open-database>",
        "cook",
    )]);

fn save_package(call: &mut Call<'_>) -> Result<Value> {
    let (link, key) = (file::to_write(call)?, call.text(1)?);
    let (package, strip) = (call.package(2)?.unwrap_or(Package::CURRENT), call.test("strip")?);
    let prefix = call.package_name(&package).filter(|_| !strip).unwrap_or_default();
    let variables = call.variables(&package)?.into_iter();
    let fields = variables.map(|(name, variable)| StoredVariable {
        package: prefix.clone(),
        name,
        variable,
    });
    save(call, link, &key, &Vec::from_iter(fields))
}

fn save(call: &mut Call<'_>, link: Link, key: &Text, fields: &[StoredVariable]) -> Result<Value> {
    if key.is_blank() {
        return failure(call, "the key of a record cannot be blank");
    }
    let mut triples = Array::new();
    fields.iter().try_for_each(|field| triples.push(triple_of(field)?))?;
    let row = [string(key), packing::pack(&Value::list(triples))?];
    link.run("INSERT OR REPLACE INTO mhtml_records (key, fields) VALUES ($1, $2)", &row)?;
    Ok(true.into())
}

pub(super) const LOAD_RECORD: Tag = Tag::simple("database-load-record", "VAR KEY package= prefix=", load_record).reads("VAR")
    .argument_roles(&[("package= prefix=", ArgumentRole::PackageOrCurrent)])
    .gives(Gives::Status)
    .doc(
        "Sets the variables of the record KEY. They go to `package=`, or else to the package that \
         they were stored with, or else to the current one. `prefix=` is the same as `package=`.",
    )
    .examples(&[(
        "<set-var rank=mate><with-open-database db crew.db mode=write-create>\
         <if <and <database-save-record db ines rank> <database-load-record db ines package=found>> \
         <get-var found::rank>></with-open-database>",
        "mate",
    )]);

fn load_record(call: &mut Call<'_>) -> Result<Value> {
    let (link, key, into) = (file::to_read(call)?, call.text(1)?, named_package(call)?);
    let Some(link) = link else { return Ok(Value::EMPTY) };
    let stored =
        link.first_cell("SELECT fields FROM mhtml_records WHERE key = $1", &[string(&key)])?;
    let Some(stored) = stored else { return missing(call, &key) };
    for StoredVariable { package, name, variable } in fields_in(call, &stored)? {
        let package = into.clone().unwrap_or_else(|| Package::parse(&package));
        call.replace(&Ref::new(&package, &name), variable);
    }
    Ok(true.into())
}

pub(super) const DELETE_RECORD: Tag =
    Tag::simple("database-delete-record", "VAR KEY", delete_record)
        .reads("VAR")
        .gives(Gives::Status)
        .doc("Removes the record KEY.")
        .examples(&[(
            "<with-open-database db crew.db mode=write-create>\
         <and <database-save-record db ines> <database-delete-record db ines> Deleted.> \
         <if <database-delete-record db ines> Deleted. Missing.></with-open-database>",
            "Deleted. Missing.",
        )]);

fn delete_record(call: &mut Call<'_>) -> Result<Value> {
    let (link, key) = (file::to_write(call)?, call.text(1)?);
    match link.run("DELETE FROM mhtml_records WHERE key = $1", &[string(&key)])? {
        0 => missing(call, &key),
        _ => Ok(true.into()),
    }
}

fn named_package(call: &mut Call<'_>) -> Result<Option<Package>> {
    call.package(call.arg("package").or(call.arg("prefix")))
}

fn missing(call: &mut Call<'_>, key: &str) -> Result<Value> {
    failure(call, &format!("there is no record `{}`", excerpt(key)))
}
