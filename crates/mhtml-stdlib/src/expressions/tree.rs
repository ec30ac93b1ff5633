//! What an expression is made of.

use std::sync::OnceLock;

use mhtml_eval::{
    Block, Call, Error, FieldPath, Fields, Invocation, InvocationArgument, Ref, Text, Value,
    excerpt,
};

use super::compare::Relation;
use super::token::Span;
use crate::shared::exact::formula::Formula;

/// An expression, or a part of one.
pub(super) struct Expr {
    pub(super) form: ExprForm,
    pub(super) span: Span,
}

/// A chain of one operator is flat, so a tree is only as deep as its brackets nest.
#[repr(u8)]
pub(super) enum ExprForm {
    Constant(Value),
    Variable(ExprVariable),
    /// An operand, and the fields and elements that are picked from it.
    Path(Box<Expr>, Vec<ExprStep>),
    Arithmetic(Box<Formula<Expr>>),
    Comparison(Relation, Box<[Expr; 2]>),
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    /// The operands of `??`.
    Default(Vec<Expr>),
    /// The operands of `~`.
    Join(Vec<Expr>),
    /// Each value with its test, and then the value for when none holds.
    Choice(Vec<[Expr; 2]>, Box<Expr>),
    List(Vec<Expr>),
    Record(Fields, Vec<Expr>),
    Comprehension(Box<Expr>, Vec<Clause>),
    Call(Box<Application>),
    /// A tag that is an operand. Its block is made when it is first evaluated.
    Tag(OnceLock<Option<Box<Block>>>),
    /// A part that lies deep enough to need a look at the stack.
    Deep(Box<Expr>),
}

/// The packages whose variables come from outside the page.
pub(super) const INPUTS: [&str; 2] = ["posted", "env"];

pub(super) struct ExprVariable {
    pub(super) name: Ref<'static>,
    /// Whether it comes from outside the page, and so is null if it is missing.
    pub(super) is_input: bool,
}

pub(super) struct ExprStep {
    pub(super) pick: Pick,
    pub(super) span: Span,
}

pub(super) enum Pick {
    Field(FieldPath, Text),
    Index(Expr),
}

pub(super) enum Clause {
    /// The variable, its place, and the list.
    For(Ref<'static>, Span, Expr),
    If(Expr),
}

/// A call of a tag.
pub(super) struct Application {
    pub(super) name: Span,
    pub(super) arguments: Vec<InvocationArgument>,
    /// It is made when the call is first evaluated.
    pub(super) invocation: OnceLock<Invocation>,
}

/// The source of a part of the expression that `call` evaluates.
#[cold]
pub(super) fn source(call: &Call<'_>, span: &Span) -> Option<Block> {
    call.arg(0).map(|text| text.part(span.clone()))
}

#[cold]
pub(super) fn written(call: &Call<'_>, span: &Span) -> Text {
    source(call, span).and_then(|it| it.written().ok()).unwrap_or_default()
}

/// The error that `make` gives for a part as it is written, which then points at that part.
#[cold]
pub(super) fn blame(call: &Call<'_>, span: &Span, make: impl FnOnce(&str) -> Error) -> Error {
    make(&excerpt(&written(call, span))).at(source(call, span).and_then(|it| it.location()))
}
