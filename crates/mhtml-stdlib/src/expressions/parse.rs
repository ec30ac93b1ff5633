//! Reads the operators of an expression, from the loosest to the tightest.

use mhtml_eval::{Error, Text, excerpt};

use super::compare::Relation;
use super::token::{self, ExprToken, Fault, Span, TokenKind, fault};
use super::tree::{Expr, ExprForm};
use super::{advice, types};
use crate::shared::exact::ExactOperator;
use crate::shared::exact::formula::{DEEPEST, Formula, Grammar, too_deep};
use crate::shared::stack::with_stack;

/// The most bytes that an expression may have.
const LONGEST: usize = 64 << 10;

/// So many levels of nesting fit in the stack that a tag starts with.
const LEVELS_PER_STACK: usize = 4;

pub(super) type Parsed<T = Expr> = Result<T, Fault>;

/// The tree of `text`.
pub(super) fn parse(text: &Text) -> Parsed {
    if text.len() > LONGEST {
        let (error, span) = fault(format!("the expression is longer than {LONGEST} bytes"), 0..0);
        return Err((error.with_hint("keep a long list or text in a data file"), span));
    }
    let read = || {
        let mut parser = Parser { text, tokens: token::cut(text)?, at: 0, depth: 0 };
        let expression = parser.expression()?;
        match parser.next().sort {
            TokenKind::End => Ok(expression),
            _ => Err(parser.unexpected("an operator")),
        }
    };
    read().map_err(|fault| advice::for_open_end(text, fault))
}

pub(super) struct Parser<'a> {
    pub(super) text: &'a Text,
    tokens: Vec<ExprToken>,
    at: usize,
    depth: usize,
}

impl Parser<'_> {
    pub(super) fn next(&self) -> &ExprToken {
        &self.tokens[self.at]
    }

    /// Passes the next token, and gives its span.
    pub(super) fn advance(&mut self) -> Span {
        let span = self.next().span.clone();
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    /// The sign or the word that stands so many tokens ahead, or else nothing.
    pub(super) fn ahead(&self, count: usize) -> &str {
        let token = self
            .tokens
            .get(self.at + count)
            .filter(|it| matches!(it.sort, TokenKind::Sign | TokenKind::Name));
        token.map_or("", |it| &self.text[it.span.clone()])
    }

    /// From `start` through the token that was passed last.
    pub(super) fn since(&self, start: usize) -> Span {
        start..self.tokens[self.at - 1].span.end
    }

    /// The fault of finding the next token where `wanted` should be.
    pub(super) fn unexpected(&self, wanted: &str) -> Fault {
        let ExprToken { sort, span } = self.next();
        let last = self.at.checked_sub(1).map(|last| self.tokens[last].span.clone());
        let written = |span: &Span| excerpt(&self.text[span.clone()]);
        let (error, span) = match (sort, last) {
            (TokenKind::End, None) => fault("the expression is empty", 0..0),
            (TokenKind::End, Some(last)) => {
                fault(format!("{wanted} is missing after `{}`", written(&last)), last)
            }
            _ => fault(format!("{wanted} is missing before `{}`", written(span)), span.clone()),
        };
        let hint =
            advice::for_token(&self.text[span.clone()]).filter(|_| !matches!(sort, TokenKind::End));
        (hint.into_iter().fold(error, Error::with_hint), span)
    }

    pub(super) fn expect(&mut self, sign: &str) -> Parsed<()> {
        if self.take(sign) { Ok(()) } else { Err(self.unexpected(&format!("a `{sign}`"))) }
    }

    /// Reads what lies one level deeper.
    pub(super) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == DEEPEST {
            return Err((too_deep(), self.next().span.clone()));
        }
        self.depth += 1;
        let read =
            if self.depth < LEVELS_PER_STACK { read(self) } else { with_stack(|| read(self)) };
        self.depth -= 1;
        read
    }

    /// As `nested`, for a part that is evaluated with the one around it.
    pub(super) fn inner(&mut self, read: impl FnOnce(&mut Self) -> Parsed) -> Parsed {
        let inner = self.nested(read)?;
        Ok(match (self.depth + 1) % LEVELS_PER_STACK {
            0 => Expr { span: inner.span.clone(), form: ExprForm::Deep(Box::new(inner)) },
            _ => inner,
        })
    }

    pub(super) fn expression(&mut self) -> Parsed {
        let (start, mut branches) = (self.next().span.start, Vec::new());
        let mut value = self.disjunction()?;
        while self.take("if") {
            branches.push([value, self.disjunction()?]);
            if !self.take("else") {
                value = Expr { form: ExprForm::Constant(types::null()), span: self.since(start) };
                break;
            }
            value = self.disjunction()?;
        }
        Ok(match branches.is_empty() {
            true => value,
            false => {
                Expr { form: ExprForm::Choice(branches, Box::new(value)), span: self.since(start) }
            }
        })
    }

    /// Operands with `sign` between them. One alone is itself.
    fn series(
        &mut self,
        sign: &str,
        read: impl Fn(&mut Self) -> Parsed,
        form: fn(Vec<Expr>) -> ExprForm,
    ) -> Parsed {
        let first = read(self)?;
        if !self.ahead(0).eq_ignore_ascii_case(sign) {
            return Ok(first);
        }
        let (start, mut operands) = (first.span.start, vec![first]);
        while self.take(sign) {
            operands.push(read(self)?);
        }
        Ok(Expr { form: form(operands), span: self.since(start) })
    }

    pub(super) fn disjunction(&mut self) -> Parsed {
        self.series("or", |it| it.series("and", Self::negation, ExprForm::And), ExprForm::Or)
    }

    fn negation(&mut self) -> Parsed {
        let start = self.next().span.start;
        if !self.take("not") {
            return self.comparison();
        }
        Ok(Expr {
            form: ExprForm::Not(Box::new(self.inner(Self::negation)?)),
            span: self.since(start),
        })
    }

    fn comparison(&mut self) -> Parsed {
        let operand = |it: &mut Self| it.series("~", Self::sum, ExprForm::Join);
        let left = operand(self)?;
        let Some(relation) = self.relation() else { return Ok(left) };
        let (start, right) = (left.span.start, operand(self)?);
        let (span, second) = (self.since(start), self.next().span.clone());
        if self.relation().is_some() {
            let (error, span) = fault("comparisons do not chain", second);
            return Err((error.with_hint("join two with `and`, as in `1 < n and n < 9`"), span));
        }
        Ok(Expr { form: ExprForm::Comparison(relation, Box::new([left, right])), span })
    }

    fn relation(&mut self) -> Option<Relation> {
        if self.ahead(1).eq_ignore_ascii_case("in") && self.take("not") {
            return self.take("in").then_some(Relation::NotIn);
        }
        Relation::SIGNS.into_iter().find(|(sign, _)| self.take(sign)).map(|(_, relation)| relation)
    }

    /// An operand of `??`. After the first, one may have a sign.
    fn alternative(&mut self) -> Parsed {
        if matches!(self.ahead(0), "-" | "+") { self.factor() } else { self.path() }
    }
}

impl Grammar for Parser<'_> {
    type Term = Expr;
    type Error = Fault;

    /// Words too, in any letter case.
    fn take(&mut self, sign: &str) -> bool {
        let is_next = self.ahead(0).eq_ignore_ascii_case(sign);
        self.at += usize::from(is_next);
        is_next
    }

    fn factor(&mut self) -> Parsed {
        let sign = self.next().span.clone();
        let Some(operator) = [ExactOperator::Subtract, ExactOperator::Add]
            .into_iter()
            .find(|it| self.take(it.sign()))
        else {
            return self.series("??", Self::alternative, ExprForm::Default);
        };
        let operand = self.inner(Self::factor)?;
        if let ExprForm::Constant(constant) = &operand.form
            && let Some(signed) = constant.as_integer().and_then(|it| operator.of_integers(0, it))
        {
            return Ok(Expr {
                form: ExprForm::Constant(signed.into()),
                span: self.since(sign.start),
            });
        }
        let zero = Expr { form: ExprForm::Constant(0_i64.into()), span: sign };
        Ok(Self::term(Formula { first: zero, rest: vec![(operator, operand)] }))
    }

    fn term(formula: Formula<Expr>) -> Expr {
        let last = formula.rest.last().map_or(&formula.first, |(_, last)| last);
        Expr {
            span: formula.first.span.start..last.span.end,
            form: ExprForm::Arithmetic(Box::new(formula)),
        }
    }
}
