//! The tree of an expression, as tools see it.

use mhtml_eval::{Part, Text};

use super::compare::Relation;
use super::parse::{Parsed, parse};
use super::token::Span;
use super::tree::{Application, Clause, Expr, ExprForm, ExprStep, Pick};
use crate::shared::stack::with_stack;

/// For [`Role::Expression`](mhtml_eval::Role::Expression).
pub(super) fn outline(text: &str) -> Parsed<Part> {
    Subexpression { text, start: 0 }.outline()
}

/// An expression, or an argument of a call in one, and where it starts in the whole.
#[derive(Clone, Copy)]
struct Subexpression<'a> {
    text: &'a str,
    start: usize,
}

impl Subexpression<'_> {
    fn outline(self) -> Parsed<Part> {
        self.part(&parse(&Text::source(self.text))?)
    }

    fn in_whole(self, span: &Span) -> Span {
        self.start + span.start..self.start + span.end
    }

    fn part(self, expr: &Expr) -> Parsed<Part> {
        let span = self.in_whole(&expr.span);
        Ok(match &expr.form {
            ExprForm::Constant(value) => Part::Constant(value.clone(), span),
            ExprForm::Variable(_) => Part::Variable(span),
            ExprForm::Tag(_) => Part::Tag(span),
            ExprForm::Deep(inner) => with_stack(|| self.part(inner))?,
            ExprForm::Call(call) => self.call(call, span.end)?,
            ExprForm::Path(root, steps) => {
                let steps = steps.iter().map(|it| self.step(it)).collect::<Parsed<_>>()?;
                Part::Path(Box::new(self.part(root)?), steps)
            }
            ExprForm::Arithmetic(formula) => {
                let rest = formula.rest.iter().map(|(_, operand)| operand);
                Part::Operation(self.parts([&formula.first].into_iter().chain(rest))?)
            }
            ExprForm::Comparison(Relation::Equal | Relation::NotEqual, sides) => {
                Part::Equality(Box::new([self.part(&sides[0])?, self.part(&sides[1])?]))
            }
            ExprForm::Comparison(_, sides) => Part::Operation(self.parts(&**sides)?),
            ExprForm::Join(operands) => Part::Operation(self.parts(operands)?),
            ExprForm::Not(operand) => Part::Operation(vec![self.test(operand)?]),
            ExprForm::And(operands) => Part::Choice(self.before_last(operands, Part::Test)?),
            ExprForm::Or(operands) => Part::Either(self.parts(operands)?),
            ExprForm::Default(operands) => {
                Part::Choice(self.before_last(operands, Part::Optional)?)
            }
            ExprForm::Choice(branches, otherwise) => {
                let parts =
                    branches.iter().flat_map(|[value, test]| [self.test(test), self.part(value)]);
                Part::Choice(parts.chain([self.part(otherwise)]).collect::<Parsed<_>>()?)
            }
            ExprForm::List(elements) => Part::List(self.parts(elements)?),
            ExprForm::Record(fields, values) => Part::Record(
                fields.names().map(String::from).zip(self.parts(values)?).collect(),
                span,
            ),
            ExprForm::Comprehension(element, clauses) => {
                let innermost = Part::List(vec![self.part(element)?]);
                clauses.iter().try_rfold(innermost, |inner, clause| self.clause(clause, inner))?
            }
        })
    }

    fn parts<'e>(self, all: impl IntoIterator<Item = &'e Expr>) -> Parsed<Vec<Part>> {
        all.into_iter().map(|it| self.part(it)).collect()
    }

    fn test(self, expr: &Expr) -> Parsed<Part> {
        Ok(Part::Test(Box::new(self.part(expr)?)))
    }

    /// The parts, with `wrap` around each but the last.
    fn before_last(self, all: &[Expr], wrap: fn(Box<Part>) -> Part) -> Parsed<Vec<Part>> {
        let mut parts = self.parts(all)?;
        let last = parts.pop();
        Ok(parts.into_iter().map(|it| wrap(Box::new(it))).chain(last).collect())
    }

    fn clause(self, clause: &Clause, inner: Part) -> Parsed<Part> {
        Ok(match clause {
            Clause::For(_, name, list) => {
                Part::Each(self.in_whole(name), Box::new([self.part(list)?, inner]))
            }
            Clause::If(test) => Part::Choice(vec![self.test(test)?, inner]),
        })
    }

    fn step(self, step: &ExprStep) -> Parsed<Part> {
        match &step.pick {
            Pick::Index(index) => self.part(index),
            Pick::Field(_, name) => {
                // The step also has a dot, or brackets and quotes.
                let found = self.text[step.span.clone()].find(name.as_str());
                let span = found.map(|at| step.span.start + at..step.span.start + at + name.len());
                let span = self.in_whole(&span.unwrap_or(step.span.clone()));
                Ok(Part::Constant(name.clone().into(), span))
            }
        }
    }

    /// The tree keeps no arguments, since each is read again when the call is made.
    fn call(self, call: &Application, end: usize) -> Parsed<Part> {
        let arguments = call.arguments.iter().map(|argument| {
            let span = self.in_whole(&argument.span);
            let inner = Self { text: &self.text[argument.span.clone()], start: span.start };
            let keyword = argument.keyword.as_ref().map(|it| self.in_whole(it));
            Ok((keyword, span, with_stack(|| inner.outline())?))
        });
        let arguments = arguments.collect::<Parsed<_>>()?;
        Ok(Part::Call { name: self.in_whole(&call.name), arguments, end })
    }
}
