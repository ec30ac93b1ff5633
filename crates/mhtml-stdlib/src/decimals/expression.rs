//! Reads the arguments of `calc`. Only their source is read, so no value can add an operator.

use std::iter::Peekable;
use std::vec::IntoIter;

use mhtml_eval::{Block, Error, Place, Ref, Result, Site, Value, excerpt};

use super::exact::{Exact, Operator};
use super::operand;

const DEEPEST: usize = 64;

/// Operands with operators between them, which apply from left to right.
pub(super) struct Expression {
    pub(super) first: Operand,
    pub(super) rest: Vec<(Operator, Operand)>,
}

pub(super) struct Operand {
    pub(super) form: Form,
    /// For messages.
    pub(super) written: String,
}

pub(super) enum Form {
    Number(Exact),
    Variable(Place),
    /// The same, with a name that is written out and has no index.
    Fixed(Place, Ref<'static>),
    /// A call, or data, whose value must be a numeral.
    Computed(Box<Block>),
    Group(Box<Expression>),
}

enum Token {
    Operand(Operand),
    /// An operator or a parenthesis.
    Sign(u8),
}

impl Expression {
    pub(super) fn parse(site: &Site) -> Result<Self> {
        let mut tokens = Vec::new();
        site.args().iter().try_for_each(|word| cut(site, word, &mut tokens))?;
        let mut parser = Parser(tokens.into_iter().peekable());
        let sum = parser.sum(0)?;
        match parser.0.next() {
            None => Ok(sum),
            Some(Token::Sign(b')')) => Err(Error::new("a `)` has no `(` before it")),
            Some(token) => Err(missing_operator(&token)),
        }
    }

    /// As one operand of another expression.
    fn into_operand(self) -> Operand {
        if self.rest.is_empty() {
            return self.first;
        }
        let rest =
            self.rest.iter().map(|(operator, it)| format!(" {} {}", operator.sign(), it.written));
        let written = excerpt(&format!("({}{})", self.first.written, String::from_iter(rest)));
        Operand { form: Form::Group(Box::new(self)), written }
    }
}

impl Operator {
    fn sign(self) -> char {
        match self {
            Self::Add => '+',
            Self::Subtract => '-',
            Self::Multiply => '*',
            Self::Divide => '/',
        }
    }
}

struct Parser(Peekable<IntoIter<Token>>);

impl Parser {
    fn sum(&mut self, depth: usize) -> Result<Expression> {
        let product = |parser: &mut Self| {
            parser.chain([Operator::Multiply, Operator::Divide], |parser| parser.factor(depth))
        };
        let sum = self.chain([Operator::Add, Operator::Subtract], |parser| {
            product(parser).map(Expression::into_operand)
        })?;
        Ok(match sum {
            Expression { first: Operand { form: Form::Group(only), .. }, rest }
                if rest.is_empty() =>
            {
                *only
            }
            sum => sum,
        })
    }

    fn chain(
        &mut self,
        operators: [Operator; 2],
        mut operand: impl FnMut(&mut Self) -> Result<Operand>,
    ) -> Result<Expression> {
        let (first, mut rest) = (operand(self)?, Vec::new());
        while let Some(operator) = operators.into_iter().find(|it| self.take(it.sign() as u8)) {
            rest.push((operator, operand(self)?));
        }
        Ok(Expression { first, rest })
    }

    fn factor(&mut self, depth: usize) -> Result<Operand> {
        if depth > DEEPEST {
            return Err(Error::new(format!(
                "the expression nests more than {DEEPEST} levels deep"
            )));
        }
        match self.0.next() {
            Some(Token::Operand(operand)) => Ok(operand),
            Some(Token::Sign(b'+')) => self.factor(depth + 1),
            Some(Token::Sign(b'-')) => {
                let negated = self.factor(depth + 1)?;
                let written = format!("-{}", negated.written);
                let first = Operand { form: Form::Number(Exact::ZERO), written: "0".into() };
                let rest = vec![(Operator::Subtract, negated)];
                Ok(Operand { form: Form::Group(Box::new(Expression { first, rest })), written })
            }
            Some(Token::Sign(b'(')) => match (self.sum(depth + 1)?, self.0.next()) {
                (sum, Some(Token::Sign(b')'))) => Ok(sum.into_operand()),
                (_, Some(token)) => Err(missing_operator(&token)),
                (_, None) => Err(Error::new("a `(` is never closed")),
            },
            Some(Token::Sign(sign)) => {
                Err(Error::new(format!("an operand is missing before `{}`", sign as char)))
            }
            None => Err(Error::new("an operand is missing at the end of the expression")),
        }
    }

    fn take(&mut self, sign: u8) -> bool {
        self.0.next_if(|token| matches!(token, Token::Sign(it) if *it == sign)).is_some()
    }
}

fn missing_operator(before: &Token) -> Error {
    let next = match before {
        Token::Operand(operand) => operand.written.clone(),
        Token::Sign(sign) => char::from(*sign).into(),
    };
    Error::new(format!("an operator is missing before `{next}`"))
        .with_hint("the operators are +, -, * and /")
}

/// Adds the tokens of one word.
fn cut(site: &Site, word: &Block, tokens: &mut Vec<Token>) -> Result<()> {
    let text = word.written()?;
    let (mask, mut at) = (text.masked(), 0);
    // It is empty, or a value that another tag passed, which has no source.
    if word.part(0..text.len()).is_blank() {
        let form = Form::Computed(Box::new(word.clone()));
        tokens.push(Token::Operand(Operand { form, written: excerpt(&text) }));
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
                    Form::Fixed(site.place(&block), Ref::parse(&text.slice(at..end)))
                }
                _ if is_name => Form::Variable(site.place(&block)),
                Some(constant) => Form::Number(constant_number(constant, &written)?),
                None => Form::Computed(Box::new(block)),
            };
            tokens.push(Token::Operand(Operand { form, written }));
        } else if !first.is_ascii_whitespace() {
            tokens.push(Token::Sign(first));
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
