//! Reads the arguments of `calc`. Only their source is read, so no value can add an operator.

use std::iter::Peekable;
use std::vec::IntoIter;

use mhtml_eval::{Block, Error, Place, Ref, Result, Site, Value, excerpt};
use mhtml_syntax::Scanner;

use crate::shared::exact::formula::{DEEPEST, Formula, Grammar, too_deep};
use crate::shared::exact::{Exact, ExactOperator, operand};

pub(super) struct CalcOperand {
    pub(super) form: OperandForm,
    /// For messages.
    pub(super) written: String,
}

pub(super) enum OperandForm {
    Number(Exact),
    Variable(Place),
    /// The same, with a name that is written out and has no index.
    Fixed(Place, Ref<'static>),
    /// A call, or data, whose value must be a numeral.
    Computed(Box<Block>),
    Group(Box<Formula<CalcOperand>>),
}

enum CalcToken {
    Operand(CalcOperand),
    /// An operator or a parenthesis.
    Sign(u8),
}

pub(super) fn parse(site: &Site) -> Result<CalcOperand> {
    let mut tokens = Vec::new();
    site.args().iter().try_for_each(|word| cut(site, word, &mut tokens))?;
    let mut parser = CalcParser { tokens: tokens.into_iter().peekable(), depth: 0 };
    let sum = parser.sum()?;
    match parser.tokens.next() {
        None => Ok(sum),
        Some(CalcToken::Sign(b')')) => Err(Error::new("a `)` has no `(` before it")),
        Some(token) => Err(missing_operator(&token)),
    }
}

struct CalcParser {
    tokens: Peekable<IntoIter<CalcToken>>,
    depth: usize,
}

impl Grammar for CalcParser {
    type Term = CalcOperand;
    type Error = Error;

    fn take(&mut self, sign: &str) -> bool {
        self.tokens
            .next_if(|token| matches!(token, CalcToken::Sign(it) if [*it] == sign.as_bytes()))
            .is_some()
    }

    fn factor(&mut self) -> Result<CalcOperand> {
        if self.depth > DEEPEST {
            return Err(too_deep());
        }
        self.depth += 1;
        let factor = match self.tokens.next() {
            Some(CalcToken::Operand(operand)) => Ok(operand),
            Some(CalcToken::Sign(b'+')) => self.factor(),
            Some(CalcToken::Sign(b'-')) => {
                let negated = self.factor()?;
                let written = format!("-{}", negated.written);
                let first =
                    CalcOperand { form: OperandForm::Number(Exact::ZERO), written: "0".into() };
                let rest = vec![(ExactOperator::Subtract, negated)];
                Ok(CalcOperand {
                    form: OperandForm::Group(Box::new(Formula { first, rest })),
                    written,
                })
            }
            Some(CalcToken::Sign(b'(')) => match (self.sum()?, self.tokens.next()) {
                (sum, Some(CalcToken::Sign(b')'))) => Ok(sum),
                (_, Some(token)) => Err(missing_operator(&token)),
                (_, None) => Err(Error::new("a `(` is never closed")),
            },
            Some(CalcToken::Sign(sign)) => {
                Err(Error::new(format!("an operand is missing before `{}`", sign as char)))
            }
            None => Err(Error::new("an operand is missing at the end of the expression")),
        };
        self.depth -= 1;
        factor
    }

    fn term(formula: Formula<CalcOperand>) -> CalcOperand {
        let rest = formula
            .rest
            .iter()
            .map(|(operator, it)| format!(" {} {}", operator.sign(), it.written));
        let written = excerpt(&format!("({}{})", formula.first.written, String::from_iter(rest)));
        CalcOperand { form: OperandForm::Group(Box::new(formula)), written }
    }
}

fn missing_operator(before: &CalcToken) -> Error {
    let next = match before {
        CalcToken::Operand(operand) => operand.written.clone(),
        CalcToken::Sign(sign) => char::from(*sign).into(),
    };
    Error::new(format!("an operator is missing before `{next}`"))
        .with_hint("the operators are +, -, * and /")
}

/// Adds the tokens of one word.
fn cut(site: &Site, word: &Block, tokens: &mut Vec<CalcToken>) -> Result<()> {
    let text = word.written()?;
    let (mask, mut at) = (text.masked(), 0);
    // It is empty, or a value that another tag passed, which has no source.
    if word.part(0..text.len()).is_blank() {
        let form = OperandForm::Computed(Box::new(word.clone()));
        tokens.push(CalcToken::Operand(CalcOperand { form, written: excerpt(&text) }));
        return Ok(());
    }
    while let Some(&first) = mask.get(at) {
        let is_name = (first.is_ascii_alphabetic() || first == b'_' || !first.is_ascii())
            && first == text.as_bytes()[at]
            && !text.slice(at..text.ceil_char_boundary(at + 1)).has_data();
        let end = at + operand_length(&mask[at..], is_name);
        if end > at {
            let (block, written) = (word.part(at..end), excerpt(&text[at..end]));
            let form = match block.constant() {
                Some(_) if is_name && !mask[at..end].contains(&b'[') => {
                    OperandForm::Fixed(site.place(&block), Ref::parse(&text.slice(at..end)))
                }
                _ if is_name => OperandForm::Variable(site.place(&block)),
                Some(constant) => OperandForm::Number(constant_number(constant, &written)?),
                None => OperandForm::Computed(Box::new(block)),
            };
            tokens.push(CalcToken::Operand(CalcOperand { form, written }));
        } else if !first.is_ascii_whitespace() {
            tokens.push(CalcToken::Sign(first));
        }
        at = end.max(at + 1);
    }
    Ok(())
}

fn constant_number(constant: &Value, written: &str) -> Result<Exact> {
    operand::number(constant)?.map_err(|unfit| unfit.error(constant, written))
}

/// How far an operand goes: to a sign or a space that is in no call and no index.
fn operand_length(mask: &[u8], is_name: bool) -> usize {
    let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    let (mut depth, mut is_quoted, mut at) = (0_usize, false, 0);
    while let Some(&byte) = mask.get(at) {
        let (before, after) = (mask[..at].last(), mask.get(at + 1));
        match byte {
            b'\\' => at += 1,
            b'"' if depth > 0 => is_quoted = !is_quoted,
            _ if is_quoted => {}
            b'<' if Scanner::new(mask).opens_expression(at) => {
                at = Scanner::new(mask).tag_end(at).unwrap_or(mask.len());
            }
            b'<' | b'[' => depth += 1,
            b'>' | b']' => depth = depth.saturating_sub(1),
            _ if depth > 0 => {}
            b'-' if is_name && before.is_some_and(is_letter) && after.is_some_and(is_letter) => {}
            b'+' | b'-' if !is_name && matches!(before, Some(b'e' | b'E')) => {}
            b'+' | b'-' | b'*' | b'/' | b'(' | b')' => break,
            _ if byte.is_ascii_whitespace() => break,
            _ => {}
        }
        at += 1;
    }
    at.min(mask.len())
}
