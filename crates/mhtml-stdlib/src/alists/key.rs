//! An entry's name with an index, read and written as a variable is.

use mhtml_eval::{Alist, Call, Ref, Result, Select, Text, Value};

pub(super) struct AlistKey {
    name: Text,
    index: KeyIndex,
}

enum KeyIndex {
    At(usize),
    All,
    Negative,
}

impl AlistKey {
    /// Evaluates an argument to a key. A blank one is none.
    pub(super) fn of<'a>(call: &mut Call<'a>, argument: impl Select<'a>) -> Result<Option<Self>> {
        let text = call.text(argument)?;
        let mask = text.masked();
        let find = |bracket, from| (from..mask.len()).find(|&at| mask[at] == bracket);
        Ok(match find(b'[', 0).and_then(|open| Some((open, find(b']', open)?))) {
            Some((open, close)) => {
                let index = KeyIndex::parse(call, &text.slice(open + 1..close))?;
                Some(Self { name: text.slice(0..open), index })
            }
            None if text.is_blank() => None,
            None => Some(Self { name: text.clone(), index: KeyIndex::At(0) }),
        })
    }

    pub(super) fn get(&self, alist: &Alist) -> Result<Value> {
        Ok(match (alist.get(&self.name)?, &self.index) {
            (Some(elements), KeyIndex::At(position)) => elements.element(*position),
            (Some(elements), KeyIndex::All) => Value::lines(elements.clone()),
            (None, _) | (_, KeyIndex::Negative) => Value::EMPTY,
        })
    }

    /// Stores `value` as text, so that a page cannot nest records without bound.
    pub(super) fn set(&self, alist: &mut Alist, value: &Value) -> Result<()> {
        match self.index {
            KeyIndex::At(position) => alist.set(&self.name, position, value.text()?.into()),
            KeyIndex::All => {
                let lines = value.split_lines()?;
                alist.remove(&self.name)?;
                alist.extend(&self.name, [])?;
                lines.iter().try_for_each(|line| alist.extend(&self.name, [line.text()?.into()]))
            }
            KeyIndex::Negative => alist.extend(&self.name, []),
        }
    }
}

impl KeyIndex {
    fn parse(call: &mut Call<'_>, text: &Text) -> Result<Self> {
        if text.is_empty() {
            return Ok(Self::All);
        }
        let position = if text.has_data() || text.bytes().all(|byte| byte.is_ascii_digit()) {
            text.clone().into()
        } else {
            call.get(&Ref::whole(text))
        };
        let position = call.integer_in(&position)?.unwrap_or(0);
        Ok(usize::try_from(position).map_or(Self::Negative, Self::At))
    }
}
