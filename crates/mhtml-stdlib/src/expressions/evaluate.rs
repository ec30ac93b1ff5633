//! Works out an expression.

use mhtml_eval::{Array, Block, Call, Error, Invocation, Record, Result, Value};

use super::compare::Relation;
use super::path::{self, Need};
use super::tree::{self, Application, Clause, Expr, ExprForm};
use super::types::{self, ValueType};
use super::{advice, join};
use crate::shared::elements;
use crate::shared::exact::formula::{Formula, Term};
use crate::shared::exact::{Exact, Short, operand};
use crate::shared::text::boolean;

impl Expr {
    #[inline(always)]
    pub(super) fn value(&self, call: &mut Call<'_>) -> Result<Value> {
        self.evaluate(call, Need::Value)
    }

    pub(super) fn evaluate(&self, call: &mut Call<'_>, need: Need) -> Result<Value> {
        match &self.form {
            ExprForm::Constant(value) => Ok(value.clone()),
            ExprForm::Variable(variable) => path::variable(call, self, variable, need),
            ExprForm::Path(root, steps) => path::follow(call, root, steps, need),
            ExprForm::Arithmetic(formula) => self.calculate(call, formula),
            ExprForm::Comparison(..) | ExprForm::Not(_) => self.holds(call).map(boolean),
            ExprForm::And(operands) => {
                first_or_last(call, operands, Need::Test, need, |it| !types::is_true(it))
            }
            ExprForm::Or(operands) => {
                first_or_last(call, operands, Need::Test, need, types::is_true)
            }
            ExprForm::Default(operands) => first_or_last(call, operands, Need::Any, need, |it| {
                ValueType::of(it) != ValueType::Null
            }),
            ExprForm::Join(operands) => join::value(call, operands),
            ExprForm::Choice(branches, otherwise) => {
                let chosen = choose(call, branches)?.unwrap_or(otherwise);
                chosen.evaluate(call, need)
            }
            ExprForm::List(elements) => {
                values(call, elements).map(|it| Value::list(it.into_iter().collect()))
            }
            ExprForm::Record(fields, expressions) => {
                Ok(Record::new(fields, values(call, expressions)?).into())
            }
            ExprForm::Comprehension(element, clauses) => {
                let mut list = Array::new();
                collect(call, element, clauses, &mut list).map(|()| Value::list(list))
            }
            ExprForm::Call(application) => self.apply(call, application).map(as_list),
            ExprForm::Tag(block) => self.run_tag(
                call,
                block.get_or_init(|| tree::source(call, &self.span).map(Box::new)).as_deref(),
            ),
            ExprForm::Deep(inner) => call.with_stack(|call| inner.evaluate(call, need)),
        }
    }

    pub(super) fn holds(&self, call: &mut Call<'_>) -> Result<bool> {
        match &self.form {
            ExprForm::Comparison(relation, operands) => self.compare(call, *relation, operands),
            ExprForm::Not(operand) => operand.holds(call).map(|it| !it),
            ExprForm::And(operands) => any_is(call, operands, false).map(|it| !it),
            ExprForm::Or(operands) => any_is(call, operands, true),
            _ => self.evaluate(call, Need::Test).map(|value| types::is_true(&value)),
        }
    }

    fn compare(
        &self,
        call: &mut Call<'_>,
        relation: Relation,
        [left, right]: &[Self; 2],
    ) -> Result<bool> {
        // A third has more digits than any value.
        let is_arithmetic = |it: &Self| matches!(it.form, ExprForm::Arithmetic(_));
        let is_order = !matches!(relation, Relation::In | Relation::NotIn);
        if is_order && is_arithmetic(left) && is_arithmetic(right) {
            let order = left.number(call)?.compare(right.number(call)?);
            return Ok(relation.of_order(order) == Some(true));
        }
        let (a, b) = (left.value(call)?, right.value(call)?);
        match relation.holds(call, &a, &b) {
            Ok(Some(holds)) => Ok(holds),
            Ok(None) => {
                left.number_in(call, &a).and_then(|_| right.number_in(call, &b)).map(|_| false)
            }
            Err(error) => Err(tree::blame(call, &self.span, |_| error)),
        }
    }

    fn calculate(&self, call: &mut Call<'_>, formula: &Formula<Self>) -> Result<Value> {
        let number = match formula.peek_number(call) {
            Some(short) => Exact::Short(short),
            None => formula.number(call)?,
        };
        number.into_value(None).ok_or_else(|| self.error(call, |_| operand::too_long("the result")))
    }

    /// The number that `value`, which this has given, is or spells.
    pub(super) fn number_in(&self, call: &mut Call<'_>, value: &Value) -> Result<Exact> {
        let unfit = match value.is_collection() {
            true => operand::Unfit::NoNumeral,
            false => match operand::number(value)? {
                Ok(number) => return Ok(number),
                Err(unfit) => unfit,
            },
        };
        Err(advice::no_number(call, self, value, unfit))
    }

    #[inline(always)]
    pub(super) fn apply(&self, call: &mut Call<'_>, application: &Application) -> Result<Value> {
        let invocation = match application.invocation.get() {
            Some(invocation) => invocation,
            None => self.prepare(call, application)?,
        };
        call.run_invocation(invocation).map_err(|error| advice::for_call(call, application, error))
    }

    #[cold]
    fn prepare<'a>(&self, call: &Call<'_>, application: &'a Application) -> Result<&'a Invocation> {
        let text = call.arg(0).ok_or_else(|| Error::new("the expression is empty"))?;
        let arguments = application.arguments.iter().cloned();
        let invocation =
            Invocation::new(text, self.span.clone(), application.name.clone(), arguments)?;
        Ok(application.invocation.get_or_init(|| invocation))
    }

    fn run_tag(&self, call: &mut Call<'_>, tag: Option<&Block>) -> Result<Value> {
        let value = call.value(tag)?;
        // What is no tag is copied, as it is in a page.
        let is_copied = value.as_text().is_some_and(|it| it.starts_with('<'));
        match is_copied.then(|| advice::for_unknown_tag(call, self)).flatten() {
            Some(error) => Err(error),
            None => Ok(as_list(value)),
        }
    }
}

impl Term for Expr {
    fn peek_number(&self, call: &Call<'_>) -> Option<Short> {
        match &self.form {
            ExprForm::Arithmetic(formula) => formula.peek_number(call),
            ExprForm::Constant(value) => Short::of(value),
            ExprForm::Variable(it) => Short::of(call.peek_all().value(&it.name)?),
            ExprForm::Path(root, steps) => Short::of(path::peek_field(call, root, steps)?),
            _ => None,
        }
    }

    fn number(&self, call: &mut Call<'_>) -> Result<Exact> {
        match &self.form {
            ExprForm::Arithmetic(formula) => formula.number(call),
            ExprForm::Deep(inner) => call.with_stack(|call| inner.number(call)),
            ExprForm::Choice(branches, otherwise) => {
                choose(call, branches)?.unwrap_or(otherwise).number(call)
            }
            _ => self.value(call).and_then(|value| self.number_in(call, &value)),
        }
    }

    fn error(&self, call: &Call<'_>, make: impl FnOnce(&str) -> Error) -> Error {
        tree::blame(call, &self.span, make)
    }
}

/// The elements that a tag gives are a list.
#[inline]
pub(super) fn as_list(value: Value) -> Value {
    value.as_lines().cloned().map_or(value, Value::list)
}

/// The first operand that `decides`, or else the last. All but that are evaluated for `each`.
fn first_or_last(
    call: &mut Call<'_>,
    operands: &[Expr],
    each: Need,
    last: Need,
    decides: impl Fn(&Value) -> bool,
) -> Result<Value> {
    let mut value = Value::EMPTY;
    for (position, operand) in operands.iter().enumerate() {
        value = operand.evaluate(call, if position + 1 < operands.len() { each } else { last })?;
        if decides(&value) {
            break;
        }
    }
    Ok(value)
}

fn any_is(call: &mut Call<'_>, operands: &[Expr], truth: bool) -> Result<bool> {
    for operand in operands {
        if operand.holds(call)? == truth {
            return Ok(true);
        }
    }
    Ok(false)
}

fn choose<'a>(call: &mut Call<'_>, branches: &'a [[Expr; 2]]) -> Result<Option<&'a Expr>> {
    for [value, test] in branches {
        if test.holds(call)? {
            return Ok(Some(value));
        }
    }
    Ok(None)
}

fn values(call: &mut Call<'_>, expressions: &[Expr]) -> Result<Vec<Value>> {
    call.reserve(expressions.len() * size_of::<Value>())?;
    expressions.iter().map(|it| it.value(call).map(types::typed)).collect()
}

/// Adds the `element` of a comprehension for each round of its `clauses`.
fn collect(
    call: &mut Call<'_>,
    element: &Expr,
    clauses: &[Clause],
    list: &mut Array,
) -> Result<()> {
    match clauses.split_first() {
        None => list.push(types::typed(element.value(call)?)),
        Some((Clause::If(test), rest)) if test.holds(call)? => collect(call, element, rest, list),
        Some((Clause::If(_), _)) => Ok(()),
        Some((Clause::For(name, _, source), rest)) => {
            let items = items(source.value(call)?);
            call.with_stack(|call| {
                elements::for_each(call, name, &items, |call, _| collect(call, element, rest, list))
            })
        }
    }
}

/// What `for` walks. As in `foreach`, a single value is its own element.
fn items(source: Value) -> Array {
    match (source.as_list(), source.as_record()) {
        (Some(list), _) => list.clone(),
        (_, Some(record)) => record.iter().map(|(name, _)| types::text(name.clone())).collect(),
        _ => Some(source).filter(|it| !it.is_blank()).into_iter().collect(),
    }
}
