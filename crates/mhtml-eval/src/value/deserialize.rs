//! Values as any type that serde can deserialize.
//!
//! To a page every value is text, so it is the type that says how one is read.

use std::str::FromStr;

use serde_core::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde_core::de::{self, DeserializeOwned, IntoDeserializer, Unexpected, Visitor};

use super::failure::SerdeError;
use super::serialize::DEEPEST;
use super::{Array, Kind, Repr, Text, Value};
use crate::error::{Result, excerpt};

impl Value {
    /// The value as a `T`, which says how to read it.
    ///
    /// | type | is read from |
    /// | --- | --- |
    /// | a string | the text, not escaped |
    /// | a number | a text that spells it |
    /// | `bool` | any value: it is `true` unless it is blank |
    /// | `Option` | any value: it is `None` if it is empty |
    /// | a sequence | an array, or any other value as its one element |
    /// | a struct or a map | a record or an alist, in any letter case |
    /// | an enum | the name of a variant, or a record with that as its one field |
    ///
    /// ```
    /// use mhtml_eval::Engine;
    ///
    /// let engine = Engine::builder().function("pence", |call| {
    ///     let pounds: f64 = call.value(0)?.deserialize()?;
    ///     Ok(((pounds * 100.0).round() as i64).into())
    /// });
    /// assert_eq!(engine.build().render_str("<pence 4.5>")?, "450");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the value does not fit the type, or nests more than 128 levels deep.
    pub fn deserialize<T: DeserializeOwned>(&self) -> Result<T> {
        T::deserialize(Deserializer { value: self.clone(), depth: 0 }).map_err(|it| it.0)
    }
}

type Read<T> = Result<T, SerdeError>;

struct Deserializer {
    value: Value,
    depth: usize,
}

impl Deserializer {
    /// Every wrapper counts, so that a recursive type cannot go round for ever on one value.
    fn inner(&self, value: Value) -> Read<Self> {
        if self.depth == DEEPEST {
            let cause = format_args!("the value nests more than {DEEPEST} levels deep");
            return Err(de::Error::custom(cause));
        }
        Ok(Self { value, depth: self.depth + 1 })
    }

    fn is_empty(&self) -> bool {
        matches!(self.value.0, Repr::Empty) || self.value.as_text().is_some_and(|it| it.is_empty())
    }

    /// The value where just one is wanted. Every variable is an array, so one of one element will do.
    fn single(&self, wanted: &dyn de::Expected) -> Read<&Value> {
        match &self.value.0 {
            Repr::List(array) | Repr::Lines(array) if array.len() > 1 => {
                Err(de::Error::invalid_type(Unexpected::Seq, wanted))
            }
            Repr::List(array) | Repr::Lines(array) => Ok(array.get(0).unwrap_or(Value::nothing())),
            _ => Ok(&self.value),
        }
    }

    fn text(&self, wanted: &dyn de::Expected) -> Read<Text> {
        match self.single(wanted)? {
            value if value.as_record().is_some() => {
                Err(de::Error::invalid_type(Unexpected::Map, wanted))
            }
            value if value.is_null() => Err(de::Error::invalid_type(Unexpected::Unit, wanted)),
            value => value.text().map_err(SerdeError),
        }
    }

    fn number<T: FromStr>(&self, wanted: &dyn de::Expected) -> Read<T> {
        let text = self.text(wanted)?;
        let misread = |_| de::Error::invalid_value(Unexpected::Str(&excerpt(&text)), wanted);
        text.trim().parse().map_err(misread)
    }

    /// The members of a record or an alist. A name that is one of `known` in another letter case is
    /// spelled as that is.
    fn members<'de>(
        &self,
        known: &[&'static str],
        wanted: &dyn de::Expected,
    ) -> Read<MapDeserializer<'de, std::vec::IntoIter<(Self, Self)>, SerdeError>> {
        let member = |name: &Text, value| {
            Ok((self.inner(respelled(name, known).into())?, self.inner(value)?))
        };
        let members: Read<Vec<_>> = match &self.single(wanted)?.0 {
            Repr::Record(record) => {
                record.iter().map(|(name, value)| member(name, value.clone())).collect()
            }
            Repr::Alist(alist) => alist.iter().map(|(name, it)| member(name, entry(it))).collect(),
            Repr::Empty => Ok(Vec::new()),
            _ => {
                Err(de::Error::invalid_type(Unexpected::Str(&excerpt(&self.text(wanted)?)), wanted))
            }
        };
        Ok(MapDeserializer::new(members?.into_iter()))
    }
}

fn respelled(name: &Text, known: &[&'static str]) -> Text {
    let exact = known.iter().find(|it| **it == name.as_str());
    let found = exact.or_else(|| known.iter().find(|it| it.eq_ignore_ascii_case(name)));
    found.map_or_else(|| name.clone(), |&it| it.into())
}

/// An entry of an alist as one value.
fn entry(elements: &Array) -> Value {
    if elements.len() == 1 { elements.element(0) } else { Value::list(elements.clone()) }
}

/// Gives data that had a type where it came from that type again.
fn visit_literal<'de, V: Visitor<'de>>(text: &str, visitor: V) -> Read<V::Value> {
    if matches!(text, "" | "true") {
        visitor.visit_bool(!text.is_empty())
    } else if let Ok(integer) = text.parse() {
        visitor.visit_i64(integer)
    } else if let Ok(integer) = text.parse() {
        visitor.visit_u64(integer)
    } else if let Ok(real) = text.parse() {
        visitor.visit_f64(real)
    } else {
        visitor.visit_str(text)
    }
}

macro_rules! numbers {
    ($($method:ident => $visit:ident),+) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
            let number = self.number(&visitor)?;
            visitor.$visit(number)
        }
    )+};
}

/// Implements the methods that read a value just as another does.
macro_rules! same_as {
    ($other:ident: $($method:ident($($unused:ty),*)),+) => {$(
        fn $method<V: Visitor<'de>>(self, $(_: $unused,)* visitor: V) -> Read<V::Value> {
            self.$other(visitor)
        }
    )+};
}

impl<'de> de::Deserializer<'de> for Deserializer {
    type Error = SerdeError;

    numbers! {
        deserialize_i8 => visit_i8, deserialize_i16 => visit_i16, deserialize_i32 => visit_i32,
        deserialize_i64 => visit_i64, deserialize_i128 => visit_i128,
        deserialize_u8 => visit_u8, deserialize_u16 => visit_u16, deserialize_u32 => visit_u32,
        deserialize_u64 => visit_u64, deserialize_u128 => visit_u128,
        deserialize_f32 => visit_f32, deserialize_f64 => visit_f64
    }

    same_as!(deserialize_str: deserialize_char(), deserialize_string(), deserialize_identifier());
    same_as!(deserialize_seq: deserialize_bytes(), deserialize_byte_buf());
    same_as!(deserialize_seq: deserialize_tuple(usize), deserialize_tuple_struct(&'static str, usize));
    same_as!(deserialize_unit: deserialize_unit_struct(&'static str), deserialize_ignored_any());

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        match (&self.value.0, self.value.kind()) {
            (Repr::True, _) => visitor.visit_bool(true),
            (Repr::Integer(integer), _) => visitor.visit_i64(*integer),
            (Repr::Zero, _) => visitor.visit_i64(0),
            (Repr::TwoPlaces(_) | Repr::SixPlaces(_), _) => self.deserialize_f64(visitor),
            (Repr::Record(_) | Repr::Alist(_), _) => self.deserialize_map(visitor),
            (Repr::List(_) | Repr::Lines(_), _) => self.deserialize_seq(visitor),
            (_, Some(Kind::Null)) => visitor.visit_unit(),
            (Repr::Text(text), Some(Kind::Literal)) => visit_literal(text, visitor),
            _ => self.deserialize_str(visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_bool(self.value.is_true())
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let text = self.text(&visitor)?;
        visitor.visit_string(text.into_string())
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        // A `false` that came from data is empty, and yet a value.
        if self.is_empty() && self.value.kind() != Some(Kind::Literal) {
            return visitor.visit_none();
        }
        visitor.visit_some(self.inner(self.value.clone())?)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Read<V::Value> {
        visitor.visit_newtype_struct(self.inner(self.value.clone())?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        let elements = match &self.value.0 {
            Repr::List(array) | Repr::Lines(array) => {
                array.iter().map(|element| self.inner(element.clone())).collect::<Read<_>>()?
            }
            _ if self.is_empty() => Vec::new(),
            _ => vec![self.inner(self.value.clone())?],
        };
        SeqDeserializer::new(elements.into_iter()).deserialize_any(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Read<V::Value> {
        self.members(&[], &visitor)?.deserialize_any(visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        self.members(fields, &visitor)?.deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Read<V::Value> {
        if matches!(self.single(&visitor)?.0, Repr::Record(_) | Repr::Alist(_)) {
            let members = self.members(variants, &visitor)?;
            return visitor.visit_enum(MapAccessDeserializer::new(members));
        }
        let name = respelled(&self.text(&visitor)?, variants);
        visitor.visit_enum(name.into_string().into_deserializer())
    }
}

impl IntoDeserializer<'_, SerdeError> for Deserializer {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
