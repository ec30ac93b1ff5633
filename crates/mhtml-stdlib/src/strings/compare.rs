//! Comparing texts.

use std::cmp::Ordering;

use mhtml_eval::{ArgumentRole, Call, Result, Role, Tag, Value};

use crate::shared::compare::{folded, same};

pub(super) const STRING_EQ: Tag = Tag::simple("string-eq", "A B caseless=", string_eq)
    .role(Role::Decides)
    .argument_roles(&[("A B", ArgumentRole::Compared)])
    .doc("Gives `true` if A and B are the same text, or both blank. `caseless=true` ignores letter case.")
    .examples(&[("[<string-eq Oak oak>] [<string-eq Oak oak caseless=true>]", "[] [true]")]);

fn string_eq(call: &mut Call<'_>) -> Result<Value> {
    let (a, b) = (call.value(0)?, call.value(1)?);
    Ok(same(&a, &b, call.test("caseless")?)?.into())
}

pub(super) const STRING_NEQ: Tag = Tag::simple("string-neq", "A B caseless=", string_neq)
    .role(Role::Decides)
    .argument_roles(&[("A B", ArgumentRole::Compared)])
    .doc(
        "Gives `true` unless A and B are the same text. Unlike `string-eq`, it tells one blank \
         text from another. `caseless=true` ignores letter case.",
    )
    .examples(&[("[<string-neq oak ash>] [<string-neq oak oak>]", "[true] []")]);

fn string_neq(call: &mut Call<'_>) -> Result<Value> {
    Ok(order(call)?.is_ne().into())
}

pub(super) const STRING_COMPARE: Tag =
    Tag::simple("string-compare", "A B caseless=", string_compare)
        .argument_roles(&[("A B", ArgumentRole::Compared)])
        .doc(
            "Gives `less`, `equal` or `greater`, as A stands to B in the order of code points. \
         `caseless=true` ignores letter case.",
        )
        .examples(&[(
            "<string-compare Yew ash> <string-compare Yew ash caseless=true>",
            "less greater",
        )]);

fn string_compare(call: &mut Call<'_>) -> Result<Value> {
    Ok(Value::from(match order(call)? {
        Ordering::Less => "less",
        Ordering::Equal => "equal",
        Ordering::Greater => "greater",
    }))
}

fn order(call: &mut Call<'_>) -> Result<Ordering> {
    let (a, b) = (call.text(0)?, call.text(1)?);
    Ok(if call.test("caseless")? { folded(&a).cmp(&folded(&b)) } else { a.cmp(&b) })
}
