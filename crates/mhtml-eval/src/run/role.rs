//! What tools must know of a tag, beyond its signature.

use std::ops::Range;
use std::path::Path;

use super::{Access, DefinitionKind, Part};
use crate::error::{Error, Result};
use crate::host::{Host, SqlSchema};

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
    /// Its argument text is an expression. The function gives the tree of one, or else its first
    /// fault with the bytes that are to blame.
    Expression(fn(&str) -> Outline),
    /// Evaluates its body any number of times, and is what `<break>` and `<return>` leave.
    Loops,
    /// Leaves the nearest loop or call.
    Returns,
    /// Evaluates its body in the package that its first argument names, or else in this one.
    InPackage(&'static str),
    /// Its first argument is SQL, the others are values for that, and it gives the rows. The function
    /// gives the schema that the migrations in a folder make.
    Queries(fn(&dyn Host, Option<&Path>) -> Box<dyn SqlSchema>),
    /// Its words are a command line of the shell, and it gives what that prints.
    RunsCommand,
}

type Outline = Result<Part, (Error, Range<usize>)>;

/// What an argument is to tools, where the signature and [`Tag::access`](crate::Tag::access) do not
/// tell. It has no effect on a render.
///
/// ```
/// use mhtml_eval::{Access, ArgumentRole, Gives, Tag, Value};
///
/// const SEND: Tag = Tag::simple("send", "TEXT tries= error=", |_| Ok(Value::EMPTY))
///     .argument_roles(&[
///         ("TEXT", ArgumentRole::Value),
///         ("tries=", ArgumentRole::Number),
///         ("error=", ArgumentRole::Name(Access::Sets)),
///     ])
///     .gives(Gives::Status);
///
/// assert_eq!(SEND.argument_role("tries="), Some(ArgumentRole::Number));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArgumentRole {
    /// The name of a variable, also in an expression. If it is the name of a pair, what it is set to
    /// is the pair's value.
    Name(Access),
    /// The name of a variable that is read, and need not be set.
    OptionalName,
    /// The same, and the name is also a part of the result, with its package unless there is a `strip=`.
    EncodedName,
    /// The name of a variable that gets what the tag would give, as `into=` does. If it is positional
    /// and left out, each field of that becomes a variable.
    Destination,
    /// The name of a variable that is set to each element of this other argument in turn.
    Item(&'static str),
    /// The name of a variable that is set to a whole number.
    Counter,
    /// The name of a package in which the tag sets any variables. It has no effect if it is left out.
    Package,
    /// The same, but the current package if it is left out.
    PackageOrCurrent,
    /// A text that names no variable, though the signature calls it `NAME`, `REF` or `VAR`.
    Text,
    /// One value, which is seldom constant. The bare name of a variable is probably a mistake.
    Value,
    /// A number, or the bare name of a variable that holds one.
    Number,
    /// A text that is compared with the tag's other one.
    Compared,
    /// A field of the elements of the tag's first argument.
    Field,
    /// The name of a field that is set to the next argument.
    Key,
    /// A variable or a value that is turned into JSON.
    Json,
    /// What the tag gives, if it is chosen.
    Branch,
    /// A test, unless it is the last, which is a branch.
    Condition,
    /// A branch that is chosen if it is true or the last.
    Alternative,
    /// It is evaluated later, or among other variables than those of the call.
    Deferred,
}

/// What a tag gives, or stores in the variable that it changes, as far as tools can use that.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gives {
    /// Nothing, not even the output of its body.
    Nothing,
    /// `true` if what it does has worked.
    Status,
    /// A line of a table, with its line break.
    Row,
    /// The values of the variables that it names.
    Variables,
    /// A record of its pairs.
    Record,
    /// The value of the data file that it [reads](Role::ReadsFile).
    Data,
    /// A list that is made of these arguments, and of the elements of those that are lists. If none is
    /// named, its elements may be anything.
    List(&'static str),
    /// A list of records. Each has these fields, and some of the first argument's elements as its `items`.
    Groups(&'static str),
    /// A whole number.
    Count,
    /// A number that is whole if its operands are.
    Sum,
    /// The same, and they are multiplied.
    Product,
    /// The same, and so the fraction is lost if they are whole.
    Quotient,
    /// Its operand, rounded so that the fraction matters.
    Rounded,
}
