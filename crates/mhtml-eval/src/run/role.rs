//! What tools must know of a tag, beyond its signature.

use super::DefinitionKind;
use crate::error::Result;

/// What a tag does that changes how a page reads. A checker, which runs nothing, learns it from
/// here. It has no effect on a render.
///
/// ```
/// use mhtml_eval::{Call, Definition, DefinitionKind, Function, Package, Ref, Result, Role, Tag};
/// use mhtml_eval::{Text, Value};
///
/// const COMPONENT: Tag = Tag::container("component", "NAME [PARAMETER...]", component)
///     .role(Role::Defines(DefinitionKind::Container));
///
/// fn component(call: &mut Call<'_>) -> Result<Value> {
///     let name = call.text(0)?;
///     // This refuses a name that is data.
///     Function::new(name.clone())?;
///     let variable = Ref::new(&Package::user_tags(), &name);
///     let definition = Definition::new(call, DefinitionKind::Container, name, Text::new(), false)?;
///     call.replace(&variable, definition);
///     Ok(Value::EMPTY)
/// }
/// ```
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Role {
    /// Defines a tag of this kind. The first argument is its name, the others are its parameters,
    /// and the body is its text.
    Defines(DefinitionKind),
    /// Removes the definition that each argument names.
    Undefines,
    /// Evaluates the file that its first argument names, which is found as for `include`.
    Includes,
    /// The same, with the file found as for `require`.
    Requires,
    /// The same, with the file at an ordinary path, as for `eval-file`.
    EvaluatesFile,
    /// Needs the file that its first argument names, which is found as for `include` but is no page.
    ReadsFile,
    /// Takes the regular expressions that its signature calls `PATTERN`. The function fails for
    /// one that is malformed.
    Matches(fn(&str) -> Result<()>),
    /// Drops its arguments and body unread.
    Comment,
    /// Gives its body unread.
    Verbatim,
    /// Its first argument may be the name of a tag, which need not exist.
    NamesTag,
    /// The same, but of a built-in tag even if a definition hides it.
    NamesBuiltin,
    /// Evaluates text that it has made.
    Evaluates,
    /// Its body has a second branch, after a marker of this name.
    Forks(&'static str),
    /// Always gives a number, and so is never false as a test.
    Counts,
}
