//! The section `relational`: `and`, `or` and `not`.

use mhtml_eval::{ArgumentRole, Call, Cut, Result, Role, Section, Tag, Value};

/// The logical operators.
pub const SECTION: Section = Section::new("relational", &[AND, OR, NOT]).repeatable().doc(
    "The logical operators. A value is false when it is blank, that is empty or only white space. \
     So is the number zero from a database, JSON, YAML or TOML. Anything else is true, the text `0` too. `and` and `or` stop evaluating once they know the \
     answer. To compare numbers see `arithmetic`, and for texts `ifeq` and `string-eq`.",
);

const AND: Tag = Tag::simple("and", "[EXPR...]", and)
    .argument_roles(&[("EXPR", ArgumentRole::Condition)])
    .doc(
        "Gives the last value if none is false, and otherwise nothing. With no arguments it gives \
         `true`. The result is rescanned.",
    )
    .examples(&[("<and true <not \"\"> sea>", "sea"), ("[<and true <get-var unset> sea>]", "[]")]);

fn and(call: &mut Call<'_>) -> Result<Value> {
    let mut last = Value::from(true);
    for expression in call.args() {
        last = call.tested_value(expression)?;
        if !last.is_true() {
            return Ok(Value::EMPTY);
        }
    }
    call.rescan(last)
}

const OR: Tag = Tag::simple("or", "[EXPR...]", or)
    .argument_roles(&[("EXPR", ArgumentRole::Alternative)])
    .doc(
        "Gives the first value that is true, or nothing. That makes it the way to supply a \
         default. The result is rescanned.",
    )
    .examples(&[("Hello, <or <get-var nickname> stranger>!", "Hello, stranger!")]);

fn or(call: &mut Call<'_>) -> Result<Value> {
    for expression in call.args() {
        let value = call.tested_value(expression)?;
        if value.is_true() {
            return call.rescan(value);
        }
    }
    Ok(Value::EMPTY)
}

const NOT: Tag = Tag::simple("not", "[TEST...]", not)
    .cut(Cut::Words)
    .role(Role::Decides)
    .doc("Gives `true` if every argument is false, and otherwise nothing. It takes no keywords.")
    .examples(&[("<not <get-var unset>>", "true"), ("<set-var n=0>[<not <get-var n>>]", "[]")]);

fn not(call: &mut Call<'_>) -> Result<Value> {
    // The arguments are the parts of one test, so all of them are evaluated.
    let mut any = false;
    for expression in call.args() {
        any |= call.test(expression)?;
    }
    Ok((!any).into())
}
