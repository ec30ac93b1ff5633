//! Alists, which keep their entries until their text is needed.

use std::collections::BTreeMap;

use once_cell::sync::OnceCell;
use triomphe::Arc;

use super::{Array, Repr, Text, Value};
use crate::error::Result;
use crate::limits::{Charge, memory};

/// What an entry takes beyond its elements, which count for themselves.
const ENTRY_SIZE: usize = 2 * size_of::<(Text, Array)>();

/// Arrays by their names, which ignore letter case. To a page it is the text that [`Text::alist`]
/// gives. A clone shares the entries until one side changes. Every method that changes it fails at
/// the memory limit.
///
/// ```
/// let mut alist = mhtml_eval::Alist::default();
/// alist.extend(&"deck".into(), ["B".into()])?;
/// assert_eq!(&*alist.into_value()?.text()?, r#"(("DECK" . "B"))"#);
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Alist(Arc<AlistContents>);

#[derive(Debug, Clone, Default)]
struct AlistContents {
    by_name: BTreeMap<Text, Array>,
    summary: Summary,
    written: OnceCell<Text>,
    charge: Charge,
}

/// What the names and elements have ever held.
#[derive(Debug, Clone, Default)]
struct Summary {
    has_data: bool,
    has_markup: bool,
    /// Lists and records read back as text once the alist has been written.
    has_compound: bool,
}

impl Summary {
    fn note(&mut self, value: &Value) {
        self.has_data |= value.has_data();
        self.has_markup |= !value.is_plain();
        self.has_compound |= !value.is_scalar() && !matches!(value.0, Repr::Text(_));
    }
}

impl Alist {
    /// The elements of the entry `name`.
    pub fn get(&self, name: &Text) -> Result<Option<&Array>> {
        Ok(self.0.by_name.get(&upper(name)?))
    }

    /// The names in upper case and sorted, with their elements.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&Text, &Array)> {
        self.0.by_name.iter()
    }

    /// Adds elements to the entry `name`, which is made if need be.
    pub fn extend(&mut self, name: &Text, values: impl IntoIterator<Item = Value>) -> Result<()> {
        let (elements, summary) = self.entry(name)?;
        elements.extend(values.into_iter().inspect(|value| summary.note(value)))
    }

    /// Stores one element of the entry `name`, which is made if need be.
    pub fn set(&mut self, name: &Text, position: usize, value: Value) -> Result<()> {
        let (elements, summary) = self.entry(name)?;
        summary.note(&value);
        elements.set(position, value)
    }

    /// Takes out the entry `name`.
    pub fn remove(&mut self, name: &Text) -> Result<Option<Array>> {
        Ok(self.own()?.by_name.remove(&upper(name)?))
    }

    fn entry(&mut self, name: &Text) -> Result<(&mut Array, &mut Summary)> {
        let (name, AlistContents { by_name, summary, charge, .. }) = (upper(name)?, self.own()?);
        summary.note(&name.clone().into());
        charge.set((by_name.len() + 1) * ENTRY_SIZE);
        memory::check(0).map(|()| (by_name.entry(name).or_default(), summary))
    }

    /// The alist as a value. With no entries it is empty.
    pub fn into_value(self) -> Result<Value> {
        if self.0.by_name.is_empty() || self.0.summary.has_compound {
            return Ok(self.text()?.clone().into());
        }
        Ok(Value(Repr::Alist(self)))
    }

    fn own(&mut self) -> Result<&mut AlistContents> {
        if !self.0.is_unique() {
            memory::check(self.0.by_name.len() * ENTRY_SIZE)?;
        }
        let entries = Arc::make_mut(&mut self.0);
        entries.written.take();
        Ok(entries)
    }

    pub(super) fn text(&self) -> Result<&Text> {
        let entries = self.iter().map(|(name, elements)| (name.clone(), elements.clone()));
        self.0.written.get_or_try_init(|| Text::alist(entries))
    }

    pub(super) fn has_data(&self) -> bool {
        self.0.summary.has_data
    }

    pub(super) fn is_plain(&self) -> bool {
        !self.0.summary.has_markup
    }
}

fn upper(name: &Text) -> Result<Text> {
    name.map_parts(str::to_uppercase)
}

impl Text {
    /// An alist in its written form, such as `(("A" . "x")("B" "y" "z"))`: names in upper case and
    /// sorted. With no entries it is empty. Data in it stays data.
    pub fn alist(entries: impl IntoIterator<Item = (Text, Array)>) -> Result<Self> {
        let entries = entries.into_iter().map(|(name, elements)| Ok((upper(&name)?, elements)));
        let mut entries = entries.collect::<Result<Vec<_>>>()?;
        entries.sort_by(|(a, _), (b, _)| a.cmp(b));

        let mut alist = Self::new();
        for (name, elements) in &entries {
            alist.push_str(if alist.is_empty() { "((" } else { "(" })?;
            alist.push_quoted(name, name.as_bytes())?;
            for element in elements.iter() {
                let element = element.text()?;
                alist.push_str(if elements.len() == 1 { " . " } else { " " })?;
                alist.push_quoted(&element, element.as_bytes())?;
            }
            alist.push_str(")")?;
        }
        alist.push_str(if entries.is_empty() { "" } else { ")" })?;
        Ok(alist)
    }

    /// The text in double quotes, with a backslash before each `"` and `\` of its source, so that
    /// it reads back as one argument.
    pub fn quoted(&self) -> Result<Self> {
        let mut quoted = Self::new();
        quoted.push_quoted(self, &self.masked())?;
        Ok(quoted)
    }

    /// Appends `text` in quotes, escaping the characters that show in `visible`.
    fn push_quoted(&mut self, text: &Self, visible: &[u8]) -> Result<()> {
        self.push_str("\"")?;
        let mut from = 0;
        for at in memchr::memchr2_iter(b'"', b'\\', visible) {
            self.push_slice(text, from..at)?;
            self.push(&text.slice(at..at + 1).derive("\\"))?;
            from = at;
        }
        self.push_slice(text, from..text.len())?;
        self.push_str("\"")
    }
}
