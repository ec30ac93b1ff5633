//! Watching calls.

use mhtml_eval::{Block, Call, Callable, Result, Tag, Value, leading_integer};

use crate::shared::names;

pub(super) const DEBUGGING_ON: Tag = Tag::simple("debugging-on", "[NAME=LEVEL...]", debugging_on)
    .doc(
        "Sets the debug level of each user tag: 1 if there is no LEVEL, and 0 for off. While the \
         tag runs, the variable `:debug-level` holds it, and above 5 each call is logged. The \
         arguments are not evaluated.",
    )
    .examples(&[(
        "<defun dive>[<get-var :debug-level>]</defun><dive><debugging-on dive=2><dive>",
        "[][2]",
    )]);

fn debugging_on(call: &mut Call<'_>) -> Result<Value> {
    for (name, level) in call.pairs() {
        if let Some(Callable::User(definition)) = call.callable(&name.written()?) {
            let level = level.map(Block::written).transpose()?;
            definition.set_debug_level(level.map_or(1, |it| leading_integer(&it).unwrap_or(0)));
        }
    }
    Ok(Value::EMPTY)
}

pub(super) const STACK_TRACE: Tag = Tag::simple("%%stack-trace", "", stack_trace)
    .doc(
        "Gives the names of the tags being evaluated, outermost first and each followed by a \
         newline. Calls are tracked only while `mhtml::remember-function-calls` is set.",
    )
    .examples(&[(
        "<set-var mhtml::remember-function-calls=true><defun dive><%%stack-trace></defun><dive>",
        "dive\n%%STACK-TRACE\n",
    )]);

fn stack_trace(call: &mut Call<'_>) -> Result<Value> {
    Ok(names::listing(call.stack_trace().iter().cloned())?.into())
}
