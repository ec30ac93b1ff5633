//! Several statements as one.

use mhtml_eval::{Call, Error, Result, Tag, Value};

use crate::shared::store::{Link, TransactionTurn};

pub(super) const TRANSACTION: Tag = Tag::container("sql::transaction", "concurrent=", transaction)
    .doc(
        "Makes the statements of the body take effect together, or not at all. It commits at its \
         end, and when the page leaves it by `redirect`, `return` or `break`. An error or a limit \
         rolls it back, and so does leaving it with a status of 400 or more, or with an exit \
         status other than 0. One inside another is a part of that.\n\n\
         Transactions take turns, even on several servers, so what one has read is not changed by \
         another. With `concurrent=true` one does not wait its turn on PostgreSQL, and locks only \
         the rows that it writes.",
    )
    .examples(&[(
        "<sql::query \"create table holds (crates integer)\">\
         <sql::transaction>\
         <sql::query \"insert into holds values (5)\">\
         <sql::query \"update holds set crates = crates - 2\">\
         </sql::transaction>\
         <sql::query \"select crates from holds\">",
        "3",
    )]);

fn transaction(call: &mut Call<'_>) -> Result<Value> {
    let turn =
        if call.test("concurrent")? { TransactionTurn::Overlaps } else { TransactionTurn::Waits };
    Link::to_database(call)?.around(call, turn, |call| call.choose(call.body()))
}

pub(super) const ROLLBACK: Tag = Tag::simple("sql::rollback", "", rollback)
    .doc(
        "Undoes all that the innermost `sql::transaction` has done so far. The page goes on, and \
         what the body does afterwards is committed as usual.",
    )
    .examples(&[(
        "<sql::query \"create table holds (crates integer check (crates >= 0))\">\
         <sql::transaction>\
         <sql::query \"insert into holds values (5)\">\
         <sql::query \"update holds set crates = crates - 9\" error=why>\
         <when <get-var why>><sql::rollback>Too few. </when>\
         </sql::transaction>\
         <sql::query \"select count(*) from holds\">",
        "Too few. 0",
    )]);

fn rollback(call: &mut Call<'_>) -> Result<Value> {
    match Link::to_database(call)?.start_over()? {
        true => Ok(Value::EMPTY),
        false => Err(Error::new("there is no <sql::transaction> to roll back")),
    }
}
