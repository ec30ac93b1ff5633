//! Repeating, and leaving early.

use mhtml_eval::{ArgumentRole, Call, Cut, Result, Role, Tag, Value};

pub(super) const WHILE: Tag = Tag::container("while", "TEST", while_)
    .role(Role::Loops)
    .doc("Evaluates the body again and again, for as long as TEST is true before a round.")
    .examples(&[(
        "<set-var n=1><while <lt n 20>><get-var n> <set-var n=<mul n 3>></while>",
        "1 3 9 ",
    )]);

fn while_(call: &mut Call<'_>) -> Result<Value> {
    let (test, body) = (call.arg(0), call.body());
    call.run_loop(|call| {
        while call.test(test)? {
            call.tick()?;
            call.emit(body)?;
        }
        Ok(())
    })
}

pub(super) const BREAK: Tag = Tag::simple("break", "", |call| call.break_out())
    .doc(
        "Ends the nearest `while` or `foreach`, from any depth: inside a macro or an argument \
         too. The round's output so far stays. It never reaches out of a function: with no loop \
         there, it ends the function, or else the page.",
    )
    .examples(&[(
        "<set-var stops[]=\"Quay\\nMill\\nZoo\"><foreach s stops><get-var s>.<ifeq <get-var s> Mill <break>></foreach>",
        "Quay.Mill.",
    )]);

pub(super) const RETURN: Tag = Tag::simple("return", "[TEXT...]", return_)
    .cut(Cut::AfterSpaces)
    .role(Role::Returns)
    .argument_roles(&[("TEXT", ArgumentRole::Value)])
    .doc(
        "Adds its TEXT to the output so far and ends the innermost loop, function or macro, or \
         else the page. Note that in a loop inside a function it ends only the loop.",
    )
    .examples(&[(
        "<defun fare age><if <lt age 5> <return free>>4 EUR</defun><fare 3>, <fare 30>",
        "free, 4 EUR",
    )]);

fn return_(call: &mut Call<'_>) -> Result<Value> {
    let value = call.value(0)?;
    call.return_with(value)
}
