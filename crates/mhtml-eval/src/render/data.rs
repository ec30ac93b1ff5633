//! Gives a render any value that serde can serialize.

use serde_core::Serialize;

use crate::error::{Error, Result};
use crate::run::Session;
use crate::value::Text;
use crate::value::serialize::convert;
use crate::vars::{Ref, Variable};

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
