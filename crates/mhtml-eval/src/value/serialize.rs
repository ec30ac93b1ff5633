//! Values from any type that serde can serialize.

use std::fmt::{self, Display};

use serde_core::ser::{self, Serialize};

use crate::{
    Array, Error, Fields, Kind, Record, Ref, Result, Session, Text, Value, Variable, ledger,
};

/// How deeply values may nest. Every wrapper counts, so that a cycle ends here too.
const DEEPEST: usize = 128;

/// So many sets of names are remembered for the next record that has the same.
const MOST_SHAPES: usize = 32;

impl Session {
    /// Sets a whole variable to any serializable value, as data. A sequence becomes an array, and
    /// a struct or a map a record; `false` and `None` are empty. Enums have the shape that they
    /// have in JSON. This needs the feature `serde`.
    ///
    /// ```
    /// use mhtml_eval::{Engine, Page, Section, Tag};
    /// use std::collections::BTreeMap;
    ///
    /// const FIRST: Tag = Tag::simple("first", "", |call| Ok(call.get(&"fleet[0].name".into())));
    /// let mut session = Engine::builder().section(Section::new("demo", &[FIRST])).build().session();
    ///
    /// session.set_data("fleet", &[BTreeMap::from([("name", "<Tern>")])])?;
    /// assert_eq!(session.render(&Page::new("list", "<first>"))?, "&lt;Tern&gt;");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the value fails to serialize, nests more than 128 levels deep, has a key that is itself
    /// a list or a map, or does not fit in the memory limit.
    pub fn set_data(&mut self, name: &str, value: &(impl Serialize + ?Sized)) -> Result<()> {
        self.act(|call| {
            call.replace(&Ref::array(&Text::source(name)), Variable::new(convert(value)?)?);
            Ok(())
        })
    }

    /// As [`set_data`](Self::set_data), making a variable of each field of a struct or a map.
    ///
    /// # Errors
    /// As for `set_data`, and if the value is neither.
    pub fn spread_data(&mut self, value: &(impl Serialize + ?Sized)) -> Result<()> {
        self.act(|call| match convert(value)?.as_record() {
            Some(record) => call.spread(record),
            None => Err(Error::new("only a struct or a map can be spread into variables")),
        })
    }
}

fn convert(value: &(impl Serialize + ?Sized)) -> Result<Value> {
    let serializer = Serializer { shapes: &mut Vec::new(), depth: 0 };
    value.serialize(serializer).map_err(|failure| failure.0)
}

/// An [`Error`] as serde wants one, which keeps serde out of that type's interface.
#[derive(Debug)]
struct Failure(Error);

type Outcome<T = Value> = Result<T, Failure>;

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Failure {}

impl ser::Error for Failure {
    fn custom<T: Display>(cause: T) -> Self {
        Self(Error::new(format!("cannot use the value as data: {cause}")))
    }
}

struct Serializer<'a> {
    shapes: &'a mut Vec<(Vec<Text>, Fields)>,
    depth: usize,
}

impl<'a> Serializer<'a> {
    fn inner(&mut self, value: &(impl Serialize + ?Sized)) -> Outcome {
        if self.depth == DEEPEST {
            return Err(ser::Error::custom(format_args!(
                "it nests more than {DEEPEST} levels deep"
            )));
        }
        value.serialize(Serializer { shapes: self.shapes, depth: self.depth + 1 })
    }

    fn record(&mut self, names: Vec<Text>, values: &Array) -> Outcome {
        ledger::check(names.len() * size_of::<Value>()).map_err(Failure)?;
        let values = values.iter().cloned();
        if let Some((_, fields)) = self.shapes.iter().rfind(|(known, _)| *known == names) {
            return Ok(Record::new(fields, values).into());
        }
        if self.shapes.len() == MOST_SHAPES {
            self.shapes.clear();
        }
        let fields = Fields::new(names.iter().map(Text::as_str));
        let record = Record::new(&fields, values);
        self.shapes.push((names, fields));
        Ok(record.into())
    }

    /// `value`, inside a record of one field if it belongs to a variant.
    fn tagged(&mut self, variant: Option<&'static str>, value: Value) -> Outcome {
        match variant {
            Some(variant) => self.record(vec![variant.into()], &Array::from_iter([value])),
            None => Ok(value),
        }
    }

    fn compound(self, variant: Option<&'static str>) -> Outcome<Compound<'a>> {
        Ok(Compound { serializer: self, variant, names: Vec::new(), values: Array::new() })
    }
}

fn scalar(kind: Kind, text: &str) -> Outcome {
    ledger::check(text.len()).map_err(Failure)?;
    Ok(Text::of(kind, text).into())
}

macro_rules! integers {
    ($($method:ident: $number:ty),+) => {$(
        fn $method(self, number: $number) -> Outcome {
            scalar(Kind::Literal, itoa::Buffer::new().format(number))
        }
    )+};
}

impl<'a> ser::Serializer for Serializer<'a> {
    type Ok = Value;
    type Error = Failure;
    type SerializeSeq = Compound<'a>;
    type SerializeTuple = Compound<'a>;
    type SerializeTupleStruct = Compound<'a>;
    type SerializeTupleVariant = Compound<'a>;
    type SerializeMap = Compound<'a>;
    type SerializeStruct = Compound<'a>;
    type SerializeStructVariant = Compound<'a>;

    integers! {
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64,
        serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64,
        serialize_i128: i128, serialize_u128: u128
    }

    fn serialize_f32(self, number: f32) -> Outcome {
        scalar(Kind::Literal, &number.to_string())
    }

    fn serialize_f64(self, number: f64) -> Outcome {
        scalar(Kind::Literal, &number.to_string())
    }

    fn serialize_bool(self, truth: bool) -> Outcome {
        scalar(Kind::Literal, if truth { "true" } else { "" })
    }

    fn serialize_char(self, character: char) -> Outcome {
        self.serialize_str(character.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, text: &str) -> Outcome {
        ledger::check(text.len()).map_err(Failure)?;
        Ok(Text::string(text).into())
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Outcome {
        self.collect_seq(bytes)
    }

    fn serialize_none(self) -> Outcome {
        scalar(Kind::Null, "")
    }

    fn serialize_some<T: Serialize + ?Sized>(mut self, value: &T) -> Outcome {
        self.inner(value)
    }

    fn serialize_unit(self) -> Outcome {
        self.serialize_none()
    }

    fn serialize_unit_struct(self, _: &str) -> Outcome {
        self.serialize_none()
    }

    fn serialize_unit_variant(self, _: &str, _: u32, variant: &str) -> Outcome {
        self.serialize_str(variant)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(mut self, _: &str, value: &T) -> Outcome {
        self.inner(value)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        mut self,
        _: &str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Outcome {
        let value = self.inner(value)?;
        self.tagged(Some(variant), value)
    }

    fn serialize_seq(self, _: Option<usize>) -> Outcome<Compound<'a>> {
        self.compound(None)
    }

    fn serialize_tuple(self, _: usize) -> Outcome<Compound<'a>> {
        self.compound(None)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Outcome<Compound<'a>> {
        self.compound(None)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Outcome<Compound<'a>> {
        self.compound(Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Outcome<Compound<'a>> {
        self.compound(None)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Outcome<Compound<'a>> {
        self.compound(None)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Outcome<Compound<'a>> {
        self.compound(Some(variant))
    }
}

/// A list or a record that is being filled.
struct Compound<'a> {
    serializer: Serializer<'a>,
    variant: Option<&'static str>,
    names: Vec<Text>,
    values: Array,
}

impl Compound<'_> {
    fn push(&mut self, value: &(impl Serialize + ?Sized)) -> Outcome<()> {
        self.values.push(self.serializer.inner(value)?).map_err(Failure)
    }

    fn into_list(mut self) -> Outcome {
        self.serializer.tagged(self.variant, Value::list(self.values))
    }

    fn into_record(mut self) -> Outcome {
        let record = self.serializer.record(self.names, &self.values)?;
        self.serializer.tagged(self.variant, record)
    }
}

/// Implements those of serde's traits that differ only in their names.
macro_rules! compounds {
    ($($name:ident::$method:ident($($field:ident)?) => $end:ident),+) => {$(
        impl ser::$name for Compound<'_> {
            type Ok = Value;
            type Error = Failure;

            fn $method<T: Serialize + ?Sized>(
                &mut self,
                $($field: &'static str,)?
                value: &T,
            ) -> Outcome<()> {
                $(self.names.push($field.into());)?
                self.push(value)
            }

            fn end(self) -> Outcome {
                self.$end()
            }
        }
    )+};
}

compounds! {
    SerializeSeq::serialize_element() => into_list,
    SerializeTuple::serialize_element() => into_list,
    SerializeTupleStruct::serialize_field() => into_list,
    SerializeTupleVariant::serialize_field() => into_list,
    SerializeStruct::serialize_field(name) => into_record,
    SerializeStructVariant::serialize_field(name) => into_record
}

impl ser::SerializeMap for Compound<'_> {
    type Ok = Value;
    type Error = Failure;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Outcome<()> {
        let name = self.serializer.inner(key)?.as_text().cloned();
        self.names.push(name.ok_or_else(|| ser::Error::custom("a key is a list or a map"))?);
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Outcome<()> {
        self.push(value)
    }

    fn end(self) -> Outcome {
        self.into_record()
    }
}
