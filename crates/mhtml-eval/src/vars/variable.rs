//! What a name can hold.

use std::rc::Rc;

use super::HeldTag;
use crate::error::Result;
use crate::value::{Array, Bytes, Repr, Value};

/// A whole variable: an array of values, a run of bytes or a tag. Cloning is cheap.
#[derive(Debug, Clone)]
pub struct Variable {
    pub(crate) content: Holding,
    pub(crate) read_only: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) enum Holding {
    /// No variable. A table keeps the entry of a parameter between calls.
    #[default]
    Absent,
    /// A parameter that was not given. It is no variable either, but to an expression it is null.
    Omitted,
    One(Value),
    Many(Array),
    Binary(Bytes),
    /// Boxed, so that the other cases fit beside a value's own and one check finds an integer.
    Tag(Rc<Box<dyn HeldTag>>),
}

impl Holding {
    /// As [`Value::discard`].
    pub(super) fn discard(self) {
        match self {
            Self::One(value) => value.discard(),
            other => drop(other),
        }
    }
}

impl Variable {
    pub(crate) const ABSENT: Self = Self::of(Holding::Absent);
    pub(crate) const OMITTED: Self = Self::of(Holding::Omitted);

    pub(crate) const fn of(content: Holding) -> Self {
        Self { content, read_only: false }
    }

    /// A variable that holds `value`: as its one element or, if it is a [list](Value::list), as
    /// all of them.
    #[inline]
    pub fn new(value: Value) -> Result<Self> {
        if value.is_array() { Self::from_array(value) } else { Ok(Self::of(Holding::One(value))) }
    }

    #[inline]
    fn from_array(value: Value) -> Result<Self> {
        Ok(Self::of(match value.0 {
            Repr::List(array) => Holding::Many(array),
            _ => Holding::One(value.into_element()?),
        }))
    }

    /// The same variable, marked so that tags leave it alone.
    #[must_use]
    pub fn into_read_only(self) -> Self {
        Self { read_only: true, ..self }
    }

    /// Whether tags leave it alone.
    pub fn is_read_only(&self) -> bool {
        self.read_only
    }

    /// The elements. A binary variable, a tag or a null has none.
    pub fn elements(&self) -> Array {
        match &self.content {
            Holding::One(value) if !value.is_null() => Array::from_iter([value.clone()]),
            Holding::Many(array) => array.clone(),
            _ => Array::new(),
        }
    }

    /// The variable as one value, which is the reverse of [`new`](Self::new). A binary variable
    /// gives its text, and a tag nothing.
    pub fn to_value(&self) -> Result<Value> {
        Ok(match &self.content {
            Holding::One(value) => value.clone(),
            Holding::Many(array) => Value::list(array.clone()),
            Holding::Binary(bytes) => bytes.to_text()?.into(),
            Holding::Absent | Holding::Omitted | Holding::Tag(_) => Value::EMPTY,
        })
    }

    /// The variable as the value of a field, unless it is more than a field can be.
    pub(super) fn to_field(&self) -> Option<Value> {
        match &self.content {
            Holding::One(value) if !self.read_only => Some(value.clone()),
            Holding::Many(array) if !self.read_only => Some(Value::list(array.clone())),
            _ => None,
        }
    }

    /// The bytes, if it is binary.
    pub fn as_bytes(&self) -> Option<&Bytes> {
        match &self.content {
            Holding::Binary(bytes) => Some(bytes),
            Holding::One(value) => value.as_bytes(),
            _ => None,
        }
    }

    /// The bytes if it is binary, and otherwise the elements joined by newlines, in UTF-8.
    pub fn to_bytes(&self) -> Result<Bytes> {
        match self.as_bytes() {
            Some(bytes) => Ok(bytes.clone()),
            None => Ok(Bytes::from(&Value::lines(self.elements()).text()?)),
        }
    }

    pub(crate) fn of_tag(tag: impl HeldTag) -> Self {
        Self::of(Holding::Tag(Rc::new(Box::new(tag))))
    }

    pub(crate) fn as_tag(&self) -> Option<&dyn HeldTag> {
        match &self.content {
            Holding::Tag(tag) => Some(&***tag),
            _ => None,
        }
    }

    pub(crate) fn exists(&self) -> bool {
        !matches!(self.content, Holding::Absent | Holding::Omitted)
    }

    pub(crate) fn element(&self, position: usize) -> Option<&Value> {
        match &self.content {
            Holding::One(value) => (position == 0).then_some(value),
            Holding::Many(array) => array.get(position),
            _ => None,
        }
    }

    pub(crate) fn len(&self) -> usize {
        match &self.content {
            Holding::One(_) => 1,
            Holding::Many(array) => array.len(),
            _ => 0,
        }
    }

    pub(crate) fn has_data(&self) -> bool {
        match &self.content {
            Holding::One(value) => value.has_data(),
            Holding::Many(array) => array.may_have_data(),
            Holding::Binary(bytes) => bytes.is_data(),
            Holding::Absent | Holding::Omitted | Holding::Tag(_) => false,
        }
    }
}

impl From<Array> for Variable {
    fn from(array: Array) -> Self {
        Self::of(Holding::Many(array))
    }
}

impl From<Bytes> for Variable {
    fn from(bytes: Bytes) -> Self {
        Self::of(Holding::Binary(bytes))
    }
}
