//! Running one statement.

use mhtml_eval::{
    Access, ArgumentRole, Array, Block, Call, Error, ErrorKind, Kind, Record, Result, Role, Tag,
    Text, Value,
};

use super::binding::ONLY_VALUES;
use super::place::{faulty_token, written};
use super::schema;
use super::statement::Statement;
use crate::shared::store::{Link, cell};

/// How many rows the last statement changed.
#[derive(Default)]
struct Changes(u64);

pub(super) const QUERY: Tag = Tag::simple("sql::query", "STATEMENT [VALUE...] into= error=", query)
    .role(Role::Queries(schema::load))
    .argument_roles(&[("VALUE", ArgumentRole::Value), ("error=", ArgumentRole::Name(Access::Sets))])
    .doc(
        "Runs one statement, with each VALUE bound to the next `?`. With `into=` it stores the rows \
         there as records, named by their columns. Without it, it gives the first column of the \
         first row. NULL is empty, and a blob is binary.\n\n\
         Data in STATEMENT is bound too, in quotes or outside them, and is an error where no value \
         can stand. A VALUE that is binary, such as an upload, is \
         bound as a blob. For `in (?)`, the VALUE may be a list, such as `<$ ids>` or `<get-var ids[]>`.\n\n\
         A statement that the database refuses ends the page. With `error=VAR` the message goes to \
         VAR instead, which is empty if all went well, and the rest of a transaction still \
         commits. A limit, a full disk or a database that is down always ends the page.",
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
    let given = call.args().iter().skip(1).map(|it| value(call, it));
    let given = given.collect::<Result<_>>()?;
    let (into, error) = (call.array_name("into")?, call.reference("error")?);
    let link = Link::to_database(call)?;
    let place = || call.arg(0).and_then(Block::location);
    let statement = Statement::of(call.arg(0), &text, given, link.dialect());
    let statement = statement.map_err(|it| it.at(place()))?;
    if statement.values.iter().any(|it| it.as_list().is_some() || it.as_record().is_some())
        && call.args().iter().any(|it| call.is_expression(it))
    {
        return Err(Error::new("a list cannot be bound as one value")
            .with_hint("write `in (?)` for its elements, or store to-json(LIST)"));
    }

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
        Err(refusal) => {
            let token = faulty_token(&refusal, &statement.sql, link.dialect()).zip(place());
            let token = token.and_then(|(token, all)| written(&statement.sql, token, &all));
            return Err(with_advice(refusal, &text).at(token).at(place()));
        }
    };
    call.state::<Changes>().0 = changes;
    error.iter().try_for_each(|name| call.set(name, message.clone()))?;
    let Some(name) = into else { return Ok(rows.element(0)) };
    check_columns(&rows)?;
    call.replace(&name, rows);
    Ok(Value::EMPTY)
}

fn value(call: &mut Call<'_>, argument: &Block) -> Result<Value> {
    match call.value(argument)? {
        value if value.as_record().is_some() => Err(argument
            .error("a record cannot be bound as one value")
            .with_hint("give one of its fields, or <to-json NAME>")),
        value => Ok(value),
    }
}

/// A join of two tables with `*` often has two columns of one name, and a page can reach only one.
fn check_columns(rows: &Array) -> Result<()> {
    let names =
        || rows.get(0).and_then(Value::as_record).into_iter().flat_map(Record::iter).map(|it| it.0);
    let mut twins = names()
        .enumerate()
        .filter(|(at, name)| names().take(*at).any(|it| it.eq_ignore_ascii_case(name)));
    match twins.find(|(_, name)| name.as_str() != "?column?") {
        Some((_, name)) => Err(Error::new(format!("two columns are named `{name}`")).with_hint(
            format!("list the columns, and rename one with `as`, as in `b.{name} as b_{name}`"),
        )),
        None => Ok(()),
    }
}

fn with_advice(refusal: Error, statement: &Text) -> Error {
    let message = refusal.message();
    if statement.has_data() && message.contains("syntax error") {
        refusal.with_hint(ONLY_VALUES)
    } else if message.starts_with("no such table")
        || (message.starts_with("relation ") && message.ends_with("does not exist"))
    {
        refusal.with_hint("`serve` and `build` apply the files of _migrations, when they start")
    } else {
        refusal
    }
}

pub(super) const CHANGES: Tag = Tag::simple("sql::changes", "", changes)
    .doc("Gives the number of rows that the last `sql::query` inserted, updated or deleted. None is false in a test.")
    .examples(&[(
        "<sql::query \"create table berths (number integer)\">\
         <sql::query \"insert into berths values (1), (2)\"><sql::changes>",
        "2",
    )]);

fn changes(call: &mut Call<'_>) -> Result<Value> {
    Ok(Text::of(Kind::Literal, call.state::<Changes>().0.to_string()).into())
}
