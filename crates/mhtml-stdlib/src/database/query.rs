//! Choosing among all the records.

use mhtml_eval::{
    Access, ArgumentRole, Array, Call, Charge, Error, Package, Ref, Result, Tag, Text, Value,
    Variable, excerpt,
};

use super::records::fields_in;
use super::{file, sort};
use crate::shared::names;
use crate::shared::store::packing::StoredVariable;
use crate::shared::store::{Link, cell, string};

/// The rows come some at a time, since a test may use the file too.
const NEXT_ROWS: &str =
    "SELECT key, fields FROM mhtml_records WHERE key > $1 ORDER BY key LIMIT 64";

pub(super) const QUERY: Tag = Tag::simple(
    "database-query",
    "VAR TEST format= keys= sort= sortorder= order= predicate=FUNC search-limit= window-start= \
     window-length= format-limit=",
    query,
)
.reads("VAR")
.argument_roles(&[
    ("TEST format=", ArgumentRole::Deferred),
    ("keys=", ArgumentRole::Name(Access::Sets)),
])
.doc(
    "Finds the records for which TEST is true, and gives `format=` for each. Both are \
     evaluated in a package of the record's fields and its `key`, so other variables need their \
     package, as in `default::limit`. `keys=` names an array for the keys. With neither that nor \
     `format=`, the tag gives the keys, one a line.\n\n\
     `sort=a,b` orders by those fields as `sort-by` does, but ignoring letter case, and `order=` \
     is for their dates. `sortorder=descending` or `reverse` turns the order round. `predicate=` \
     names a tag that compares two records instead. It gets the `sort=` fields of one and then of \
     the other, and gives `less`, `equal` or `greater`, or a number with that sign.\n\n\
     `search-limit=` ends the search after so many records are found, before they are sorted. \
     `window-start=` passes over so many of the sorted records, and `window-length=` and \
     `format-limit=` each say how many are given at most. Beside `format=`, `keys=` still gets \
     all that were found. A limit of 0 is none.",
)
.examples(&[(
    "<with-open-database db crew.db mode=write-create>\
     <set-var years=12 ok=<database-save-record db olle years>>\
     <set-var years=3 ok=<database-save-record db ines years>>\
     <database-query db <gt years 5> format=\"<get-var key> has <get-var years>.\">\
     </with-open-database>",
    "olle has 12.",
)]);

struct FoundRecord {
    key: Text,
    fields: Vec<StoredVariable>,
    _charge: Charge,
}

impl FoundRecord {
    fn inside<'a, T>(
        &self,
        call: &mut Call<'a>,
        body: impl FnOnce(&mut Call<'a>) -> Result<T>,
    ) -> Result<T> {
        call.in_package(&Package::ANONYMOUS, |call| {
            for field in &self.fields {
                call.replace(&Ref::new(&Package::CURRENT, &field.name), field.variable.clone());
            }
            call.replace(&"key".into(), Variable::new(self.key.clone().into())?);
            body(call)
        })
    }
}

fn query(call: &mut Call<'_>) -> Result<Value> {
    let (link, keys, sort) = (file::to_read(call)?, call.array_name("keys")?, call.text("sort")?);
    let sort = Vec::from_iter(sort::words(&sort).map(|name| Ref::parse(&sort.subtext(name))));
    let (found, rows) = link.map_or(Ok(Default::default()), |link| matches(call, &link, &sort))?;
    let order = sort::sorted(call, &rows, sort.len())?;
    let start = count(call, "window-start")?.unwrap_or(0);
    let length = count(call, "window-length")?.unwrap_or(usize::MAX);
    let length = length.min(limit(call, "format-limit")?);
    let all = order.into_iter().map(|index| &found[index]);
    let window = all.clone().skip(start).take(length);

    let key = |record: &FoundRecord| record.key.clone();
    match (keys, call.arg("format")) {
        (None, None) => return names::listing(window.map(key)).map(Value::from),
        (Some(name), None) => {
            call.replace(&name, Array::from_iter(window.map(key).map(Value::from)));
        }
        (keys, Some(format)) => {
            if let Some(name) = keys {
                call.replace(&name, Array::from_iter(all.map(key).map(Value::from)));
            }
            for record in window {
                call.tick()?;
                record.inside(call, |call| call.emit(format))?;
            }
        }
    }
    Ok(Value::EMPTY)
}

/// The value of a keyword that counts records, unless it is blank.
fn count(call: &mut Call<'_>, keyword: &str) -> Result<Option<usize>> {
    let text = call.text(keyword)?.trimmed();
    let refusal =
        |_| Error::new(format!("{keyword}= is a number of records, not `{}`", excerpt(&text)));
    (!text.is_empty()).then(|| text.parse().map_err(refusal)).transpose()
}

fn limit(call: &mut Call<'_>, keyword: &str) -> Result<usize> {
    Ok(count(call, keyword)?.filter(|count| *count > 0).unwrap_or(usize::MAX))
}

/// The records that pass the test, in order of key, and the values of their fields to `sort` by.
fn matches(
    call: &mut Call<'_>,
    link: &Link,
    sort: &[Ref<'_>],
) -> Result<(Vec<FoundRecord>, Vec<Vec<Value>>)> {
    let (mut found, mut values, mut last) = (Vec::new(), Vec::new(), Text::new());
    let most = limit(call, "search-limit")?;
    loop {
        let rows = link.rows(NEXT_ROWS, &[string(&last)])?;
        if rows.is_empty() {
            return Ok((found, values));
        }
        for row in rows {
            call.tick()?;
            last = cell(&row, 0).text()?;
            let fields = fields_in(call, &cell(&row, 1))?;
            let _charge = Charge::of::<StoredVariable>(fields.len() + sort.len() + 2)?;
            let record = FoundRecord { key: last.clone(), fields, _charge };
            let passed = record.inside(call, |call| {
                let values = Vec::from_iter(sort.iter().map(|name| call.get(name)));
                Ok(call.test(1)?.then_some(values))
            })?;
            if let Some(passed) = passed {
                found.push(record);
                values.push(passed);
            }
            if found.len() == most {
                return Ok((found, values));
            }
        }
    }
}
