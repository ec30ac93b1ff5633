//! A tag's access to variables and packages. Whatever would change a read-only variable leaves
//! it alone.

use std::borrow::Cow;

use crate::error::{Error, Result, excerpt};
use crate::run::{Call, Callable, Select};
use crate::value::{Array, Name, Record, Text, Value};
use crate::vars::{Absence, FieldPath, Holding, Package, Peek, Ref, Reference, Setting, Variable};

impl<'a> Call<'a> {
    /// The value at a reference, or nothing.
    ///
    /// ```
    /// # use mhtml_eval::{Engine, Value};
    /// let engine = Engine::builder()
    ///     .function("moor", |call| call.set(&"ship::berth".into(), 4_i64.into()).map(|()| Value::EMPTY))
    ///     .function("berth", |call| Ok(call.get(&"ship::berth".into())));
    /// assert_eq!(engine.build().render_str("[<berth>]<moor>[<berth>]")?, "[][4]");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    #[inline(always)]
    pub fn get(&mut self, reference: &Ref<'_>) -> Value {
        if let Some(given) = reference.given() {
            return first_element(given);
        }
        let value = self.session.vars.get(reference.get());
        self.note_data(value.has_data());
        value
    }

    /// The value at a reference without a copy, if it lies where it was last found. Otherwise ask
    /// [`get`](Self::get), after which it mostly does. This does not count as [reading](Self::saw_data).
    #[inline(always)]
    pub fn peek(&self, reference: &Ref<'_>) -> Option<&Value> {
        let (vars, reference) = (&self.session.vars, reference.get());
        match reference.is_local() {
            true => vars.guess_local(&reference.key),
            false => vars.guess(reference),
        }
    }

    /// The value at a reference, if there is such a variable and element.
    #[inline]
    pub fn lookup(&mut self, reference: &Ref<'_>) -> Option<Value> {
        let given = reference.given().map(first_element);
        let value = given.or_else(|| self.session.vars.lookup(reference.get()))?;
        self.note_data(value.has_data());
        Some(value)
    }

    /// Says that the page means to read a variable, and not just to ask after it. If it is unset,
    /// an engine that [minds that](crate::EngineBuilder::warn_unset) warns. An index that is no
    /// number is an error.
    #[inline]
    pub fn expect_set(&mut self, reference: &Ref<'_>) -> Result<()> {
        self.session.check_indices(reference.get())?;
        if !self.site.warns_of_unset || reference.given().is_some() {
            return Ok(());
        }
        self.session.expect_set(reference.get(), self.site)
    }

    /// The element at a reference, if it is held as an integer that may be changed in place.
    #[inline]
    pub fn integer_mut(&mut self, reference: &Ref<'_>) -> Option<&mut i64> {
        self.session.vars.integer_mut(reference.get())
    }

    /// Stores one element or, if the reference ends in `[]`, the value's lines. Once the tag has
    /// evaluated an expression, a reference without an index stands for all of its variable.
    #[inline(always)]
    pub fn set(&mut self, reference: &Ref<'_>, value: Value) -> Result<()> {
        self.session.store(reference.get(), value, self.expressions)
    }

    /// Evaluates an argument and stores it. Unlike [`set`](Self::set), this lets a text that the
    /// argument only adds to grow in place.
    #[inline(always)]
    pub fn assign<'b>(&mut self, reference: &Ref<'_>, argument: impl Select<'b>) -> Result<()>
    where
        'a: 'b,
    {
        match argument.select(self.site) {
            Some(block) => self.session.assign(reference.get(), block),
            None => self.set(reference, Value::EMPTY),
        }
    }

    /// A copy of a whole variable, if it exists. An index in the reference is ignored, unless it
    /// picks one of [several runs of bytes](crate::Bytes::followed_by).
    pub fn variable(&mut self, name: &Ref<'_>) -> Option<Variable> {
        let variable = match name.given() {
            Some(given) if given.is_array() => elements(given).into(),
            Some(given) => Variable::of(Holding::One(given.clone())),
            None => self.session.vars.variable(name.get())?,
        };
        self.note_data(variable.has_data());
        Some(variable)
    }

    /// All of a variable as an expression sees it, if it is set: an array as a [list](Value::list),
    /// and a parameter that was not given as a null. `name` has no index or path.
    #[inline]
    pub fn whole(&mut self, name: &Ref<'_>) -> Option<Value> {
        self.session.vars.whole(name.get()).inspect(|value| self.note_data(value.has_data()))
    }

    /// Advice on a variable that is not set, such as the name that may have been meant.
    #[cold]
    pub fn hint_for_unset(&self, name: &Ref<'_>) -> Option<String> {
        Absence::Variable(name.get()).hint(&self.session.vars)
    }

    /// A quick view of the variables. This does not count as [reading](Self::saw_data).
    #[inline(always)]
    pub fn peek_all(&self) -> Peek<'_> {
        Peek(&self.session.vars)
    }

    /// All that `name` stands for, if there is anything: a whole variable, with an array as a
    /// [list](Value::list), or the one element or field that it picks. The page is taken to
    /// [expect](Self::expect_set) it.
    pub fn whole_value(&mut self, name: &Text) -> Result<Option<Value>> {
        if self.site.warns_of_unset || name.contains('[') {
            self.expect_set(&Ref::parse(name))?;
        }
        match self.variable(&Ref::array(name)) {
            Some(variable) => variable.to_value().map(Some),
            // An element of an ordinary array, or a missing field, which reads as empty data.
            None => {
                Ok(self.lookup(&Ref::parse(name)).filter(|it| !(it.has_data() && it.is_blank())))
            }
        }
    }

    /// What `path` leads to from `value`, if there is such a field.
    ///
    /// ```
    /// # use mhtml_eval::{Engine, FieldPath, Fields, Record, Value};
    /// let ship = || Record::new(&Fields::new(["Name"]), [Value::data("Tern")]);
    /// let engine = Engine::builder().function("of-ship", move |call| {
    ///     let path = FieldPath::parse(&call.text(0)?)?;
    ///     Ok(call.field(&ship().into(), &path).map(|it| it.into_owned()).into())
    /// });
    /// assert_eq!(engine.build().render_str("<of-ship name>[<of-ship port>]")?, "Tern[]");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    #[inline]
    pub fn field<'v>(&self, value: &'v Value, path: &FieldPath) -> Option<Cow<'v, Value>> {
        self.session.vars.follow_from(value, path)
    }

    /// Replaces a whole variable, or a field of a record.
    #[inline]
    pub fn replace(&mut self, name: &Ref<'_>, variable: impl Into<Variable>) {
        self.session.vars.replace(name.get(), variable.into());
    }

    /// Makes each field of a record a variable of the current package.
    pub fn spread(&mut self, record: &Record) -> Result<()> {
        if let Some(twin) = record.twin() {
            let message =
                format!("`{}` differs from another name only in letter case", excerpt(twin));
            return Err(Error::new(message)
                .with_hint("as variables the two would be one, so give the whole record a name"));
        }
        self.session.spread.remember(record);
        record.iter().try_for_each(|(name, value)| {
            let name = Reference::exact(&Package::CURRENT, name);
            self.session.vars.replace(&name, Variable::new(value.clone())?);
            self.reserve(0)
        })
    }

    /// Removes a whole variable, or a field of a record.
    pub fn remove(&mut self, name: &Ref<'_>) {
        self.session.vars.remove(name.get());
    }

    /// The elements of a variable as they are now; none if it is unset. This copies nothing.
    pub fn array(&mut self, name: &Ref<'_>) -> Result<Array> {
        let array = name.given().map_or_else(|| self.session.vars.elements(name.get()), elements);
        self.note_data(array.may_have_data());
        self.session.meter.weigh(array.len())?;
        Ok(array)
    }

    /// The elements of a variable, to be changed in place. An unset variable is made.
    ///
    /// ```
    /// # use mhtml_eval::Engine;
    /// let engine = Engine::builder().function("stow", |call| {
    ///     let item = call.value(0)?;
    ///     call.array_mut(&"hold".into()).push(item)?;
    ///     Ok(call.array(&"hold".into())?.len().into())
    /// });
    /// assert_eq!(engine.build().render_str("<stow salt> <stow wool>")?, "1 2");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    #[inline]
    pub fn array_mut(&mut self, name: &Ref<'_>) -> &mut Array {
        let array = self.session.vars.array_mut(name.get());
        *self.saw_data.get_mut() |= array.may_have_data();
        array
    }

    /// The index of the first element of a variable that equals `item`. An array that is searched
    /// again and again, and only appended to in between, answers in constant time.
    pub fn position(
        &mut self,
        name: &Ref<'_>,
        item: &Text,
        caseless: bool,
    ) -> Result<Option<usize>> {
        match self.session.vars.held_array(name.get()) {
            Some(array) => {
                self.session.meter.weigh(array.len()).and_then(|()| array.position(item, caseless))
            }
            None => self.array(name)?.position(item, caseless),
        }
    }

    /// The value of a setting, if the page has set it.
    #[inline]
    pub fn setting(&self, setting: Setting) -> Option<&Value> {
        if self.session.vars.may_have(setting) { self.made_setting(setting) } else { None }
    }

    #[cold]
    fn made_setting(&self, setting: Setting) -> Option<&Value> {
        let value = self.session.vars.setting(setting)?.element(0)?;
        self.note_data(value.has_data());
        Some(value)
    }

    /// The tag that a call of `name` would run now.
    pub fn callable(&self, name: &str) -> Option<Callable> {
        self.session.callable(&Name::new(name))
    }

    /// Runs `body` with each variable replaced, read-only or not, and then puts them back.
    pub fn with_bindings<T>(
        &mut self,
        bindings: Vec<(Ref<'_>, Variable)>,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let vars = &mut self.session.vars;
        let bind = |(name, variable): (Ref<'_>, _)| {
            let reference = name.get();
            let package = vars.resolve_or_create(&reference.package)?;
            Some((
                vars.bind(package, &reference.key, reference.from_data, variable),
                reference.key.clone(),
            ))
        };
        let hidden: Vec<_> = bindings.into_iter().filter_map(bind).collect();
        let result = body(self);
        for (binding, key) in hidden.into_iter().rev() {
            self.session.vars.unbind(&key, binding);
        }
        result
    }

    /// As [`with_bindings`](Self::with_bindings), for one variable. It allocates nothing.
    pub fn with_binding<T>(
        &mut self,
        name: &Ref<'_>,
        variable: Variable,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (vars, Reference { package, key, from_data, .. }) =
            (&mut self.session.vars, name.get());
        let package = vars.resolve_or_create(package);
        let hidden = package.map(|package| vars.bind(package, key, *from_data, variable));
        let result = body(self);
        if let Some(hidden) = hidden {
            self.session.vars.unbind(key, hidden);
        }
        result
    }

    /// Runs `body` with `package` pushed on the stack of packages.
    pub fn in_package<T>(&mut self, package: &Package, body: impl FnOnce(&mut Self) -> T) -> T {
        let vars = &mut self.session.vars;
        let existing = vars.resolve_or_create(package);
        let id = existing.unwrap_or_else(|| vars.acquire());
        vars.push_package(id);
        let result = body(self);
        self.session.vars.pop_package();
        if existing.is_none() {
            self.session.vars.release(id);
        }
        result
    }

    /// The name of a package in upper case, unless it is anonymous.
    pub fn package_name(&mut self, package: &Package) -> Option<Text> {
        self.session.vars.package_name(package)
    }

    /// The names of the packages that hold a variable, in upper case and sorted.
    pub fn package_names(&self) -> Vec<Text> {
        self.session.vars.package_names()
    }

    /// A copy of each variable of a package, with its name in upper case, sorted by name.
    pub fn variables(&mut self, package: &Package) -> Result<Vec<(Text, Variable)>> {
        let variables = self.session.vars.variables(package);
        self.note_data(variables.iter().any(|(name, it)| name.has_data() || it.has_data()));
        self.session.meter.weigh(variables.len())?;
        Ok(variables)
    }

    /// Removes all the variables of a package, read-only ones too.
    pub fn clear_package(&mut self, package: &Package) {
        self.session.vars.clear_package(package);
    }
}

/// The elements of what a call has given in place of a name. Any value but a blank is its own.
fn elements(given: &Value) -> Array {
    let list = given.as_list().or(given.as_lines()).cloned();
    list.unwrap_or_else(|| Some(given.clone()).filter(|it| !it.is_blank()).into_iter().collect())
}

#[cold]
fn first_element(given: &Value) -> Value {
    if given.is_array() { elements(given).element(0) } else { given.clone() }
}
