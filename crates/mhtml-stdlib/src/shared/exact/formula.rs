//! Sums and products: how they are read, and how they are worked out.

use mhtml_eval::{Call, Error, Result};

use super::{Exact, ExactOperator, Short, operand};

/// How deeply brackets and signs may nest.
pub(crate) const DEEPEST: usize = 64;

/// About what is kept for each byte of an expression, at most.
pub(crate) type Footprint = [u8; 256];

/// Operands with operators between them, which apply from left to right.
pub(crate) struct Formula<T> {
    pub(crate) first: T,
    pub(crate) rest: Vec<(ExactOperator, T)>,
}

/// An operand of a formula, which may be another formula.
pub(crate) trait Term {
    /// The number, if it is short and at hand.
    fn peek_number(&self, call: &Call<'_>) -> Option<Short>;

    fn number(&self, call: &mut Call<'_>) -> Result<Exact>;

    /// The error that `make` gives for the term as it is written.
    fn error(&self, call: &Call<'_>, make: impl FnOnce(&str) -> Error) -> Error;
}

/// Reads the terms of a formula, and the operators between them.
pub(crate) trait Grammar: Sized {
    type Term;
    type Error;

    /// Passes the next token if it is this sign.
    fn take(&mut self, sign: &str) -> bool;

    /// Reads what binds tighter than any of the operators.
    fn factor(&mut self) -> Result<Self::Term, Self::Error>;

    /// A formula of several terms as one.
    fn term(formula: Formula<Self::Term>) -> Self::Term;

    fn sum(&mut self) -> Result<Self::Term, Self::Error> {
        use ExactOperator::{Add, Divide, FloorDivide, Multiply, Remainder, Subtract};

        let product =
            |it: &mut Self| it.chain(&[Multiply, Divide, FloorDivide, Remainder], Self::factor);
        self.chain(&[Add, Subtract], product)
    }

    fn chain(
        &mut self,
        operators: &[ExactOperator],
        read: impl Fn(&mut Self) -> Result<Self::Term, Self::Error>,
    ) -> Result<Self::Term, Self::Error> {
        let (first, mut rest) = (read(self)?, Vec::new());
        while let Some(&operator) = operators.iter().find(|it| self.take(it.sign())) {
            rest.push((operator, read(self)?));
        }
        Ok(if rest.is_empty() { first } else { Self::term(Formula { first, rest }) })
    }
}

impl<T: Term> Formula<T> {
    /// What [`number`](Self::number) would give, if all the terms are at hand and every step is short.
    #[inline(never)]
    pub(crate) fn peek_number(&self, call: &Call<'_>) -> Option<Short> {
        let step = |result: Short, (operator, term): &(ExactOperator, T)| {
            result.apply(*operator, term.peek_number(call)?)
        };
        self.rest.iter().try_fold(self.first.peek_number(call)?, step)
    }

    pub(crate) fn number(&self, call: &mut Call<'_>) -> Result<Exact> {
        let mut result = self.first.number(call)?;
        for (operator, term) in &self.rest {
            let number = term.number(call)?;
            if operator.divides() && number.is_zero() {
                return Err(term.error(call, |it| {
                    Error::new(format!("cannot divide by `{it}`, which is zero"))
                }));
            }
            let too_long = |written: &str| operand::too_long(&format!("the result at `{written}`"));
            result = result.apply(*operator, number).ok_or_else(|| term.error(call, too_long))?;
            call.tick()?;
        }
        Ok(result)
    }
}

pub(crate) fn too_deep() -> Error {
    Error::new(format!("the expression nests more than {DEEPEST} levels deep"))
}
