//! What tools must know of a tag, beyond its signature.

use std::ops::Range;

use super::DefinitionKind;
use crate::error::{Error, Result};

/// What a tag does that changes how a page reads. A checker, which runs nothing, learns it from
/// here. Only [`Decides`](Self::Decides) has an effect on a render.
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
    /// Gives `true` or nothing, so that in an expression its nothing is `false`. A tag whose name ends
    /// in `?` need not say so.
    Decides,
    /// Makes the lines of its file [tidy](crate::Call::tidy_lines), and so cannot stand inside another tag.
    TidiesLines,
    /// Its argument text is an expression. The function gives the parts of one, or else its first
    /// fault with the bytes that are to blame.
    Expression(fn(&str) -> Outline),
}

type Outline = Result<Vec<Part>, (Error, Range<usize>)>;

/// A part of an expression that tools look at. Each range is of the bytes of the expression.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// The name of a variable that is read.
    Variable(Range<usize>),
    /// A tag that is an operand, from its `<` through its `>`.
    Tag(Range<usize>),
    /// A call such as `pad(name, 8, align='left')`.
    Call {
        /// The name of the tag.
        name: Range<usize>,
        /// Each argument, after its keyword if it has one.
        arguments: Vec<(Option<Range<usize>>, Range<usize>)>,
    },
}
