//! Reads the operands of an expression.

use std::collections::HashSet;
use std::sync::OnceLock;

use mhtml_eval::{FieldPath, Fields, InvocationArgument, Ref, Text, Value, excerpt};

use super::parse::{Parsed, Parser};
use super::token::{Span, TokenKind, fault};
use super::tree::{Application, Clause, Expr, ExprForm, ExprStep, ExprVariable, INPUTS, Pick};
use super::types::{self, ValueType};
use crate::shared::exact::formula::Grammar;
use crate::shared::text::boolean;

/// The words that cannot be variables.
const RESERVED: [&str; 7] = ["and", "else", "for", "if", "in", "not", "or"];

impl Parser<'_> {
    /// An operand with its fields and indices.
    pub(super) fn path(&mut self) -> Parsed {
        let (root, mut steps) = (self.primary()?, Vec::new());
        loop {
            let start = self.next().span.start;
            let pick = if self.take(".") {
                self.field()?
            } else if self.take("[") {
                self.index()?
            } else {
                break;
            };
            steps.push(ExprStep { pick, span: self.since(start) });
        }
        if steps.is_empty() {
            return Ok(root);
        }
        Ok(Expr { span: self.since(root.span.start), form: ExprForm::Path(Box::new(root), steps) })
    }

    fn field(&mut self) -> Parsed<Pick> {
        if !matches!(self.next().sort, TokenKind::Name) {
            return Err(self.unexpected("the name of a field"));
        }
        let span = self.advance();
        if self.ahead(0) == "(" {
            let (error, span) = fault("a value has no methods", span);
            return Err((error.with_hint("call a tag with it, as in upcase(name)"), span));
        }
        pick_field(&self.text[span.clone()], span)
    }

    fn index(&mut self) -> Parsed<Pick> {
        let index = self.inner(Self::expression)?;
        self.expect("]")?;
        match &index.form {
            ExprForm::Constant(name)
                if let Some(name) = name
                    .as_text()
                    .filter(|it| !it.has_data() && ValueType::of(name) == ValueType::Text) =>
            {
                pick_field(name, index.span)
            }
            _ => Ok(Pick::Index(index)),
        }
    }

    fn primary(&mut self) -> Parsed {
        let start = self.next().span.start;
        let form = match &self.next().sort {
            TokenKind::Constant(value) => (ExprForm::Constant(value.clone()), self.advance()).0,
            TokenKind::Tag => (ExprForm::Tag(OnceLock::new()), self.advance()).0,
            TokenKind::Name if self.ahead(1) == "(" => self.call()?,
            TokenKind::Name if !self.is_reserved() => self.name(),
            _ => self.bracketed()?,
        };
        Ok(Expr { form, span: self.since(start) })
    }

    fn bracketed(&mut self) -> Parsed<ExprForm> {
        if self.take("[") {
            return self.list();
        } else if self.take("{") {
            return self.record();
        } else if !self.take("(") {
            return Err(self.unexpected("an operand"));
        }
        let inner = self.inner(Self::expression)?;
        self.expect(")")?;
        // The source of these is found by their spans, which must not take in the parentheses.
        let keeps_span =
            matches!(inner.form, ExprForm::Tag(_) | ExprForm::Call(_) | ExprForm::Variable(_));
        Ok(if keeps_span { ExprForm::Deep(Box::new(inner)) } else { inner.form })
    }

    fn is_reserved(&self) -> bool {
        RESERVED.iter().any(|word| word.eq_ignore_ascii_case(self.ahead(0)))
    }

    fn name(&mut self) -> ExprForm {
        let span = self.advance();
        let name = self.text.slice(span.clone());
        match name.to_ascii_lowercase().as_str() {
            "true" => ExprForm::Constant(boolean(true)),
            "false" => ExprForm::Constant(boolean(false)),
            "null" => ExprForm::Constant(types::null()),
            folded => {
                let is_input = folded.split_once("::").is_some_and(|(it, _)| INPUTS.contains(&it));
                ExprForm::Variable(ExprVariable { name: Ref::whole(&name), is_input })
            }
        }
    }

    /// Reads items with commas between them, and then `closer`. A comma may follow the last.
    fn items(&mut self, closer: &str, mut read: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        while !self.take(closer) {
            read(self)?;
            if !self.take(",") && self.ahead(0) != closer {
                return Err(self.unexpected(&format!("a `,` or a `{closer}`")));
            }
        }
        Ok(())
    }

    fn call(&mut self) -> Parsed<ExprForm> {
        let (name, _, mut arguments) = (self.advance(), self.advance(), Vec::new());
        self.items(")", |parser| {
            let has_keyword =
                matches!(parser.next().sort, TokenKind::Name) && parser.ahead(1) == "=";
            let keyword = has_keyword.then(|| (parser.advance(), parser.advance()).0);
            let Expr { form, span } = parser.nested(Self::expression)?;
            // A tag that joins its arguments would read markup in a constant again.
            let is_plain = |it: &Value| !it.as_text().is_some_and(|it| it.contains(['<', ';']));
            let constant = match form {
                ExprForm::Constant(value) if is_plain(&value) => Some(types::typed(value)),
                _ => None,
            };
            arguments.push(InvocationArgument { keyword, span, constant });
            Ok(())
        })?;
        Ok(ExprForm::Call(Box::new(Application { name, arguments, invocation: OnceLock::new() })))
    }

    fn list(&mut self) -> Parsed<ExprForm> {
        let (mut elements, mut clauses) = (Vec::new(), Vec::new());
        self.items("]", |parser| {
            elements.push(parser.inner(Self::expression)?);
            if elements.len() == 1 && parser.ahead(0).eq_ignore_ascii_case("for") {
                parser.clauses(&mut clauses)?;
                if parser.ahead(0) != "]" {
                    return Err(parser.unexpected("a `]`"));
                }
            }
            Ok(())
        })?;
        if !clauses.is_empty() {
            return Ok(ExprForm::Comprehension(Box::new(elements.swap_remove(0)), clauses));
        }
        let constant = |it: &Expr| {
            if let ExprForm::Constant(it) = &it.form {
                Some(types::typed(it.clone()))
            } else {
                None
            }
        };
        let constants = elements.iter().map(constant).collect::<Option<_>>();
        Ok(constants.map_or(ExprForm::List(elements), |it| ExprForm::Constant(Value::list(it))))
    }

    /// Each clause holds those after it, and so counts as a level.
    fn clauses(&mut self, clauses: &mut Vec<Clause>) -> Parsed<()> {
        if self.take("if") {
            clauses.push(Clause::If(self.inner(Self::disjunction)?));
        } else if self.take("for") {
            if !matches!(self.next().sort, TokenKind::Name) || self.is_reserved() {
                return Err(self.unexpected("the name of a variable"));
            }
            let name = self.advance();
            self.expect("in")?;
            clauses.push(Clause::For(
                Ref::whole(&self.text.slice(name.clone())),
                name,
                self.inner(Self::disjunction)?,
            ));
        } else {
            return Ok(());
        }
        self.nested(|parser| parser.clauses(clauses))
    }

    fn record(&mut self) -> Parsed<ExprForm> {
        let (mut names, mut values, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        self.items("}", |parser| {
            let span = parser.next().span.clone();
            let name = match &parser.next().sort {
                TokenKind::Name => parser.text.slice(span.clone()),
                TokenKind::Constant(name) => name.text().map_err(|error| (error, span.clone()))?,
                _ => return Err(parser.unexpected("the name of a field")),
            };
            if !seen.insert(name.clone()) {
                return Err(fault(format!("the record has two fields `{}`", excerpt(&name)), span));
            }
            parser.advance();
            parser.expect(":")?;
            names.push(name);
            parser.inner(Self::expression).map(|value| values.push(value))
        })?;
        Ok(ExprForm::Record(Fields::new(names.iter().map(Text::as_str)), values))
    }
}

/// In data, dots and brackets are a part of the name.
fn pick_field(name: &str, span: Span) -> Parsed<Pick> {
    let name = Text::data(name);
    Ok(Pick::Field(FieldPath::parse(&name).map_err(|error| (error, span))?, name))
}
