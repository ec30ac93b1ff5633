//! The tree of an expression, as tools see it.

use std::ops::Range;

use crate::value::Value;

/// An expression, or a part of one. Each range is of the bytes of the whole expression.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Part {
    /// A number, a text, `true`, `false`, null or a list of those.
    Constant(Value, Range<usize>),
    /// The name of a variable that is read.
    Variable(Range<usize>),
    /// A tag that is an operand, from its `<` through its `>`.
    Tag(Range<usize>),
    /// A record, and the fields and elements that are picked from it in turn. A field is a constant text.
    Path(Box<Part>, Vec<Part>),
    /// A call such as `pad(name, 8, align='left')`.
    Call {
        /// The name of the tag.
        name: Range<usize>,
        /// Each argument with its place, after its keyword if it has one.
        arguments: Vec<(Option<Range<usize>>, Range<usize>, Part)>,
        /// The offset after the `)`.
        end: usize,
    },
    /// A list of these elements.
    List(Vec<Part>),
    /// A record of these fields.
    Record(Vec<(String, Part)>, Range<usize>),
    /// The lists that the second part gives, joined, with the variable set to each element of the first.
    Each(Range<usize>, Box<[Part; 2]>),
    /// A part that is only tested.
    Test(Box<Part>),
    /// A part that may be missing, since it has a default.
    Optional(Box<Part>),
    /// The value of one of these, other than a test.
    Choice(Vec<Part>),
    /// The operands of `or`.
    Either(Vec<Part>),
    /// `==` or `!=`.
    Equality(Box<[Part; 2]>),
    /// Any other operator, with its operands.
    Operation(Vec<Part>),
}
