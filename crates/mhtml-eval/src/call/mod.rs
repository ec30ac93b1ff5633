//! What a tag's function works with.

mod arguments;
mod flow;
mod page;
mod variables;

use std::any::Any;
use std::borrow::Cow;
use std::fmt;

use crate::error::{Error, ErrorKind, Location, Result};
use crate::limits::{Watch, memory, steps};
use crate::run::{Call, Log};
use crate::value::{Kind, Text};
pub use flow::Function;

impl Call<'_> {
    /// Makes a text of a string that the tag computed. It is data if any argument or variable that
    /// the tag has read held data, so a tag that builds its results here is safe without trying.
    /// An argument that was only [tested](Self::test) does not count.
    ///
    /// ```
    /// # use mhtml_eval::{Engine, Value};
    /// let engine = Engine::builder().function("visitor", |_| Ok(Value::data(">b<")));
    /// let engine = engine.function("mirror", |call| {
    ///     let mirrored: String = call.text(0)?.chars().rev().collect();
    ///     Ok(call.derive(mirrored).into())
    /// });
    /// assert_eq!(engine.build().render_str("<mirror <visitor>>")?, "&lt;b&gt;");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    pub fn derive<'t>(&self, text: impl Into<Cow<'t, str>>) -> Text {
        Text::of(if self.saw_data() { Kind::Data } else { Kind::Source }, text)
    }

    /// Whether any argument or variable that the tag has read held data.
    pub fn saw_data(&self) -> bool {
        self.saw_data.get()
    }

    /// Fails unless `bytes` more fit in the memory limit. Ask before allocating an amount that the
    /// page chooses; [`Text`] and [`Array`](crate::Array) ask for themselves. For memory that
    /// the tag keeps while it evaluates more, take a [`Charge`](crate::Charge).
    pub fn reserve(&self, bytes: usize) -> Result<()> {
        memory::check(bytes)
    }

    /// How many more bytes fit in the memory limit, for work whose size is not known beforehand.
    pub fn room(&self) -> usize {
        memory::room()
    }

    /// Counts one step, and now and then checks the other limits. A loop calls this each round.
    #[inline]
    pub fn tick(&mut self) -> Result<()> {
        steps::take()
    }

    /// The time limit and the cancel switch, for long work that takes no steps.
    pub fn watch(&self) -> &Watch {
        &self.session.meter.watch
    }

    /// Warns of something at this call, once. On a strict engine this fails instead.
    ///
    /// ```
    /// # use mhtml_eval::{Engine, Page, Value};
    /// let engine = Engine::builder().function("old", |call| {
    ///     call.warn("<old> is going away").map(|()| Value::EMPTY)
    /// });
    /// let mut session = engine.build().session();
    /// session.render(&Page::new("page", "<old>"))?;
    /// assert_eq!(session.take_warnings()[0].to_string(), "page:1:1: <old> is going away");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    pub fn warn(&mut self, message: impl Into<String>) -> Result<()> {
        self.session.warn(Error::with_kind(ErrorKind::Warning, message).at(self.site.location()))
    }

    /// As [`warn`](Self::warn), of a place in a file that the tag has read.
    pub fn warn_at(&mut self, place: Location, message: impl Into<String>) -> Result<()> {
        self.session.warn(self.traced(Error::with_kind(ErrorKind::Warning, message).at(place)))
    }

    /// Adds this call to the [chain](Error::chain) of an error that points into a file which the
    /// tag has read. An error that has no place yet is left as it is.
    pub fn traced(&self, error: Error) -> Error {
        self.site.chain(error)
    }

    /// The error for a `value` that the tag cannot use. If that came from a data file, the file and
    /// the line stand before `message`.
    ///
    /// ```
    /// # use mhtml_eval::{Engine, Fields, Record};
    /// let engine = Engine::builder().function("berth", |call| {
    ///     let fields = Fields::new(["berth"]).in_file("ships.csv");
    ///     call.set(&"ship".into(), Record::from_cells(&fields, ["TBC"]).on_line(4).into())?;
    ///     let berth = call.get(&"ship.berth".into()).text()?;
    ///     Err(call.bad_value(&berth, format!("`{berth}` is no berth")))
    /// });
    /// let error = engine.build().render_str("<berth>").unwrap_err();
    /// assert_eq!(error.message(), "ships.csv, line 4: `TBC` is no berth");
    /// ```
    #[cold]
    pub fn bad_value(&mut self, value: &Text, message: impl Into<String>) -> Error {
        let written = self.opener().unwrap_or_default();
        self.session.with_origin(Error::new(message), value, &written)
    }

    /// The file and the line of the record that the call is about, as in `ships.csv, line 4`. That
    /// is one which its arguments name, or else that of the only loop over records.
    pub fn origin(&self) -> Option<String> {
        self.session.current_origin(&self.opener().unwrap_or_default())
    }

    /// Adds a line to a log.
    pub fn log(&mut self, log: Log, message: &Text) -> Result<()> {
        self.session.log(log, message)
    }

    /// The whole of a log, to read or to clear.
    pub fn log_mut(&mut self, log: Log) -> &mut Text {
        &mut self.session.logs[log as usize]
    }

    /// The names of the calls in progress, outermost first. They are tracked only while
    /// `mhtml::remember-function-calls` is set.
    pub fn stack_trace(&self) -> &[Text] {
        &self.session.trace
    }

    /// This render's one value of type `T`, which starts as the default.
    ///
    /// ```
    /// # use mhtml_eval::Engine;
    /// #[derive(Default)]
    /// struct Footnotes(usize);
    ///
    /// let engine = Engine::builder().function("note", |call| {
    ///     let Footnotes(count) = call.state();
    ///     *count += 1;
    ///     Ok((*count).into())
    /// });
    /// assert_eq!(engine.build().render_str("<note> <note>")?, "1 2");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        of_type(&mut self.session.states)
    }

    /// As [`state`](Self::state), for what a later page of the session would not miss, such as a
    /// cache. It does not keep a session from being [shared](crate::Session::has_only_variables).
    pub fn scratch<T: Any + Default>(&mut self) -> &mut T {
        of_type(&mut self.session.scratch)
    }

    /// Whether this render has asked for its [`state`](Self::state) of type `T`.
    pub fn has_state<T: Any>(&self) -> bool {
        self.session.states.iter().any(|state| state.is::<T>())
    }

    /// The value of type `T` that this render [was given](crate::Session::with_extension), or else
    /// the one that the engine was [built with](crate::EngineBuilder::extension).
    ///
    /// ```
    /// # use mhtml_eval::Engine;
    /// struct Fleet(Vec<String>);
    ///
    /// let engine = Engine::builder().extension(Fleet(vec!["Tern".into()])).function("ships", |call| {
    ///     Ok(call.extension().map(|Fleet(ships)| ships.len()).into())
    /// });
    /// assert_eq!(engine.build().render_str("<ships>")?, "1");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    pub fn extension<T: Any>(&self) -> Option<&T> {
        let own = self.session.extensions.iter().rev().find_map(|it| it.downcast_ref());
        let mut shared = self.session.engine.0.options.extensions.iter().rev();
        let found = own.or_else(|| shared.find_map(|it| it.downcast_ref()));
        self.session.note_variation();
        // The host cannot know when the value changes.
        found.inspect(|_| self.session.host.files().note_input(None))
    }
}

fn of_type<T: Any + Default>(values: &mut Vec<Box<dyn Any>>) -> &mut T {
    let position = values.iter().position(|value| value.is::<T>()).unwrap_or_else(|| {
        values.push(Box::new(T::default()));
        values.len() - 1
    });
    values[position].downcast_mut().expect("the value was found by its type")
}

impl fmt::Debug for Call<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Call").field("tag", &self.site.name()).finish_non_exhaustive()
    }
}
