//! The section `macros`: tags that a page defines for itself.

use mhtml_eval::{
    Call, Callable, Cut, Definition, DefinitionKind, Function, Package, Ref, Result, Role, Section,
    Tag, Text, Value,
};

/// The tags that define, remove and ask about tags.
pub const SECTION: Section = Section::new(
    "macros",
    &[DEFINE_FUNCTION, DEFINE_TAG, DEFINE_CONTAINER, DEFWEAKMACRO, UNDEF, DEFINED, USER_FUNCTION, PRIMITIVE],
)
.repeatable().doc(
    "Defining your own tags. A definition lasts to the end of the page, and hides any built-in tag \
     or HTML element of its name.\n\n\
     Each PARAMETER takes the next argument of a call, evaluated, unless a marker says otherwise:\n\n\
     | marker | effect |\n\
     | --- | --- |\n\
     | `&key` | the names after it take keywords |\n\
     | `&rest NAME`, `&rest NAME[]` | takes the remaining arguments, as one text or as an array |\n\
     | `&body NAME` | takes the body |\n\
     | `&attributes NAME`, `&attributes NAME[]` | takes the argument text, unevaluated |\n\
     | `&unevalled` | the next name gets its argument as written |\n\
     | `&optional` | none: every parameter is optional, and is empty if it is not given |\n\n\
     Before the text of a definition is evaluated, these are replaced with source from the call:\n\n\
     | in the text | becomes |\n\
     | --- | --- |\n\
     | `%0` to `%9` | that argument. An escape such as `%20` stays, if the call has no such argument or the tag has named ones |\n\
     | `%body` | the body, or for a simple tag all its arguments |\n\
     | `%qbody`, `%xbody` | the body in quotes, or already evaluated |\n\
     | `%attributes` | the whole argument text |\n\
     | `%\\` | `%` |\n\n\
     `whitespace=delete` drops the text's line breaks and indentation, and `whitespace=keep` keeps \
     them. `package=` is where the tag's variables live: `local` for a new package at each call, a \
     name, or `\"\"` for the caller's.",
);

const SIGNATURE: &str = "NAME [PARAMETER...] package= whitespace= debug= nocompile=";

const DEFINE_FUNCTION: Tag = Tag::container("define-function", SIGNATURE, |call| define(call, DefinitionKind::Function))
    .aliases(&["defun"])
    .role(Role::Defines(DefinitionKind::Function))
    .doc(
        "Defines a function: a simple tag with variables of its own, whose line breaks and \
         indentation are dropped. It reaches the page's variables as `default::name`, and its \
         caller's as `^::name`.",
    )
    .examples(&[(
        "<define-function link to &key label>\n  <a href=\"<get-var-once to>\"><or <get-var-once label> here></a>\n</define-function><link /map label=Map>",
        "<a href=\"/map\">Map</a>",
    )]);

const DEFINE_TAG: Tag = Tag::container("define-tag", SIGNATURE, |call| {
    define(call, DefinitionKind::Simple)
})
.aliases(&["defsubst"])
.role(Role::Defines(DefinitionKind::Simple))
.doc("Defines a simple macro, which shares its caller's variables and keeps its white space.")
.examples(&[(
    "<define-tag key><kbd>%0</kbd></define-tag>Press <key Esc>.",
    "Press <kbd>Esc</kbd>.",
)]);

const DEFINE_CONTAINER: Tag = Tag::container("define-container", SIGNATURE, |call| define(call, DefinitionKind::Container))
    .aliases(&["defmacro"])
    .role(Role::Defines(DefinitionKind::Container))
    .doc("Defines a container macro: like `define-tag`, but a call has a body, which is `%body`.")
    .examples(&[(
        "<define-container note &key kind><aside class=\"<get-var-once kind>\">%body</aside></define-container><note kind=tip>Pack light.</note>",
        "<aside class=\"tip\">Pack light.</aside>",
    )]);

const DEFWEAKMACRO: Tag =
    Tag::container("defweakmacro", SIGNATURE, |call| define(call, DefinitionKind::Weak))
        .role(Role::Defines(DefinitionKind::Weak))
        .doc("Defines a container macro whose calls may leave out the body and the closer.")
        .examples(&[(
            "<defweakmacro gap>(%body)</defweakmacro><gap>wide</gap> <gap>",
            "(wide) ()",
        )]);

fn define(call: &mut Call<'_>, kind: DefinitionKind) -> Result<Value> {
    let name = call.text(0)?;
    if name.is_blank() {
        return Ok(Value::EMPTY);
    }
    let variable = user_tag(&name)?;
    let is_function = kind == DefinitionKind::Function;
    let package = match call.arg("package") {
        None if is_function => "local".into(),
        package => call.text(package)?,
    };
    let says = |word| call.arg("whitespace").is_some_and(|value| value.is_word(word));
    let deletes_whitespace = says("delete") || (is_function && !says("keep"));
    let definition = Definition::new(call, kind, name, package, deletes_whitespace)?;
    definition.set_debug_level(call.integer("debug")?.unwrap_or(0));
    call.replace(&variable, definition);
    Ok(Value::EMPTY)
}

/// The variable that holds the definition of `name`. To change it is to choose what is called.
fn user_tag(name: &Text) -> Result<Ref<'static>> {
    Function::new(name.clone())?;
    Ok(Ref::new(&Package::user_tags(), name))
}

const UNDEF: Tag = Tag::simple("undef", "[NAME...]", undef)
    .role(Role::Undefines)
    .doc("Removes the page's own definition of each NAME. A built-in tag that it hid is back.")
    .examples(&[("<define-tag logo>*</define-tag><logo><undef logo><logo>", "*<logo>")]);

fn undef(call: &mut Call<'_>) -> Result<Value> {
    for name in call.args() {
        let variable = user_tag(&call.text(name)?)?;
        call.remove(&variable);
    }
    Ok(Value::EMPTY)
}

const DEFINED: Tag = Tag::simple("defined?", "NAME", |call| Ok(callable(call)?.is_some().into()))
    .cut(Cut::Words)
    .role(Role::NamesTag)
    .doc("Gives `true` if NAME is a tag, built in or defined by the page.")
    .examples(&[("[<defined? defun>] [<defined? table>]", "[true] []")]);

const USER_FUNCTION: Tag = Tag::simple("user-function?", "NAME", |call| {
    Ok(matches!(callable(call)?, Some(Callable::User(_))).into())
})
.cut(Cut::Words)
.doc("Gives `true` if the page has defined NAME, as a tag of any kind.")
.examples(&[("<defun mine></defun>[<user-function? mine>] [<user-function? defun>]", "[true] []")]);

fn callable(call: &mut Call<'_>) -> Result<Option<Callable>> {
    let name = call.text(0)?;
    Ok(call.callable(&name))
}

const PRIMITIVE: Tag = Tag::simple("primitive?", "NAME", primitive)
    .cut(Cut::Words)
    .role(Role::NamesBuiltin)
    .doc("Gives `true` if NAME is a built-in tag, even one that a definition hides.")
    .examples(&[("<defun mine></defun>[<primitive? mine>] [<primitive? defun>]", "[] [true]")]);

fn primitive(call: &mut Call<'_>) -> Result<Value> {
    let name = call.text(0)?;
    let variable = call.variable(&Ref::new(&Package::builtin_tags(), &name));
    Ok(variable.is_some_and(|it| matches!(it.as_callable(), Some(Callable::Builtin(_)))).into())
}
