//! Running one statement.

use mhtml_eval::{Array, Block, Call, ErrorKind, Record, Ref, Result, Role, Tag, Text, Value};

use super::binding::{ONLY_VALUES, Statement};
use crate::shared::store::{Link, cell};

/// How many rows the last statement changed.
#[derive(Default)]
struct Changes(u64);

pub(super) const QUERY: Tag = Tag::simple("sql::query", "STATEMENT [VALUE...] into= error=", query)
    .doc(
        "Runs one statement, with each VALUE bound to the next `?`. With `into=` it stores the rows \
         there as records, named by their columns. Without it, it gives the first column of the \
         first row. NULL is empty, and a blob is binary.\n\n\
         Data in STATEMENT is bound too, in quotes or outside them, and is an error where no value \
         can stand. A VALUE that is `<get-var NAME>` of a binary variable, such as an upload, is \
         bound as a blob.\n\n\
         A statement that the database refuses ends the page. With `error=VAR` the message goes to \
         VAR instead, which is empty if all went well. A limit, a full disk or a database that is \
         down always ends the page.",
    )
    .examples(&[
        (
            "<sql::query \"create table ships (name text, masts integer)\">\
             <sql::query \"insert into ships values (?, ?), ('Gull', 1)\" \"Lady O'Mara\" 3>\
             <sql::query \"select * from ships order by masts\" into=ships>\
             <foreach ship ships><get-var ship.name>: <get-var ship.masts>. </foreach>",
            "Gull: 1. Lady O&#39;Mara: 3. ",
        ),
        ("<sql::query \"select 6 * 7\">", "42"),
        ("<sql::query \"select * from wrecks\" error=why><if <get-var why> \"No such list.\">", "No such list."),
    ]);

fn query(call: &mut Call<'_>) -> Result<Value> {
    let text = call.text(0)?;
    let given = call.args().iter().skip(1).map(|it| value(call, it)).collect::<Result<_>>()?;
    let (into, error) = (call.array_name("into")?, call.reference("error")?);
    let link = Link::to_database(call)?;
    let place = || call.arg(0).and_then(Block::location);
    let statement = Statement::of(call.arg(0), &text, given, link.dialect());
    let statement = statement.map_err(|it| it.at(place()))?;

    let mut rows = Array::new();
    let mut take = |row: Record| match into {
        Some(_) => rows.push(row.into()),
        None if rows.is_empty() => rows.push(cell(&row, 0)),
        None => Ok(()),
    };
    let mut run = || link.each(&statement.sql, &statement.values, &mut take);
    let (changes, message) = match if error.is_some() { link.attempt(run) } else { run() } {
        Ok(changes) => (changes, Value::EMPTY),
        Err(refusal) if refusal.kind() != ErrorKind::Tag => return Err(refusal),
        Err(refusal) if error.is_some() && link.is_open() => {
            rows = Array::new();
            (0, Text::data(refusal.message()).into())
        }
        Err(refusal) if text.has_data() && refusal.message().contains("syntax error") => {
            return Err(refusal.with_hint(ONLY_VALUES).at(place()));
        }
        Err(refusal) => return Err(refusal.at(place())),
    };
    call.state::<Changes>().0 = changes;
    error.iter().try_for_each(|name| call.set(name, message.clone()))?;
    let Some(name) = into else { return Ok(rows.element(0)) };
    call.replace(&name, rows);
    Ok(Value::EMPTY)
}

/// Evaluates a VALUE. `get-var` gives nothing for a binary variable, so that is looked up by name.
fn value(call: &mut Call<'_>, argument: &Block) -> Result<Value> {
    let value = call.value(argument)?;
    if !value.is_blank() {
        return Ok(value);
    }
    let written = argument.written()?;
    let inside = written.trim().strip_prefix('<').and_then(|it| it.strip_suffix('>'));
    let (tag, name) = inside.and_then(|it| it.split_once(char::is_whitespace)).unwrap_or_default();
    let is_getter = ["get-var", "get-var-once"].iter().any(|it| it.eq_ignore_ascii_case(tag));
    let variable = is_getter.then(|| call.variable(&Ref::parse(&written.subtext(name.trim()))));
    Ok(variable.flatten().and_then(|it| it.as_bytes().cloned()).map_or(value, Value::from))
}

pub(super) const CHANGES: Tag = Tag::simple("sql::changes", "", changes)
    .role(Role::Counts)
    .doc("Gives the number of rows that the last `sql::query` inserted, updated or deleted.")
    .examples(&[(
        "<sql::query \"create table berths (number integer)\">\
         <sql::query \"insert into berths values (1), (2)\"><sql::changes>",
        "2",
    )]);

fn changes(call: &mut Call<'_>) -> Result<Value> {
    Ok(i64::try_from(call.state::<Changes>().0).unwrap_or(i64::MAX).into())
}
