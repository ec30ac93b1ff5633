//! A call's arguments, and ways to evaluate them.

use std::borrow::Cow;
use std::ops::Range;

use crate::error::{Error, Result, excerpt};
use crate::run::{Block, Call, Place, Select, Spelling, Test, record_for_array};
use crate::value::{Repr, Text, Value, is_misread_integer};
use crate::vars::{Package, Ref, Reference};

impl<'a> Call<'a> {
    /// The positional arguments.
    #[inline]
    pub fn args(&self) -> &'a [Block] {
        &self.site.positional
    }

    /// An argument as written, if it is there. Of two equal keywords it is the last.
    #[inline]
    pub fn arg(&self, argument: impl Select<'a>) -> Option<&'a Block> {
        argument.select(self.site)
    }

    /// The body, unless the tag is simple, or weak and without a closer.
    ///
    /// ```
    /// # use mhtml_eval::{Engine, Section, Tag};
    /// const LOUD: Tag = Tag::container("loud", "", |call| {
    ///     Ok(call.text(call.body())?.map_parts(str::to_uppercase)?.into())
    /// });
    /// let engine = Engine::builder().section(Section::new("demo", &[LOUD]));
    /// assert_eq!(engine.build().render_str("<loud>land ho</loud>")?, "LAND HO");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    #[inline]
    pub fn body(&self) -> Option<&'a Block> {
        self.site.body.as_deref()
    }

    /// The body before and after a marker at `range` of its [text](Block::written), such as `<else>`.
    /// Line breaks beside the marker are dropped as those at the ends of a body are.
    pub fn body_around(&self, range: Range<usize>) -> Option<[Block; 2]> {
        let body = self.body()?;
        let (bytes, start) = (body.source.bytes().get(body.span.clone())?, body.span.start);
        let gap = match body
            .lines(self.site.dialect)
            .of_only(&(start + range.start..start + range.end))
        {
            Some(line) => line.start - start..line.end - start,
            None => {
                let before = usize::from(bytes.get(..range.start)?.ends_with(b"\n"));
                range.start - before..range.end + usize::from(bytes.get(range.end) == Some(&b'\n'))
            }
        };
        Some([body.part(0..gap.start), body.part(gap.end..bytes.len())])
    }

    /// All the arguments in order: a keyword as its name and value, a positional word with `None`.
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = (&'a Block, Option<&'a Block>)> + use<'a> {
        self.site.pairs()
    }

    /// The opener as it is written, from its `<` through its `>`. There is none if another tag made
    /// the call.
    pub fn opener(&self) -> Option<Text> {
        self.site
            .is_written()
            .then(|| self.site.opener.source.text.slice(self.site.opener.span.clone()))
    }

    /// Whether `name` stands as a bare word after the first `required` arguments.
    pub fn has_word(&self, name: &str, required: usize) -> bool {
        self.args().iter().skip(required).any(|word| word.is_word(name))
    }

    /// Evaluates an argument. Use this to pass a value on, since it keeps records whole.
    ///
    /// ```
    /// # use mhtml_eval::Engine;
    /// let engine = Engine::builder().function("second", |call| call.value(1));
    /// assert_eq!(engine.build().render_str("<second a <second b c>>")?, "c");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    #[inline(always)]
    pub fn value<'b>(&mut self, argument: impl Select<'b>) -> Result<Value>
    where
        'a: 'b,
    {
        let Some(block) = argument.select(self.site) else { return Ok(Value::EMPTY) };
        let value = self.session.evaluate(block)?;
        self.note_data(value.has_data());
        Ok(value)
    }

    /// Evaluates an argument to text.
    ///
    /// ```
    /// # use mhtml_eval::Engine;
    /// // An argument is named by its position or its keyword. One that is missing is empty.
    /// let engine = Engine::builder().function("hail", |call| {
    ///     Ok(call.text("say")?.concat(&call.text(0)?)?.into())
    /// });
    /// assert_eq!(engine.build().render_str(r#"<hail Tern say="Ahoy, "> <hail Gull>"#)?, "Ahoy, Tern Gull");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    #[inline]
    pub fn text<'b>(&mut self, argument: impl Select<'b>) -> Result<Text>
    where
        'a: 'b,
    {
        argument.select(self.site).map_or(Ok(Text::new()), |block| self.text_of(block))
    }

    /// As [`text`](Self::text), for a whole script or file of JSON. An expression in it keeps its type.
    pub fn script<'b>(&mut self, argument: impl Select<'b>) -> Result<Text>
    where
        'a: 'b,
    {
        let block = argument.select(self.site);
        let script = self.capture(|call| {
            call.session.out.capture_script();
            call.choose(block)
        });
        script?.into_text()
    }

    /// As [`text`](Self::text), but a constant is not copied.
    #[inline]
    pub fn borrow_text<'b>(&mut self, argument: impl Select<'b>) -> Result<Cow<'b, Text>>
    where
        'a: 'b,
    {
        let block = argument.select(self.site);
        match block.and_then(|block| block.constant()?.as_text()) {
            Some(text) if !text.has_data() => Ok(Cow::Borrowed(text)),
            _ => self.text(block).map(Cow::Owned),
        }
    }

    #[inline(never)]
    fn text_of(&mut self, block: &Block) -> Result<Text> {
        let value = self.session.evaluate(block)?;
        if value.is_collection() && self.is_expression(block) {
            return Err(self.no_text(block, &value));
        }
        let text = value.into_text()?;
        self.note_data(text.has_data());
        Ok(text)
    }

    #[cold]
    fn no_text(&self, block: &Block, value: &Value) -> Error {
        let what = if value.is_array() { "a list" } else { "a record" };
        let error = block.error(format!("<{}> wants a text here, not {what}", self.site.name()));
        error.with_hint("array-join or to-json makes a text of it")
    }

    /// Whether an argument is the value of an expression: it is written as one, or the tag is
    /// [called in one](Self::is_in_expression).
    pub fn is_expression<'b>(&self, argument: impl Select<'b>) -> bool
    where
        'a: 'b,
    {
        argument
            .select(self.site)
            .is_some_and(|it| self.site.is_in_expression || it.is_expression())
    }

    /// Whether the tag is called in an expression, as in `upcase(name)`.
    pub fn is_in_expression(&self) -> bool {
        self.site.is_in_expression
    }

    /// Evaluates an argument, and says whether it is [true](Value::is_true). This is also how a keyword such
    /// as `caseless=` is on or off.
    ///
    /// ```
    /// # use mhtml_eval::Engine;
    /// let engine = Engine::builder().function("lamp", |call| {
    ///     Ok(if call.test("lit")? { "on" } else { "off" }.into())
    /// });
    /// assert_eq!(engine.build().render_str("<lamp lit=yes> <lamp>")?, "on off");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    #[inline(always)]
    pub fn test<'b>(&mut self, argument: impl Select<'b>) -> Result<bool>
    where
        'a: 'b,
    {
        match argument.select(self.site) {
            Some(block) if self.site.warns_of_unset => {
                self.session.evaluate_test(block, Test::Truth).map(Value::into_truth)
            }
            Some(block) => {
                self.session.test(block, Test::Truth).into_result().map(Value::into_truth)
            }
            None => Ok(false),
        }
    }

    /// As [`value`](Self::value), for an argument that is tested or compared, as those of `or` and
    /// `ifeq` are. A variable in it may be [unset](crate::EngineBuilder::warn_unset).
    #[inline(always)]
    pub fn tested_value<'b>(&mut self, argument: impl Select<'b>) -> Result<Value>
    where
        'a: 'b,
    {
        let value = match argument.select(self.site) {
            Some(block) if self.site.warns_of_unset => {
                self.session.evaluate_test(block, Test::Value)?
            }
            Some(block) => self.session.test(block, Test::Value).into_result()?,
            None => Value::EMPTY,
        };
        self.note_data(value.has_data());
        Ok(value)
    }

    /// Evaluates an argument to the integer that it starts with. There is none if it is missing or
    /// blank. A text that is no number is an error, but a bare word that names no variable is 0.
    ///
    /// ```
    /// # use mhtml_eval::Engine;
    /// let engine = Engine::builder().function("twice", |call| {
    ///     Ok(call.integer(0)?.unwrap_or(1).saturating_mul(2).into())
    /// });
    /// assert_eq!(engine.build().render_str("<twice 21> <twice>")?, "42 2");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    #[inline]
    pub fn integer<'b>(&mut self, argument: impl Select<'b>) -> Result<Option<i64>>
    where
        'a: 'b,
    {
        let Some(block) = argument.select(self.site) else { return Ok(None) };
        self.integer_of(block)
    }

    fn integer_of(&mut self, block: &Block) -> Result<Option<i64>> {
        let value = self.session.evaluate(block)?;
        match value.into_integer() {
            Ok(integer) => Ok(Some(integer)),
            Err(word) if block.constant().is_some() && self.is_unset_name(&word) => Ok(Some(0)),
            Err(value) => self.integer_in(&value),
        }
    }

    /// As [`integer`](Self::integer), for a value that the tag has got already.
    pub fn integer_in(&mut self, value: &Value) -> Result<Option<i64>> {
        self.note_data(value.has_data());
        if value.is_blank() {
            return Ok(None);
        }
        if let Some(integer) = value.spelled_integer() {
            return Ok(Some(integer));
        }
        let text = value.text()?;
        if is_misread_integer(&text, text.has_data()) {
            return Err(self.no_integer(&text));
        }
        Ok(Some(value.leading_integer().unwrap_or(0)))
    }

    /// Whether a constant is a word, and no variable has that name.
    fn is_unset_name(&mut self, word: &Value) -> bool {
        let is_word = !word.has_data() && !word.is_blank() && word.leading_integer().is_none();
        is_word && word.as_text().is_some_and(|it| !self.is_variable(it))
    }

    fn is_variable(&mut self, name: &Text) -> bool {
        !name.has_data() && self.session.vars.lookup(&Reference::parse(name, true)).is_some()
    }

    #[cold]
    fn no_integer(&mut self, text: &Text) -> Error {
        let word = excerpt(text);
        // Arithmetic takes the name of a variable for its value, and so a page may expect that here.
        let hint = match self.is_variable(text) {
            true => format!("for the value of that variable, write <get-var {word}>"),
            false => "a count or a position is plain digits; <parse-number> reads an amount".into(),
        };
        self.bad_value(text, format!("`{word}` is no whole number")).with_hint(hint)
    }

    /// Evaluates an argument to a full reference, as for [`Ref::parse`]. A blank one is none.
    ///
    /// ```
    /// # use mhtml_eval::{Engine, Value};
    /// let engine = Engine::builder().function("swap", |call| {
    ///     let Some(name) = call.reference(0)? else { return Ok(Value::EMPTY) };
    ///     let (old, new) = (call.get(&name), call.value(1)?);
    ///     call.set(&name, new)?;
    ///     Ok(old)
    /// });
    /// assert_eq!(engine.build().render_str("[<swap log[2] calm>] [<swap log[2] gale>]")?, "[] [calm]");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    #[inline]
    pub fn reference<'b>(&mut self, argument: impl Select<'b>) -> Result<Option<Ref<'b>>>
    where
        'a: 'b,
    {
        self.name(argument.select(self.site), Spelling::Full)
    }

    /// Evaluates an argument to a whole variable, as for [`Ref::whole`]. A blank one is none.
    #[inline]
    pub fn var_name<'b>(&mut self, argument: impl Select<'b>) -> Result<Option<Ref<'b>>>
    where
        'a: 'b,
    {
        self.name(argument.select(self.site), Spelling::Whole)
    }

    /// Evaluates an argument to an array, as for [`Ref::array`]. A blank one is none.
    #[inline]
    pub fn array_name<'b>(&mut self, argument: impl Select<'b>) -> Result<Option<Ref<'b>>>
    where
        'a: 'b,
    {
        self.name(argument.select(self.site), Spelling::Array)
    }

    /// Evaluates an argument to a package, as for [`Package::parse`]. A blank one is none.
    pub fn package<'b>(&mut self, argument: impl Select<'b>) -> Result<Option<Package>>
    where
        'a: 'b,
    {
        let name = self.text(argument)?;
        Ok((!name.is_blank()).then(|| Package::parse(&name)))
    }

    fn name<'b>(
        &mut self,
        block: Option<&'b Block>,
        spelling: Spelling,
    ) -> Result<Option<Ref<'b>>> {
        let Some(block) = block else { return Ok(None) };
        let place = block.place.get_or_init(|| Box::new(Place::new(block, self.site)));
        match self.session.fixed_name(place, spelling)? {
            Some(reference) => Ok(Some(Ref::borrowed(reference))),
            None if let Some(block) = place.value_or_name() => self.value_or_name(block, spelling),
            None => self.computed_name(place, spelling),
        }
    }

    #[inline(never)]
    fn value_or_name(&mut self, block: &Block, spelling: Spelling) -> Result<Option<Ref<'static>>> {
        match self.session.evaluate(block)? {
            Value(Repr::Record(_)) if spelling == Spelling::Array && self.is_expression(block) => {
                Err(record_for_array())
            }
            value if value.is_collection() || self.site.is_in_expression => {
                Ok(Some(Ref::of_value(value)))
            }
            value => self.scalar_or_name(value, block, spelling),
        }
    }

    #[inline(never)]
    fn scalar_or_name(
        &mut self,
        value: Value,
        block: &Block,
        spelling: Spelling,
    ) -> Result<Option<Ref<'static>>> {
        self.note_data(value.has_data());
        // Of what an expression gives, only the page's own text is a name.
        if block.is_expression() && value.as_text().is_none_or(Text::has_data) {
            return Ok(Some(Ref::of_value(value)));
        }
        let (name, _) = self.session.read_name(value, block, self.site.name(), spelling)?;
        Ok(name.map(Ref::owned))
    }

    #[inline(never)]
    fn computed_name(&mut self, place: &Place, spelling: Spelling) -> Result<Option<Ref<'static>>> {
        let owned = |_: &mut _, it: Option<&Reference>, has_data| {
            Ok((it.cloned().map(Ref::owned), has_data))
        };
        let (name, has_data) = self.session.with_name(place, spelling, owned)?;
        self.note_data(has_data);
        Ok(name)
    }

    /// Evaluates a [compiled](crate::Site::place) name as [`reference`](Self::reference) would, and
    /// runs `action` with it. For a blank one it gives the default.
    #[inline(always)]
    pub fn with_name<T: Default>(
        &mut self,
        place: &Place,
        action: impl FnOnce(&mut Call<'_>, &Ref<'_>) -> Result<T>,
    ) -> Result<T> {
        match self.session.fixed_name(place, Spelling::Full)? {
            Some(reference) => action(self, &Ref::lent(reference)),
            None => self.with_computed_name(place, action),
        }
    }

    #[inline(never)]
    fn with_computed_name<T: Default>(
        &mut self,
        place: &Place,
        action: impl FnOnce(&mut Call<'_>, &Ref<'_>) -> Result<T>,
    ) -> Result<T> {
        let (site, saw_data) = (self.site, &self.saw_data);
        self.session.with_name(
            place,
            Spelling::Full,
            #[inline(always)]
            |session, reference, has_data| {
                let mut call = Call::new(session, site);
                call.note_data(has_data || saw_data.get());
                let result = match reference {
                    Some(reference) => action(&mut call, &Ref::lent(reference)),
                    None => Ok(T::default()),
                };
                saw_data.set(call.saw_data());
                result
            },
        )
    }
}
