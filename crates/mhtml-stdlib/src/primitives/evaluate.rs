//! Evaluating code that the page has put together.

use mhtml_eval::{
    ArgumentRole, Block, Call, Callable, Cut, Function, Result, Role, Shape, Tag, Text, Value,
};

pub(super) const EVAL: Tag = Tag::simple("%%eval", "[TEXT...]", eval)
    .cut(Cut::Whole)
    .role(Role::Evaluates)
    .doc(
        "Evaluates TEXT, and then evaluates the result. The white space after the tag's name is \
         kept, unless the whole result is blank.",
    )
    .examples(&[("<set-var op=mul>[<%%eval <<get-var op> 6 7>>]", "[ 42]")]);

fn eval(call: &mut Call<'_>) -> Result<Value> {
    let code = call.value(0)?;
    let result = call.capture(|call| call.rescan(code))?;
    Ok(if result.is_blank() { Value::EMPTY } else { result })
}

pub(super) const APPLY: Tag = Tag::weak("apply", "NAME [ARG...] [KEY=VALUE...]", apply)
    .role(Role::NamesTag)
    .argument_roles(&[("ARG VALUE", ArgumentRole::Deferred)])
    .doc(
        "Writes a call of the tag NAME, and evaluates it. Each ARG is pasted in without quotes, so \
         one can turn into several arguments; each VALUE stays whole. If NAME is a container, it \
         gets the body.",
    )
    .examples(&[(
        "<set-var op=add legs[]=\"12\\n30\"><apply <get-var op> <get-var legs[]>>",
        "42",
    )]);

fn apply(call: &mut Call<'_>) -> Result<Value> {
    let name = call.text(0)?.trimmed();
    if name.is_empty() {
        return Ok(Value::EMPTY);
    }
    Function::new(name.clone()).map_err(|error| error.at(call.arg(0).and_then(Block::location)))?;
    let mut code = Text::from("<").concat(&name)?;
    push_arguments(call, &mut code)?;
    code.push_str(">")?;
    if shape_of(call, &name) != Shape::Simple {
        let body = call.body().map(Block::written).transpose()?.unwrap_or_default();
        // The reader drops a newline at each end of a body, as it has done once already.
        let parts = ["\n".into(), body, "\n</".into(), name, ">".into()];
        parts.iter().try_for_each(|part| code.push(part))?;
    }
    call.rescan(code.into())
}

fn push_arguments(call: &mut Call<'_>, code: &mut Text) -> Result<()> {
    for argument in call.args().iter().skip(1) {
        let argument = call.text(argument)?;
        code.push_str(" ")?;
        code.push(&if argument.is_blank() { "\"\"".into() } else { argument })?;
    }
    for (key, value) in call.pairs().filter(|(_, value)| value.is_some()) {
        let value = Some(call.text(value)?).filter(|value| !value.is_blank()).unwrap_or_default();
        code.push_str(" ")?;
        code.push(&key.written()?.map_parts(str::to_uppercase)?)?;
        code.push_str("=")?;
        code.push(&value.quoted()?)?;
    }
    Ok(())
}

/// The shape of the tag `name`. One that is not known has no body.
pub(super) fn shape_of(call: &Call<'_>, name: &str) -> Shape {
    match call.callable(name) {
        Some(Callable::Builtin(tag)) => tag.shape(),
        Some(Callable::User(definition)) => definition.shape(),
        None => Shape::Simple,
    }
}

pub(super) const QUOTE_FOR_SET_VAR: Tag =
    Tag::simple("%%quote-for-set-var", "[TEXT...]", |call| Ok(call.text(0)?.quoted()?.into()))
        .cut(Cut::AfterSpaces)
        .doc("Evaluates TEXT and puts it in quotes, so that it reads back as one argument.")
        .examples(&[(r#"<%%quote-for-set-var the "Tern">"#, r#""the \"Tern\"""#)]);
