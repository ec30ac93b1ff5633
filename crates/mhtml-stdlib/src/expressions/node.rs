//! The node of `<$ ...>`.

use std::sync::Arc;

use mhtml_eval::{Block, Call, Charge, Error, Expression, Node, Result, Site, Text, Value};

use super::evaluate::as_list;
use super::path::Need;
use super::shortcut::{self, ShortcutOperand, Sink};
use super::tree::{Expr, ExprForm};
use super::{join, parse, types};
use crate::shared::exact::formula::Footprint;

struct Root {
    tree: Arc<Expr>,
    _charge: Charge,
}

pub(super) fn compile(site: Site) -> Node {
    match site.arg(0).map_or_else(|| Err(Error::new("the expression is empty")), read) {
        Ok(root) => shortcut::compile(&root.tree.clone(), (site, root)),
        Err(error) => site.run(move |_| Err(error.clone())),
    }
}

impl Sink for (Site, Root) {
    type Output = Node;

    fn take(self, shortcut: impl ShortcutOperand) -> Node {
        self.0.express(self.1, shortcut)
    }
}

fn read(source: &Block) -> Result<Root> {
    if source.is_fixed() && source.constant().is_none() {
        return Err(Error::new(
            "an expression must be written out, and cannot be passed as a value",
        ));
    }
    let text = source.written()?;
    let tree = parse::parse(&text).map_err(|(error, span)| {
        error.at(Some(span).filter(|it| !it.is_empty()).and_then(|it| source.part(it).location()))
    })?;
    Ok(Root { tree: tree.into(), _charge: Charge::of::<Footprint>(text.len())? })
}

impl Expression for Root {
    #[inline(always)]
    fn value(&self, call: &mut Call<'_>) -> Result<Value> {
        let value = match &self.tree.form {
            ExprForm::Call(application) => self.tree.apply(call, application).map(as_list),
            _ => self.tree.value(call),
        };
        value.map(types::typed)
    }

    fn tested_value(&self, call: &mut Call<'_>) -> Result<Value> {
        self.tree.evaluate(call, Need::Test).map(types::typed)
    }

    fn holds(&self, call: &mut Call<'_>) -> Result<bool> {
        self.tree.holds(call)
    }

    #[inline(always)]
    fn result(&self, call: &mut Call<'_>) -> Result<Value> {
        match &self.tree.form {
            ExprForm::Join(operands) => join::write(call, operands),
            _ => self.value(call),
        }
    }

    fn constants(&self) -> Vec<Text> {
        let ExprForm::Choice(branches, otherwise) = &self.tree.form else { return Vec::new() };
        let text = |choice: &Expr| match &choice.form {
            ExprForm::Constant(value) => value.as_text().filter(|it| !it.has_data()).cloned(),
            _ => None,
        };
        branches.iter().map(|[value, _]| value).chain([&**otherwise]).filter_map(text).collect()
    }
}
