//! Values from any type that serde can serialize.

use std::cell::Cell;

use serde_core::ser::{self, Serialize};

use super::failure::SerdeError;
use super::{Array, Fields, Kind, Record, Text, Value, markup};
use crate::error::Result;
use crate::limits::memory;

/// How deeply values may nest. Every wrapper counts, so that a cycle ends here too.
pub(super) const DEEPEST: usize = 128;

/// So many sets of names are remembered for the next record that has the same.
const MOST_SHAPES: usize = 32;

/// Between two values, a thread keeps room for so many members.
const USUAL_MEMBERS: usize = 64;

thread_local! {
    /// A program gives each render values of the same few types, so their fields are made once.
    static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) };
}

impl Value {
    /// Any serializable value, as data. A sequence becomes a list, and a struct or a map a record;
    /// `false` and `None` are empty. Enums have the shape that they have in JSON.
    ///
    /// ```
    /// use mhtml_eval::{Engine, Value};
    ///
    /// let engine = Engine::builder().function("decks", |_| Value::serialized(&["A", "B & C"]));
    /// assert_eq!(engine.build().render_str("<decks>")?, "A\nB &amp; C");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the value fails to serialize, nests more than 128 levels deep, has a key that is itself
    /// a list or a map, or does not fit in the memory limit.
    pub fn serialized(value: &(impl Serialize + ?Sized)) -> Result<Self> {
        let mut work = WORKSPACE.try_with(Cell::take).ok().flatten().unwrap_or_default();
        let value = value.serialize(Serializer { work: &mut work, depth: 0 }).map_err(|it| it.0)?;
        // The keys of a map are data, which must not outlive its render.
        work.shapes.retain(|(labels, _)| labels.iter().all(|it| matches!(it, FieldName::Field(_))));
        work.labels.shrink_to(USUAL_MEMBERS);
        work.members.shrink_to(USUAL_MEMBERS);
        // A thread that is ending keeps nothing.
        _ = WORKSPACE.try_with(|kept| kept.set(Some(work)));
        Ok(value)
    }
}

type Converted<T = Value> = Result<T, SerdeError>;

/// What all the levels of one value share.
#[derive(Default)]
struct Workspace {
    shapes: Vec<(Vec<FieldName>, Fields)>,
    /// The members of the records that are being filled, the innermost last.
    labels: Vec<FieldName>,
    members: Vec<Value>,
}

/// The name of a struct's field, or the key of a map.
enum FieldName {
    Field(&'static str),
    Key(Text),
}

impl AsRef<str> for FieldName {
    fn as_ref(&self) -> &str {
        match self {
            Self::Field(name) => name,
            Self::Key(text) => text,
        }
    }
}

impl PartialEq for FieldName {
    fn eq(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Field(a), Self::Field(b)) if std::ptr::eq(*a, *b))
            || self.as_ref() == other.as_ref()
    }
}

impl Workspace {
    /// Makes a record of the members from `start` on.
    fn record(&mut self, start: usize) -> Converted {
        memory::check(size_of_val(&self.members[start..])).map_err(SerdeError)?;
        let (labels, values) = (&self.labels[start..], self.members.split_off(start));
        if let Some((_, fields)) = self.shapes.iter().rfind(|(it, _)| it == labels) {
            self.labels.truncate(start);
            return Ok(Record::of_values(fields, values).into());
        }
        if self.shapes.len() == MOST_SHAPES {
            self.shapes.clear();
        }
        let fields = Fields::new(labels);
        let record = Record::of_values(&fields, values);
        self.shapes.push((self.labels.split_off(start), fields));
        Ok(record.into())
    }

    #[inline(always)]
    fn add(&mut self, label: FieldName, member: Value) {
        self.labels.push(label);
        self.members.push(member);
    }
}

struct Serializer<'a> {
    work: &'a mut Workspace,
    depth: usize,
}

impl<'a> Serializer<'a> {
    fn inner(&mut self, value: &(impl Serialize + ?Sized)) -> Converted {
        if self.depth == DEEPEST {
            return Err(ser::Error::custom(format_args!(
                "it nests more than {DEEPEST} levels deep"
            )));
        }
        value.serialize(Serializer { work: self.work, depth: self.depth + 1 })
    }

    /// `value`, inside a record of one field if it belongs to a variant.
    fn tagged(&mut self, variant: Option<&'static str>, value: Value) -> Converted {
        let Some(variant) = variant else { return Ok(value) };
        self.work.add(FieldName::Field(variant), value);
        self.work.record(self.work.labels.len() - 1)
    }

    fn list(self, variant: Option<&'static str>) -> Converted<NewList<'a>> {
        Ok(NewList { serializer: self, variant, elements: Array::new() })
    }

    fn record(self, variant: Option<&'static str>) -> Converted<NewRecord<'a>> {
        Ok(NewRecord { start: self.work.labels.len(), serializer: self, variant, key: None })
    }
}

fn scalar(kind: Kind, text: &str) -> Converted {
    memory::check(text.len()).map_err(SerdeError)?;
    Ok(Text::of(kind, text).into())
}

macro_rules! integers {
    ($($method:ident: $number:ty),+) => {$(
        fn $method(self, number: $number) -> Converted {
            scalar(Kind::Literal, itoa::Buffer::new().format(number))
        }
    )+};
}

impl<'a> ser::Serializer for Serializer<'a> {
    type Ok = Value;
    type Error = SerdeError;
    type SerializeSeq = NewList<'a>;
    type SerializeTuple = NewList<'a>;
    type SerializeTupleStruct = NewList<'a>;
    type SerializeTupleVariant = NewList<'a>;
    type SerializeMap = NewRecord<'a>;
    type SerializeStruct = NewRecord<'a>;
    type SerializeStructVariant = NewRecord<'a>;

    integers! {
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64,
        serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64,
        serialize_i128: i128, serialize_u128: u128
    }

    fn serialize_f32(self, number: f32) -> Converted {
        scalar(Kind::Literal, &number.to_string())
    }

    fn serialize_f64(self, number: f64) -> Converted {
        scalar(Kind::Literal, &number.to_string())
    }

    fn serialize_bool(self, truth: bool) -> Converted {
        scalar(Kind::Literal, if truth { "true" } else { "" })
    }

    fn serialize_char(self, character: char) -> Converted {
        self.serialize_str(character.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, text: &str) -> Converted {
        memory::check(text.len()).map_err(SerdeError)?;
        Ok(Text::string(text).into())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Converted {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Converted {
        scalar(Kind::Null, "")
    }

    fn serialize_some<T: Serialize + ?Sized>(mut self, value: &T) -> Converted {
        self.inner(value)
    }

    fn serialize_unit(self) -> Converted {
        self.serialize_none()
    }

    fn serialize_unit_struct(self, _: &str) -> Converted {
        self.serialize_none()
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Converted {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        mut self,
        name: &str,
        value: &T,
    ) -> Converted {
        let value = self.inner(value)?;
        Ok(match value.as_text() {
            Some(html) if name == markup::TYPE_NAME => Value::markup(html.as_str()),
            _ => value,
        })
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        mut self,
        _: &str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Converted {
        let value = self.inner(value)?;
        self.tagged(Some(variant), value)
    }

    fn serialize_seq(self, _: Option<usize>) -> Converted<NewList<'a>> {
        self.list(None)
    }

    fn serialize_tuple(self, _: usize) -> Converted<NewList<'a>> {
        self.list(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Converted<NewList<'a>> {
        self.list(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Converted<NewList<'a>> {
        self.list(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Converted<NewRecord<'a>> {
        self.record(None)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Converted<NewRecord<'a>> {
        self.record(None)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Converted<NewRecord<'a>> {
        self.record(Some(variant))
    }
}

struct NewList<'a> {
    serializer: Serializer<'a>,
    variant: Option<&'static str>,
    elements: Array,
}

impl NewList<'_> {
    fn push(&mut self, value: &(impl Serialize + ?Sized)) -> Converted<()> {
        self.elements.push(self.serializer.inner(value)?).map_err(SerdeError)
    }

    fn finish(mut self) -> Converted {
        self.serializer.tagged(self.variant, Value::list(self.elements))
    }
}

struct NewRecord<'a> {
    serializer: Serializer<'a>,
    variant: Option<&'static str>,
    /// Where its members start in the workspace.
    start: usize,
    /// The key of a map that waits for its value.
    key: Option<Text>,
}

impl NewRecord<'_> {
    #[inline]
    fn push(&mut self, label: FieldName, value: &(impl Serialize + ?Sized)) -> Converted<()> {
        self.serializer.inner(value).map(|member| self.serializer.work.add(label, member))
    }

    fn finish(mut self) -> Converted {
        let record = self.serializer.work.record(self.start)?;
        self.serializer.tagged(self.variant, record)
    }
}

/// Implements those of serde's traits that differ only in their names.
macro_rules! compounds {
    ($($name:ident::$method:ident($($field:ident)?) for $builder:ident),+) => {$(
        impl ser::$name for $builder<'_> {
            type Ok = Value;
            type Error = SerdeError;

            fn $method<T: Serialize + ?Sized>(
                &mut self,
                $($field: &'static str,)?
                value: &T,
            ) -> Converted<()> {
                self.push($(FieldName::Field($field),)? value)
            }

            fn end(self) -> Converted {
                self.finish()
            }
        }
    )+};
}

compounds! {
    SerializeSeq::serialize_element() for NewList,
    SerializeTuple::serialize_element() for NewList,
    SerializeTupleStruct::serialize_field() for NewList,
    SerializeTupleVariant::serialize_field() for NewList,
    SerializeStruct::serialize_field(name) for NewRecord,
    SerializeStructVariant::serialize_field(name) for NewRecord
}

impl ser::SerializeMap for NewRecord<'_> {
    type Ok = Value;
    type Error = SerdeError;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Converted<()> {
        let key = self.serializer.inner(key)?.as_text().cloned();
        self.key = Some(key.ok_or_else(|| ser::Error::custom("a key is a list or a map"))?);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Converted<()> {
        let key = self.key.take().ok_or_else(|| ser::Error::custom("a value has no key"))?;
        self.push(FieldName::Key(key), value)
    }

    fn end(self) -> Converted {
        self.finish()
    }
}
