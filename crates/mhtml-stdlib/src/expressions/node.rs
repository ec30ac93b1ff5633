//! The node of `<$ ...>`.

use mhtml_eval::{Block, Call, Charge, Error, Expression, Kind, Node, Peek, Result, Site, Value};

use super::evaluate::as_list;
use super::path::Need;
use super::tree::{Expr, Form};
use super::{parse, types};
use crate::shared::exact::formula::Footprint;
use crate::shared::json;

struct Root {
    tree: Expr,
    _charge: Charge,
}

pub(super) fn compile(site: Site) -> Node {
    match site.arg(0).map_or_else(|| Err(Error::new("the expression is empty")), read) {
        Ok(root) => site.express(root),
        Err(error) => site.run(move |_| Err(error.clone())),
    }
}

fn read(source: &Block) -> Result<Root> {
    if source.is_fixed() && source.constant().is_none() {
        return Err(Error::new(
            "an expression must be written out, and cannot be passed as a value",
        ));
    }
    let text = source.written()?;
    let (tree, _) = parse::parse(&text).map_err(|(error, span)| {
        error.at(Some(span).filter(|it| !it.is_empty()).and_then(|it| source.part(it).location()))
    })?;
    Ok(Root { tree, _charge: Charge::of::<Footprint>(text.len())? })
}

impl Expression for Root {
    #[inline(always)]
    fn value(&self, call: &mut Call<'_>) -> Result<Value> {
        let value = match &self.tree.form {
            Form::Arithmetic(formula) => self.tree.calculate(call, formula),
            Form::Call(application) => self.tree.apply(call, application).map(as_list),
            _ => self.tree.value(call),
        };
        value.map(types::typed)
    }

    fn tested_value(&self, call: &mut Call<'_>) -> Result<Value> {
        self.tree.evaluate(call, Need::Test).map(types::typed)
    }

    #[inline(always)]
    fn holds(&self, call: &mut Call<'_>) -> Result<bool> {
        self.tree.holds(call)
    }

    fn spell(&self, call: &mut Call<'_>, collection: &Value) -> Result<Value> {
        json::write(call, collection, Kind::Collection).map(Value::from)
    }

    #[inline(always)]
    fn peek<'v>(&'v self, variables: Peek<'v>) -> Option<&'v Value> {
        self.tree.peek(variables)
    }
}
