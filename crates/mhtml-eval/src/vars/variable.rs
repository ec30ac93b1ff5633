//! What a name can hold.

use std::rc::Rc;

use crate::value::Repr;
use crate::{Array, Bytes, Definition, Result, Tag, Value};

/// A whole variable: an array of values, a run of bytes or a tag. Cloning is cheap.
#[derive(Debug, Clone)]
pub struct Variable {
    pub(crate) content: Content,
    pub(crate) read_only: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) enum Content {
    /// No variable. A table keeps the entry of a parameter between calls.
    #[default]
    Absent,
    /// A routine has it just now.
    Lent,
    One(Value),
    Many(Array),
    Binary(Bytes),
    /// Boxed, so that the other cases fit beside a value's own and one check finds an integer.
    Tag(Box<Callable>),
}

/// A tag, as a variable holds it.
#[derive(Debug, Clone)]
pub enum Callable {
    /// One that the engine has.
    Builtin(&'static Tag),
    /// One that the page defined.
    User(Rc<Definition>),
}

impl Variable {
    pub(crate) const ABSENT: Self = Self::of(Content::Absent);

    #[inline]
    pub(crate) const fn of(content: Content) -> Self {
        Self { content, read_only: false }
    }

    /// A variable that holds `value`: as its one element or, if it is a [list](Value::list), as
    /// all of them.
    #[inline(always)]
    pub fn new(value: Value) -> Result<Self> {
        if value.is_array() { Self::from_array(value) } else { Ok(Self::of(Content::One(value))) }
    }

    #[cold]
    fn from_array(value: Value) -> Result<Self> {
        Ok(Self::of(match value.0 {
            Repr::List(array) => Content::Many(array),
            _ => Content::One(value.into_element()?),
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

    /// The elements. A binary variable or a tag has none.
    pub fn elements(&self) -> Array {
        match &self.content {
            Content::One(value) => Array::from_iter([value.clone()]),
            Content::Many(array) => array.clone(),
            _ => Array::new(),
        }
    }

    /// The variable as one value, which is the reverse of [`new`](Self::new). A binary variable
    /// gives its text, and a tag nothing.
    pub fn to_value(&self) -> Result<Value> {
        Ok(match &self.content {
            Content::One(value) => value.clone(),
            Content::Many(array) => Value::list(array.clone()),
            Content::Binary(bytes) => bytes.to_text()?.into(),
            Content::Absent | Content::Lent | Content::Tag(_) => Value::EMPTY,
        })
    }

    /// The bytes, if it is binary.
    pub fn as_bytes(&self) -> Option<&Bytes> {
        match &self.content {
            Content::Binary(bytes) => Some(bytes),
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

    /// The tag, if it is one.
    pub fn as_callable(&self) -> Option<&Callable> {
        match &self.content {
            Content::Tag(callable) => Some(callable),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn exists(&self) -> bool {
        !matches!(self.content, Content::Absent)
    }

    #[inline(always)]
    pub(crate) fn element(&self, position: usize) -> Option<&Value> {
        match &self.content {
            Content::One(value) => (position == 0).then_some(value),
            Content::Many(array) => array.get(position),
            _ => None,
        }
    }

    pub(crate) fn len(&self) -> usize {
        match &self.content {
            Content::One(_) => 1,
            Content::Many(array) => array.len(),
            _ => 0,
        }
    }

    pub(crate) fn has_data(&self) -> bool {
        match &self.content {
            Content::One(value) => value.has_data(),
            Content::Many(array) => array.may_have_data(),
            Content::Binary(bytes) => bytes.is_data(),
            Content::Absent | Content::Lent | Content::Tag(_) => false,
        }
    }
}

impl From<Array> for Variable {
    fn from(array: Array) -> Self {
        Self::of(Content::Many(array))
    }
}

impl From<Bytes> for Variable {
    fn from(bytes: Bytes) -> Self {
        Self::of(Content::Binary(bytes))
    }
}

impl From<Definition> for Variable {
    fn from(definition: Definition) -> Self {
        Self::of(Content::Tag(Box::new(Callable::User(Rc::new(definition)))))
    }
}
