//! Writing to the logs, and reading them.

use mhtml_eval::{Block, Call, Cut, Log, Result, Tag, Text, Value};

use super::marker::{self, Marker};

pub(super) const PAGE_DEBUG: Tag = Tag::simple("page-debug", "[TEXT...]", page_debug)
    .cut(Cut::Whole)
    .doc("Evaluates all of its text, quotes and spacing included, and adds that to the debug log.")
    .examples(&[("<page-debug crew=<add 3 1>><debugging-output retrieve>", " crew=4\n")]);

fn page_debug(call: &mut Call<'_>) -> Result<Value> {
    let message = call.text(0)?;
    if !message.is_blank() {
        call.log(Log::Debug, &message)?;
    }
    Ok(Value::EMPTY)
}

pub(super) const PAGE_DEBUG_EXPR: Tag = Tag::container("page-debug-expr", "", page_debug_expr)
    .doc("Adds the body to the debug log: as it is written, and then as it evaluates.")
    .examples(&[(
        "<page-debug-expr><add 3 1></page-debug-expr><debugging-output retrieve>",
        " <add 3 1> = 4\n",
    )]);

fn page_debug_expr(call: &mut Call<'_>) -> Result<Value> {
    let mut message = Text::from(" ");
    message.push(&call.body().map(Block::written).transpose()?.unwrap_or_default())?;
    message.push_str(" = ")?;
    message.push(&call.text(call.body())?)?;
    call.log(Log::Debug, &message)?;
    Ok(Value::EMPTY)
}

pub(super) const DEBUGGING_OUTPUT: Tag =
    Tag::simple("debugging-output", "[ACTION...]", |call| perform(call, &marker::DEBUG))
        .doc(
            "Shows the debug log. With no ACTION, it marks the place where the log appears as HTML \
             when the page has finished. The ACTION `retrieve` gives the log's text so far, and \
             `clear` empties it.",
        )
        .examples(&[
            ("<page-debug ok>[<debugging-output retrieve clear retrieve>]", "[ ok\n]"),
            (
                "<debugging-output><page-debug late>",
                "<h2>Output From Debugging Statements</h2><p> late\n<br>",
            ),
        ]);

pub(super) const SYSTEM_ERROR_OUTPUT: Tag =
    Tag::simple("system-error-output", "[ACTION...]", |call| perform(call, &marker::SYSTEM_ERROR))
        .doc("As `debugging-output`, for the log of the operating system's failures.")
        .examples(&[("<page-debug ok>[<system-error-output retrieve>]", "[]")]);

fn perform(call: &mut Call<'_>, marker: &Marker) -> Result<Value> {
    if call.args().is_empty() {
        return Ok(marker.leave(call));
    }
    let mut retrieved = Text::new();
    for action in call.args() {
        let action = call.text(action)?;
        let log = call.log_mut(marker.log);
        if action.eq_ignore_ascii_case("retrieve") {
            retrieved.push(log)?;
        } else if action.eq_ignore_ascii_case("clear") {
            *log = Text::new();
        }
    }
    Ok(retrieved.into())
}
