//! Passes values to a render, and back, by serde.

use std::io::{self, Write};

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use crate::error::{Error, Result, excerpt};
use crate::run::{Engine, Session};
use crate::value::{Kind, Text, Value};
use crate::vars::{Ref, Variable};

impl Engine {
    /// Renders a file of the [templates](crate::EngineBuilder::templates), with a variable for each
    /// field of `context`. That is a struct or a map, or `()` for no variables.
    ///
    /// Warnings go to standard error, unless the engine has a
    /// [hook](crate::EngineBuilder::on_warning) for them.
    ///
    /// # Errors
    /// As for [`Session::spread_data`] and [`Session::render_file`].
    pub fn render_file(&self, name: &str, context: &(impl Serialize + ?Sized)) -> Result<String> {
        self.render_once(|session| {
            session.spread_data(context)?;
            session.render_file(name)
        })
    }

    /// Does a render in a session of its own, and sees that its warnings are not lost.
    pub(super) fn render_once(
        &self,
        render: impl FnOnce(&mut Session) -> Result<String>,
    ) -> Result<String> {
        let mut session = self.session();
        let output = render(&mut session);
        if self.0.options.on_warning.is_none() {
            for warning in session.take_warnings() {
                // A render is not to fail because nobody reads the log.
                _ = writeln!(io::stderr(), "warning: {warning:#}");
            }
        }
        output
    }
}

impl Session {
    /// Sets a whole variable to any [serializable](Value::serialized) value, as data. A sequence
    /// becomes an array.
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
    /// As for [`Value::serialized`].
    pub fn set_data(&mut self, name: &str, value: &(impl Serialize + ?Sized)) -> Result<()> {
        self.act(|call| {
            call.replace(
                &Ref::array(&Text::source(name)),
                Variable::new(Value::serialized(value)?)?,
            );
            Ok(())
        })
    }

    /// As [`set_data`](Self::set_data), making a variable of each field of a struct or a map.
    /// `()` and `None` have no fields.
    ///
    /// # Errors
    /// As for `set_data`, and if the value is of any other sort.
    pub fn spread_data(&mut self, value: &(impl Serialize + ?Sized)) -> Result<()> {
        self.act(|call| {
            let value = Value::serialized(value)?;
            match value.as_record() {
                Some(record) => call.spread(record),
                None if value.is_null() => Ok(()),
                None => Err(Error::new("only a struct or a map can be spread into variables")
                    .with_hint("make the value a field of one, whose name is then the variable's")),
            }
        })
    }

    /// What a variable [holds](Self::get), [as a `T`](Value::deserialize). One that is not set is
    /// `None`, `false` or an empty sequence.
    ///
    /// # Errors
    /// If the value does not fit the type.
    pub fn get_data<T: DeserializeOwned>(&mut self, name: &str) -> Result<T> {
        let Some(value) = self.get(name)? else {
            let unset = |_| Error::new(format!("the variable `{}` is not set", excerpt(name)));
            return Value::from(Text::of(Kind::Null, "")).deserialize().map_err(unset);
        };
        let reword = |cause: &str| format!("cannot read the variable `{}`: {cause}", excerpt(name));
        value.deserialize().map_err(|error| error.reworded(reword))
    }
}
