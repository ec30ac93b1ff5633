//! Shortcuts for the commonest forms of expression. Each pair of sorts of operand gets code in which
//! nothing is asked twice, so that a loop does its usual work without a search or a copy.

mod forms;

pub(super) use self::forms::ShortcutOperand;
use self::forms::{
    Any, BinaryOperation, Choice, Constant, Element, Equality, Field, InPackage, InnerElement,
    Integer, IntegerComparison, Local,
};
use super::compare::Relation;
use super::tree::{Expr, ExprForm, ExprStep, Pick};
use crate::shared::exact::ExactOperator;

/// A longer chain of operators, steps or branches has no shortcut, so that none nests deeply.
const LONGEST_CHAIN: usize = 4;

/// What is to be done with a shortcut, whichever type that has.
pub(super) trait Sink {
    type Output;

    fn take(self, shortcut: impl ShortcutOperand) -> Self::Output;
}

/// Gives `sink` the shortcut for `expression`, which is `()` if there is none.
pub(super) fn compile<S: Sink>(expression: &Expr, sink: S) -> S::Output {
    /// Evaluates `$then` with `$name` as the [`ShortcutKind`] of an operand.
    macro_rules! sorted {
        ($name:ident = $sort:expr => $then:expr) => {
            match $sort {
                ShortcutKind::Integer($name) => $then,
                ShortcutKind::Local($name) => $then,
                ShortcutKind::Other($name) => $then,
            }
        };
    }

    match &expression.form {
        ExprForm::Constant(value) => sink.take(Constant(value.clone())),
        ExprForm::Variable(it) if it.name.is_local() => sink.take(Local(it.name.clone())),
        ExprForm::Variable(it) => sink.take(InPackage(it.name.clone())),
        ExprForm::Path(root, steps) if steps.len() <= LONGEST_CHAIN => path(root, steps, sink),
        ExprForm::Arithmetic(it)
            if it.rest.len() <= LONGEST_CHAIN
                && let [start @ .., (operator, last)] = &it.rest[..] =>
        {
            let step = |left, (operator, right): &(ExactOperator, Expr)| sorted!(a = left => sorted!(b = ShortcutKind::of(right) => ShortcutKind::Other(Boxed.take(BinaryOperation(a, *operator, b)))));
            let left = start.iter().fold(ShortcutKind::of(&it.first), step);
            sorted!(a = left => sorted!(b = ShortcutKind::of(last) => sink.take(BinaryOperation(a, *operator, b))))
        }
        ExprForm::Comparison(Relation::In | Relation::NotIn, _) => sink.take(()),
        ExprForm::Comparison(relation, operands) => {
            let [left, right] = &**operands;
            // Two texts that spell one integer are in order by value, but need not be equal.
            if relation.is_equality() && !left.is_number() && !right.is_number() {
                return sink.take(Equality(compile(left, Boxed), *relation, compile(right, Boxed)));
            }
            sorted!(a = ShortcutKind::of(left) => sorted!(b = ShortcutKind::of(right) => sink.take(IntegerComparison(a, *relation, b))))
        }
        ExprForm::Choice(branches, otherwise) if branches.len() <= LONGEST_CHAIN => {
            let branches =
                branches.iter().map(|branch| branch.each_ref().map(|it| compile(it, Boxed)));
            sink.take(Choice(branches.collect(), compile(otherwise, Boxed)))
        }
        _ => sink.take(()),
    }
}

fn path<S: Sink>(root: &Expr, steps: &[ExprStep], sink: S) -> S::Output {
    let (ExprForm::Variable(variable), [before @ .., last]) = (&root.form, steps) else {
        return sink.take(());
    };
    let name = variable.name.clone();
    match (&last.pick, before) {
        (Pick::Field(field, _), []) if name.is_local() => {
            sink.take(Field(Local(name), field.clone()))
        }
        (Pick::Field(field, _), []) => sink.take(Field(InPackage(name), field.clone())),
        (Pick::Field(field, _), [ExprStep { pick: Pick::Field(outer, _), .. }])
            if name.is_local() =>
        {
            sink.take(Field(Field(Local(name), outer.clone()), field.clone()))
        }
        (Pick::Field(field, _), _) => sink.take(Field(path(root, before, Boxed), field.clone())),
        (Pick::Index(index), []) => match ShortcutKind::of(index) {
            ShortcutKind::Local(index) => sink.take(Element(name, index)),
            _ => sink.take(Element(name, compile(index, Boxed))),
        },
        (Pick::Index(index), _) => {
            sink.take(InnerElement(path(root, before, Boxed), compile(index, Boxed)))
        }
    }
}

impl Expr {
    fn is_number(&self) -> bool {
        match &self.form {
            ExprForm::Constant(value) => value.as_integer().is_some(),
            form => matches!(form, ExprForm::Arithmetic(_)),
        }
    }
}

/// The sorts of operand that get code of their own.
enum ShortcutKind {
    Integer(Integer),
    Local(Local),
    Other(Any),
}

impl ShortcutKind {
    fn of(operand: &Expr) -> Self {
        match &operand.form {
            ExprForm::Constant(value) if let Some(integer) = value.as_integer() => {
                Self::Integer(Integer(integer))
            }
            ExprForm::Variable(it) if it.name.is_local() => Self::Local(Local(it.name.clone())),
            _ => Self::Other(compile(operand, Boxed)),
        }
    }
}

struct Boxed;

impl Sink for Boxed {
    type Output = Any;

    fn take(self, shortcut: impl ShortcutOperand) -> Any {
        Any(Box::new(shortcut))
    }
}
