//! Tags that act on a variable as a whole.

use mhtml_eval::{
    ArgumentRole, Array, Call, Callable, DefinitionKind, Gives, Result, Role, Select, Shape, Tag,
    Text, Value, Variable,
};

/// The variable that an argument names, if it exists.
pub(super) fn named<'a>(
    call: &mut Call<'a>,
    argument: impl Select<'a>,
) -> Result<Option<Variable>> {
    Ok(call.var_name(argument)?.and_then(|name| call.variable(&name)))
}

pub(super) const UNSET_VAR: Tag = Tag::simple("unset-var", "[VAR...]", unset_var)
    .changes("VAR")
    .argument_roles(&[("VAR", ArgumentRole::OptionalName)])
    .gives(Gives::Nothing)
    .doc("Removes each variable, with all its elements.")
    .examples(&[("<set-var flag=red><unset-var flag>[<var-exists flag>]", "[]")]);

fn unset_var(call: &mut Call<'_>) -> Result<Value> {
    for name in call.args() {
        if let Some(name) = call.var_name(name)? {
            call.remove(&name);
        }
    }
    Ok(Value::EMPTY)
}

pub(super) const VAR_EXISTS: Tag =
    Tag::simple("var-exists", "VAR", |call| Ok(named(call, 0)?.is_some().into()))
        .reads("VAR")
        .role(Role::Decides)
        .argument_roles(&[("VAR", ArgumentRole::OptionalName)])
        .doc("Gives `true` if the variable exists, even with an empty value.")
        .examples(&[("<set-var note=\"\">[<var-exists note>] [<var-exists other>]", "[true] []")]);

pub(super) const COPY_VAR: Tag = Tag::simple("copy-var", "FROM-VAR TO-VAR...", copy_var)
    .reads("FROM-VAR")
    .sets("TO-VAR")
    .gives(Gives::Nothing)
    .doc(
        "Makes each TO-VAR an independent copy of FROM-VAR, or removes it if FROM-VAR does not \
         exist. Tags can be copied too: they are the variables of the packages `*meta-html*` and \
         `*user-functions*`.",
    )
    .examples(&[
        ("<set-var old[]=\"x\\ny\"><copy-var old new><set-var old[1]=z><get-var new[1]>", "y"),
        ("<copy-var *meta-html*::get-var *meta-html*::show><set-var x=9><show x>", "9"),
    ]);

fn copy_var(call: &mut Call<'_>) -> Result<Value> {
    let Some(from) = call.var_name(0)? else { return Ok(Value::EMPTY) };
    let original = call.variable(&from);
    for to in call.args().iter().skip(1) {
        match (call.var_name(to)?, &original) {
            (Some(to), Some(original)) => call.replace(&to, original.clone()),
            (Some(to), None) => call.remove(&to),
            (None, _) => {}
        }
    }
    Ok(Value::EMPTY)
}

pub(super) const CONTENT_LENGTH: Tag = Tag::simple("content-length", "VAR", content_length)
    .reads("VAR")
    .doc("Gives the number of bytes of a binary variable, or of elements of a text variable.")
    .examples(&[("<hex-to-contents C0FFEE blob><content-length blob>", "3")]);

fn content_length(call: &mut Call<'_>) -> Result<Value> {
    Ok(named(call, 0)?.filter(|it| it.as_callable().is_none()).map(|it| size(&it)).into())
}

fn size(variable: &Variable) -> usize {
    variable.as_bytes().map_or_else(|| variable.elements().len(), |bytes| bytes.len())
}

pub(super) const SYMBOL_INFO: Tag = Tag::simple("symbol-info", "VAR", symbol_info)
    .reads("VAR")
    .argument_roles(&[("VAR", ArgumentRole::OptionalName)])
    .doc(
        "Gives an alist that describes the variable, if it exists: its `TYPE`, its `SIZE`, and \
         `READONLY` if it is.",
    )
    .examples(&[(
        "<set-var x=1><symbol-info x>",
        r#"(("MODIFIED" . "true")("SIZE" . "1")("TYPE" . "STRING"))"#,
    )]);

fn symbol_info(call: &mut Call<'_>) -> Result<Value> {
    let Some(variable) = named(call, 0)? else { return Ok(Value::EMPTY) };
    let entries = [
        ("MODIFIED", Value::from(true)),
        ("SIZE", size(&variable).into()),
        ("TYPE", type_name(&variable).into()),
    ];
    let entries =
        entries.into_iter().chain(variable.is_read_only().then(|| ("READONLY", true.into())));
    Ok(Text::alist(entries.map(|(name, value)| (name.into(), Array::from_iter([value]))))?.into())
}

fn type_name(variable: &Variable) -> &'static str {
    match variable.as_callable() {
        None if variable.as_bytes().is_some() => "BINARY",
        None => "STRING",
        Some(Callable::Builtin(tag)) if tag.shape() == Shape::Simple => "PRIM DEFUN",
        Some(Callable::Builtin(_)) => "PRIM MACRO",
        Some(Callable::User(definition)) => match definition.kind() {
            DefinitionKind::Function => "USER DEFUN",
            DefinitionKind::Simple => "USER SUBST",
            DefinitionKind::Container | DefinitionKind::Weak => "USER MACRO",
        },
    }
}
