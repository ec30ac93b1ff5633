//! Choosing among all the records.

use std::cmp::Ordering;

use mhtml_eval::{Array, Call, Charge, Package, Ref, Result, Tag, Text, Value, Variable};

use super::file;
use super::records::fields_in;
use crate::shared::names;
use crate::shared::store::packing::Entry;
use crate::shared::store::{Link, cell, string};

/// The rows come some at a time, since a test may use the file too.
const NEXT_ROWS: &str =
    "SELECT key, fields FROM mhtml_records WHERE key > $1 ORDER BY key LIMIT 64";

pub(super) const QUERY: Tag = Tag::simple("database-query", "VAR TEST format= keys= sort= sortorder=", query)
    .doc(
        "Finds the records for which TEST is not blank, and gives `format=` for each. Both are \
         evaluated in a package of the record's fields and its `key`, so other variables need their \
         package, as in `default::limit`.\n\n\
         `keys=` names an array for the keys. With neither that nor `format=`, the tag gives the \
         keys, one a line. `sort=a,b` orders by those fields, as texts and ignoring letter case, and \
         `sortorder=reverse` turns the order round.",
    )
    .examples(&[(
        "<with-open-database db crew.db mode=write-create>\
         <set-var years=12 ok=<database-save-record db olle years>>\
         <set-var years=3 ok=<database-save-record db ines years>>\
         <database-query db <gt years 5> format=\"<get-var key> has <get-var years>.\">\
         </with-open-database>",
        "olle has 12.",
    )]);

struct Found {
    key: Text,
    fields: Vec<Entry>,
    /// What it is sorted by, in lower case.
    rank: Vec<Text>,
    _charge: Charge,
}

impl Found {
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
    let (link, keys) = (file::to_read(call)?, call.array_name("keys")?);
    let (sort, orders) = (call.text("sort")?, call.text("sortorder")?);
    let sort = Vec::from_iter(words(&sort).map(|name| Ref::parse(&sort.subtext(name))));
    let reversed = Vec::from_iter(words(&orders).map(|it| it.eq_ignore_ascii_case("reverse")));
    let mut found = link.map_or(Ok(Vec::new()), |link| matches(call, &link, &sort))?;
    found.sort_by(|a, b| compare(a, b, &reversed));

    let found_keys = found.iter().map(|it| it.key.clone());
    match (keys, call.arg("format")) {
        (None, None) => return names::listing(found_keys).map(Value::from),
        (Some(name), _) => call.replace(&name, Array::from_iter(found_keys.map(Value::from))),
        (None, Some(_)) => {}
    }
    if call.arg("format").is_some() {
        for record in &found {
            call.tick()?;
            record.inside(call, |call| call.emit("format"))?;
        }
    }
    Ok(Value::EMPTY)
}

fn words(list: &str) -> impl Iterator<Item = &str> {
    list.split(',').map(str::trim).filter(|word| !word.is_empty())
}

fn matches(call: &mut Call<'_>, link: &Link, sort: &[Ref<'_>]) -> Result<Vec<Found>> {
    let (mut found, mut last) = (Vec::new(), Text::new());
    loop {
        let rows = link.rows(NEXT_ROWS, &[string(&last)])?;
        if rows.is_empty() {
            return Ok(found);
        }
        for row in rows {
            call.tick()?;
            last = cell(&row, 0).text()?;
            let fields = fields_in(call, &cell(&row, 1))?;
            let _charge = Charge::of::<Entry>(fields.len() + sort.len() + 2)?;
            let record = Found { key: last.clone(), fields, rank: Vec::new(), _charge };
            let rank = record.inside(call, |call| {
                let rank = sort.iter().map(|it| call.get(it).text()?.map_parts(str::to_lowercase));
                let rank = rank.collect::<Result<_>>()?;
                Ok(call.test(1)?.then_some(rank))
            })?;
            found.extend(rank.map(|rank| Found { rank, ..record }));
        }
    }
}

/// Each field has the order at its own position, or else the last that is given. The key comes last.
fn compare(a: &Found, b: &Found, reversed: &[bool]) -> Ordering {
    let pairs = a.rank.iter().zip(&b.rank).chain([(&a.key, &b.key)]).enumerate();
    let mut orders =
        pairs.map(|(position, (a, b))| match reversed.get(position).or(reversed.last()) {
            Some(true) => b.cmp(a),
            _ => a.cmp(b),
        });
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}
