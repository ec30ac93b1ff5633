//! The node of `<$ ...>`.

use mhtml_eval::{
    Block, Call, Charge, Error, Expression, Kind, Node, Peek, Result, Site, Text, Value,
};

use super::evaluate::as_list;
use super::path::Need;
use super::tree::{Expr, Form};
use super::{parse, peek, types};
use crate::shared::exact::formula::Footprint;
use crate::shared::json;

/// An expression whose outermost form is known, so that the quick code for it asks nothing twice.
struct Root<const FORM: u8> {
    tree: Expr,
    _charge: Charge,
}

const VARIABLE: u8 = 0;
const PATH: u8 = 1;
const ARITHMETIC: u8 = 2;
const COMPARISON: u8 = 3;
const CALL: u8 = 4;
const OTHER: u8 = 5;

pub(super) fn compile(site: Site) -> Node {
    let (tree, _charge) =
        match site.arg(0).map_or_else(|| Err(Error::new("the expression is empty")), read) {
            Ok(read) => read,
            Err(error) => return site.run(move |_| Err(error.clone())),
        };
    let constants = choices(&tree);
    match tree.form {
        Form::Variable(_) => site.express(Root::<VARIABLE> { tree, _charge }, &[]),
        Form::Path(..) => site.express(Root::<PATH> { tree, _charge }, &[]),
        Form::Arithmetic(_) => site.express(Root::<ARITHMETIC> { tree, _charge }, &[]),
        Form::Comparison(..) => site.express(Root::<COMPARISON> { tree, _charge }, &[]),
        Form::Call(_) => site.express(Root::<CALL> { tree, _charge }, &[]),
        _ => site.express(Root::<OTHER> { tree, _charge }, &constants),
    }
}

/// The texts that an expression such as `'on' if lit else 'off'` chooses among.
fn choices(tree: &Expr) -> Vec<Text> {
    let Form::Choice(branches, otherwise) = &tree.form else { return Vec::new() };
    let text = |choice: &Expr| match &choice.form {
        Form::Constant(value) => value.as_text().filter(|it| !it.has_data()).cloned(),
        _ => None,
    };
    branches.iter().map(|[value, _]| value).chain([&**otherwise]).filter_map(text).collect()
}

fn read(source: &Block) -> Result<(Expr, Charge)> {
    if source.is_fixed() && source.constant().is_none() {
        return Err(Error::new(
            "an expression must be written out, and cannot be passed as a value",
        ));
    }
    let text = source.written()?;
    let (tree, _) = parse::parse(&text).map_err(|(error, span)| {
        error.at(Some(span).filter(|it| !it.is_empty()).and_then(|it| source.part(it).location()))
    })?;
    Ok((tree, Charge::of::<Footprint>(text.len())?))
}

impl<const FORM: u8> Root<FORM> {
    #[inline(always)]
    fn evaluate(&self, call: &mut Call<'_>) -> Result<Value> {
        match (FORM, &self.tree.form) {
            (CALL, Form::Call(application)) => self.tree.apply(call, application).map(as_list),
            _ => self.tree.evaluate(call, Need::Value),
        }
    }
}

impl<const FORM: u8> Expression for Root<FORM> {
    #[inline(always)]
    fn value(&self, call: &mut Call<'_>) -> Result<Value> {
        self.evaluate(call).map(types::typed)
    }

    fn tested_value(&self, call: &mut Call<'_>) -> Result<Value> {
        self.tree.evaluate(call, Need::Test).map(types::typed)
    }

    fn holds(&self, call: &mut Call<'_>) -> Result<bool> {
        self.tree.test(call)
    }

    #[inline(always)]
    fn printed(&self, call: &mut Call<'_>) -> Result<Value> {
        if let (ARITHMETIC, Form::Arithmetic(formula)) = (FORM, &self.tree.form)
            && let Some(integer) = peek::formula(formula, call.peek_all())
        {
            return Ok(integer.into());
        }
        match self.evaluate(call)? {
            value if value.is_collection() => {
                json::write(call, &value, Kind::Collection).map(Value::from)
            }
            value => Ok(value),
        }
    }

    #[inline(always)]
    fn peek<'v>(&'v self, variables: Peek<'v>) -> Option<&'v Value> {
        match (FORM, &self.tree.form) {
            (VARIABLE, Form::Variable(variable)) => variables.value(&variable.name),
            (PATH, Form::Path(root, steps)) => peek::path(root, steps, variables),
            (OTHER, _) => self.tree.peek(variables),
            _ => None,
        }
    }

    #[inline(always)]
    fn peek_value(&self, variables: Peek<'_>) -> Option<Value> {
        if let (ARITHMETIC, Form::Arithmetic(formula)) = (FORM, &self.tree.form) {
            return peek::formula(formula, variables).map(types::integer);
        }
        let value = self.peek(variables)?;
        match value.as_integer() {
            Some(integer) => Some(types::integer(integer)),
            None => types::keeps_type(value).then(|| value.clone()),
        }
    }

    #[inline(always)]
    fn peek_truth(&self, variables: Peek<'_>) -> Option<bool> {
        match (FORM, &self.tree.form) {
            (COMPARISON, Form::Comparison(relation, operands)) => {
                peek::comparison(*relation, operands, variables)
            }
            _ => self.peek(variables).map(types::is_true),
        }
    }
}
