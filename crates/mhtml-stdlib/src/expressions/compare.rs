//! `==`, `<`, `in` and the like.

use std::cmp::Ordering;

use mhtml_eval::{Array, Call, Error, Record, Result, Value, excerpt};

use super::types::{self, ValueType};
use crate::shared::exact::{Exact, operand};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    NotIn,
}

impl Relation {
    pub(super) const SIGNS: [(&str, Self); 7] = [
        ("==", Self::Equal),
        ("!=", Self::NotEqual),
        ("<", Self::Less),
        ("<=", Self::AtMost),
        (">", Self::Greater),
        (">=", Self::AtLeast),
        ("in", Self::In),
    ];

    /// Whether it holds of two values that are in this order, if that is all that counts.
    #[inline(always)]
    pub(super) fn of_order(self, order: Ordering) -> Option<bool> {
        Some(match self {
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
            Self::In | Self::NotIn => return None,
        })
    }

    #[inline(always)]
    pub(super) fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }

    /// What [`holds`](Self::holds) would give, for two integers, or a word and a text.
    #[inline(always)]
    pub(super) fn peek(self, a: &Value, b: &Value) -> Option<bool> {
        if let (Some(a), Some(b)) = (a.as_integer(), b.as_integer()) {
            return self.of_order(a.cmp(&b));
        }
        let (a, b) = (a.as_text()?.as_bytes(), b.as_text()?.as_bytes());
        // `true` may be no text, and then equals 1.
        let is_word = b.len() <= 64 && b.first()?.is_ascii_alphabetic() && b != b"true";
        (self.is_equality() && is_word).then(|| (a == b) == (self == Self::Equal))
    }

    /// There is no answer if a number is to be ordered against a text that is none.
    pub(super) fn holds(self, call: &mut Call<'_>, a: &Value, b: &Value) -> Result<Option<bool>> {
        Ok(match self {
            Self::Equal | Self::NotEqual => Some(are_equal(call, a, b)? == (self == Self::Equal)),
            Self::In | Self::NotIn => Some(is_in(call, a, b)? == (self == Self::In)),
            _ => order(a, b)?.and_then(|order| self.of_order(order)),
        })
    }
}

fn numbers(a: &Value, b: &Value) -> Result<Option<(Exact, Exact)>> {
    Ok(operand::number(a)?.ok().zip(operand::number(b)?.ok()))
}

fn are_equal(call: &mut Call<'_>, a: &Value, b: &Value) -> Result<bool> {
    if let Some(are_equal) = Relation::Equal.peek(a, b) {
        return Ok(are_equal);
    }
    let bit = |truth: &Value| Value::from(i64::from(types::is_true(truth)));
    Ok(match (ValueType::of(a), ValueType::of(b)) {
        (ValueType::List | ValueType::Record, _) | (_, ValueType::List | ValueType::Record) => {
            call.tick()?;
            call.with_stack(|call| {
                match (a.as_list().zip(b.as_list()), a.as_record().zip(b.as_record())) {
                    (Some((a, b)), _) => have_same_elements(call, a, b),
                    (_, Some((a, b))) => have_same_fields(call, a, b),
                    _ => Ok(false),
                }
            })?
        }
        (ValueType::Null, ValueType::Boolean) | (ValueType::Boolean, ValueType::Null) => false,
        (ValueType::Boolean, ValueType::Number) => are_equal(call, &bit(a), b)?,
        (ValueType::Number, ValueType::Boolean) => are_equal(call, a, &bit(b))?,
        (ValueType::Number, _) | (_, ValueType::Number) if let Some((a, b)) = numbers(a, b)? => {
            a.compare(b).is_eq()
        }
        _ if let (Some(a), Some(b)) = (a.as_bytes(), b.as_bytes()) => **a == **b,
        _ => a.text()? == b.text()?,
    })
}

fn have_same_elements(call: &mut Call<'_>, a: &Array, b: &Array) -> Result<bool> {
    call.watch().pace(a.len())?;
    let mut pairs = a.iter().zip(b.iter());
    pairs.try_fold(a.len() == b.len(), |so_far, (a, b)| Ok(so_far && are_equal(call, a, b)?))
}

/// Their order does not count.
fn have_same_fields(call: &mut Call<'_>, a: &Record, b: &Record) -> Result<bool> {
    a.iter().try_fold(a.iter().count() == b.iter().count(), |so_far, (name, own)| {
        match b.get(name) {
            Some(other) if so_far => are_equal(call, own, &other),
            _ => Ok(false),
        }
    })
}

fn order(a: &Value, b: &Value) -> Result<Option<Ordering>> {
    let types = [ValueType::of(a), ValueType::of(b)];
    if let Some(other) = types.iter().find(|it| !matches!(it, ValueType::Number | ValueType::Text))
    {
        let error = Error::new(format!(
            "only numbers and texts have an order, and one side is {}",
            other.name()
        ));
        return Err(match other {
            ValueType::Null => error.with_hint("give it a default, as in `x ?? 0`"),
            ValueType::List => error.with_hint("array-size(LIST) counts its elements"),
            _ => error,
        });
    }
    Ok(match numbers(a, b)? {
        Some((a, b)) => Some(a.compare(b)),
        None if types == [ValueType::Text; 2] => Some(a.text()?.cmp(&b.text()?)),
        None => None,
    })
}

fn is_in(call: &mut Call<'_>, item: &Value, whole: &Value) -> Result<bool> {
    if let Some(list) = whole.as_list() {
        call.watch().pace(list.len() * size_of::<Value>())?;
        for element in list.iter() {
            if are_equal(call, item, element)? {
                return Ok(true);
            }
        }
        return Ok(false);
    }
    match (ValueType::of(item), ValueType::of(whole), whole.as_record()) {
        (_, ValueType::Null, _) => Ok(false),
        (item @ (ValueType::List | ValueType::Record | ValueType::Boolean), whole, _) => {
            Err(Error::new(format!("{} cannot be in {}", item.name(), whole.name())))
        }
        (_, _, Some(record)) => Ok(record.get(&item.text()?).is_some()),
        (_, ValueType::Text, _) | (ValueType::Text, ValueType::Number, _) => {
            Ok(whole.text()?.contains(item.text()?.as_str()))
        }
        _ => {
            let message = format!(
                "`in` looks in a list, a record or a text, not in `{}`",
                excerpt(&whole.text()?)
            );
            Err(Error::new(message))
        }
    }
}
