//! Alists as tables of entries. [`Text::alist`] defines their written form.

mod token;

use std::collections::BTreeMap;

use mhtml_eval::{Array, Call, Charge, Record, Result, Text, Value};

use self::token::Token;

/// What an entry takes beyond its elements, which count for themselves.
type Entry = [(Text, Array); 2];

/// The entries of an alist, by their names in upper case.
#[derive(Debug, Default)]
pub(crate) struct Alist {
    entries: BTreeMap<Text, Array>,
    /// For those that were read. Any others are as few as the arguments of a call.
    _charge: Charge,
}

impl Alist {
    /// The entries of a text or of a record. What is not a list has none.
    pub(crate) fn read(call: &Call<'_>, value: &Value) -> Result<Self> {
        Ok(Self::read_list(call, value)?.unwrap_or_default())
    }

    /// As [`read`](Self::read), but what is not a list is no alist.
    pub(crate) fn read_list(call: &Call<'_>, value: &Value) -> Result<Option<Self>> {
        if let Some(record) = value.as_record() {
            return Self::from_record(record).map(Some);
        }
        let tokens = token::first_list(call, &value.text()?)?;
        (!tokens.is_empty()).then(|| Self::from_tokens(call, &tokens)).transpose()
    }

    /// Whether `value` reads as a list whose first member is an entry.
    pub(crate) fn is_one(call: &Call<'_>, value: &Value) -> Result<bool> {
        if value.as_record().is_some() {
            return Ok(!value.is_blank());
        }
        let tokens = token::first_list(call, &value.text()?)?;
        Ok(matches!(tokens[..], [Token::Open, Token::Open, Token::String(_), ..]))
    }

    fn from_record(record: &Record) -> Result<Self> {
        let mut entries = BTreeMap::new();
        for (name, value) in record.iter() {
            let elements =
                || value.as_list().cloned().unwrap_or_else(|| Array::from_iter([value.clone()]));
            entries.entry(upper(name)?).or_insert_with(elements);
        }
        Ok(Self { _charge: Charge::of::<Entry>(entries.len())?, entries })
    }

    fn from_tokens(call: &Call<'_>, tokens: &[Token]) -> Result<Self> {
        let (mut alist, mut depth) = (Self::default(), 0_usize);
        for (at, token) in tokens.iter().enumerate() {
            match token {
                Token::Open => depth += 1,
                Token::Close => depth -= 1,
                _ => {}
            }
            let mut strings = tokens[at + 1..].iter().map_while(Token::as_string);
            if let (Token::Open, 2) = (token, depth)
                && let Some(name) = strings.next()
            {
                call.reserve(size_of_val(tokens) + alist.entries.len() * size_of::<Entry>())?;
                alist.entry(name)?.extend(strings.cloned().map(Value::from))?;
            }
        }
        Ok(Self { _charge: Charge::of::<Entry>(alist.entries.len())?, ..alist })
    }

    /// The elements of the entry `name`, in any letter case.
    pub(crate) fn get(&self, name: &Text) -> Result<Option<&Array>> {
        Ok(self.entries.get(&upper(name)?))
    }

    /// The elements of the entry `name`, which is made if need be.
    pub(crate) fn entry(&mut self, name: &Text) -> Result<&mut Array> {
        Ok(self.entries.entry(upper(name)?).or_default())
    }

    /// Takes out the entry `name`, in any letter case.
    pub(crate) fn remove(&mut self, name: &Text) -> Result<Option<Array>> {
        Ok(self.entries.remove(&upper(name)?))
    }

    /// Keeps the entries whose names, in upper case, `keep` accepts.
    pub(crate) fn retain(&mut self, keep: impl Fn(&Text) -> bool) {
        self.entries.retain(|name, _| keep(name));
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The names in upper case and sorted, with their elements.
    pub(crate) fn into_entries(self) -> impl Iterator<Item = (Text, Array)> {
        self.entries.into_iter()
    }

    /// The written form.
    pub(crate) fn write(self) -> Result<Text> {
        Text::alist(self.entries)
    }
}

fn upper(name: &Text) -> Result<Text> {
    name.map_parts(str::to_uppercase)
}
