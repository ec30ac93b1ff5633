//! Inspecting the definition of a tag.

use mhtml_eval::{
    Array, Call, Callable, Definition, DefinitionKind, Result, Role, Shape, Tag, Text, Value,
};

use crate::shared::names;

/// What `describe` says of the user tag that the first argument names, if there is one.
fn inspect(call: &mut Call<'_>, describe: fn(&Definition) -> Result<Text>) -> Result<Value> {
    match named(call)? {
        Some(Callable::User(definition)) => Ok(describe(&definition)?.into()),
        _ => Ok(Value::EMPTY),
    }
}

fn named(call: &mut Call<'_>) -> Result<Option<Callable>> {
    let name = call.text(0)?.trimmed();
    Ok(call.callable(&name))
}

pub(super) const FUNCTION_ARGUMENTS: Tag =
    Tag::simple("%%function-arguments", "NAME", function_arguments)
        .doc("Gives the words of a user tag's parameter list, each followed by a newline.")
        .examples(&[(
            "<defun hail who &key loud></defun><%%function-arguments hail>",
            "who\n&key\nloud\n",
        )]);

fn function_arguments(call: &mut Call<'_>) -> Result<Value> {
    inspect(call, |definition| names::listing(definition.parameters().iter().cloned()))
}

pub(super) const FUNCTION_DOCUMENTATION: Tag =
    Tag::simple("%%function-documentation", "NAME", function_documentation)
        .doc(
            "Gives the comments at the start of a user tag's body. They are kept only if \
             `mhtml::gather-documentation` was set when it was defined.",
        )
        .examples(&[(
            "<set-var mhtml::gather-documentation=true><defun hail>\n;;; Greets.\nAhoy</defun><%%function-documentation hail>",
            " Greets.\n",
        )]);

fn function_documentation(call: &mut Call<'_>) -> Result<Value> {
    inspect(call, |definition| Ok(definition.documentation().clone()))
}

pub(super) const FUNCTION_DEF: Tag =
    Tag::simple("%%function-def", "NAME", |call| inspect(call, source))
        .aliases(&["function-def"])
        .doc("Gives source that defines the user tag NAME again.")
        .examples(&[(
            "<defsubst hail>Ahoy, %0</defsubst><function-def hail>",
            "<defsubst HAIL>\nAhoy, %0\n</defsubst>",
        )]);

fn source(definition: &Definition) -> Result<Text> {
    let (definer, body) = (Text::from(definer(definition.kind())), definition.text()?);
    let mut source = Text::from("<").concat(&definer)?;
    let name = definition.name().map_parts(str::to_uppercase)?;
    for word in [name].iter().chain(definition.parameters()).chain(&options(definition)?) {
        source.push_str(" ")?;
        source.push(word)?;
    }
    let closer = if body.is_blank() { "</" } else { "\n</" };
    let parts = [">\n".into(), body, closer.into(), definer, ">".into()];
    parts.iter().try_for_each(|part| source.push(part))?;
    Ok(source)
}

/// The keywords of a definition, less those that its definer assumes.
fn options(definition: &Definition) -> Result<Vec<Text>> {
    let is_function = definition.kind() == DefinitionKind::Function;
    let package = match definition.package() {
        name if name.is_blank() => is_function.then(|| "package=\"\"".into()),
        name if is_function && name.eq_ignore_ascii_case("local") => None,
        name => Some(Text::from("package=").concat(name)?),
    };
    let level = definition.debug_level();
    let debug = (level != 0).then(|| Text::source(&format!("debug={level}")));
    let whitespace = match definition.deletes_whitespace() {
        true => Some("whitespace=delete".into()),
        false => is_function.then(|| "whitespace=keep".into()),
    };
    let nocompile = definition.nocompile().then(|| "nocompile=true".into());
    Ok([package, debug, whitespace, nocompile].into_iter().flatten().collect())
}

fn definer(kind: DefinitionKind) -> &'static str {
    match kind {
        DefinitionKind::Function => "defun",
        DefinitionKind::Simple => "defsubst",
        DefinitionKind::Container => "defmacro",
        DefinitionKind::Weak => "defweakmacro",
    }
}

pub(super) const FUNCTION_ALIST: Tag = Tag::simple("%%function-alist", "NAME", function_alist)
    .role(Role::NamesTag)
    .doc(
        "Gives an alist that describes a tag: its `NAME` and `TYPE` and, for a user tag, its \
         `BODY`, `DEBUG-LEVEL`, `FLAGS`, `PACKAGE` and `PARAMETERS`.",
    )
    .examples(&[("<%%function-alist apply>", r#"(("NAME" . "APPLY")("TYPE" . "DEFWEAKMACRO"))"#)]);

fn function_alist(call: &mut Call<'_>) -> Result<Value> {
    let entries = match named(call)? {
        Some(Callable::User(definition)) => user_entries(&definition)?,
        Some(Callable::Builtin(tag)) => builtin_entries(tag),
        None => Vec::new(),
    };
    Ok(Text::alist(entries)?.into())
}

fn user_entries(definition: &Definition) -> Result<Vec<(Text, Array)>> {
    let flags = [
        definition.deletes_whitespace().then_some("WHITESPACE-DELETED"),
        (definition.kind() == DefinitionKind::Weak).then_some("WEAK-MACRO"),
        definition.takes_keywords().then_some("ACCEPT-KEYWORDS"),
    ];
    Ok(vec![
        entry("BODY", [definition.text()?]),
        entry("DEBUG-LEVEL", [definition.debug_level()]),
        entry("FLAGS", flags.into_iter().flatten()),
        entry("NAME", [definition.name().clone()]),
        entry("PACKAGE", [definition.package().clone()]),
        entry("PARAMETERS", definition.parameters().iter().cloned()),
        entry("TYPE", [upper(definer(definition.kind()))]),
    ])
}

fn builtin_entries(tag: &Tag) -> Vec<(Text, Array)> {
    let kind = match tag.shape() {
        Shape::Container => DefinitionKind::Container,
        Shape::Weak => DefinitionKind::Weak,
        _ => DefinitionKind::Function,
    };
    vec![entry("NAME", [upper(tag.name())]), entry("TYPE", [upper(definer(kind))])]
}

fn entry(name: &'static str, elements: impl IntoIterator<Item: Into<Value>>) -> (Text, Array) {
    (name.into(), elements.into_iter().map(Into::into).collect())
}

fn upper(literal: &'static str) -> Text {
    Text::source(&literal.to_uppercase())
}
