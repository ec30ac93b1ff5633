//! A call's arguments, and ways to evaluate them.

use std::borrow::Cow;

use super::Call;
use crate::name::Name;
use crate::tree::Form;
use crate::vars::Reference;
use crate::{Block, Package, Ref, Result, Text, Value, excerpt};

/// Picks an argument: by position (`0`), by keyword (`"by"`), or the [`Block`] itself. One that is
/// missing evaluates to nothing.
pub trait Select<'b>: sealed::Sealed {
    #[doc(hidden)]
    fn select<'a: 'b>(self, call: &Call<'a>) -> Option<&'b Block>;
}

mod sealed {
    pub trait Sealed {}

    impl Sealed for usize {}
    impl Sealed for &str {}
    impl Sealed for &crate::Block {}
    impl Sealed for Option<&crate::Block> {}
}

impl<'b> Select<'b> for usize {
    #[inline(always)]
    fn select<'a: 'b>(self, call: &Call<'a>) -> Option<&'b Block> {
        call.site.positional.get(self)
    }
}

impl<'b> Select<'b> for &str {
    #[inline(always)]
    fn select<'a: 'b>(self, call: &Call<'a>) -> Option<&'b Block> {
        if call.site.keywords.is_empty() { None } else { call.site.keyword(&Name::new(self)) }
    }
}

impl<'b> Select<'b> for &'b Block {
    #[inline(always)]
    fn select<'a: 'b>(self, _: &Call<'a>) -> Option<&'b Block> {
        Some(self)
    }
}

impl<'b> Select<'b> for Option<&'b Block> {
    #[inline(always)]
    fn select<'a: 'b>(self, _: &Call<'a>) -> Option<&'b Block> {
        self
    }
}

impl<'a> Call<'a> {
    /// The positional arguments.
    #[inline(always)]
    pub fn args(&self) -> &'a [Block] {
        &self.site.positional
    }

    /// An argument as written, if it is there. Of two equal keywords it is the last.
    #[inline(always)]
    pub fn arg(&self, argument: impl Select<'a>) -> Option<&'a Block> {
        argument.select(self)
    }

    /// The body, unless the tag is simple, or weak and without a closer.
    #[inline(always)]
    pub fn body(&self) -> Option<&'a Block> {
        self.site.body.as_deref()
    }

    /// All the arguments in order: a keyword as its name and value, a positional word with `None`.
    #[inline(always)]
    pub fn pairs(&self) -> impl Iterator<Item = (&'a Block, Option<&'a Block>)> + use<'a> {
        let (site, mut words, mut keywords) = (self.site, 0, 0);
        std::iter::from_fn(
            #[inline(always)]
            move || match site.keywords.get(keywords) {
                Some(keyword) if keyword.after == words => {
                    keywords += 1;
                    Some((&keyword.name, Some(&keyword.value)))
                }
                _ => {
                    words += 1;
                    site.positional.get(words - 1).map(|word| (word, None))
                }
            },
        )
    }

    /// The opener as it is written, from its `<` through its `>`. There is none if another tag made
    /// the call.
    pub fn opener(&self) -> Option<Text> {
        self.site.is_written().then(|| self.site.source.text.slice(self.site.span()))
    }

    /// Whether `name` stands as a bare word after the first `required` arguments.
    pub fn has_word(&self, name: &str, required: usize) -> bool {
        self.args().iter().skip(required).any(|word| word.is_word(name))
    }

    /// Evaluates an argument. Use this to pass a value on, since it keeps records whole.
    #[inline(always)]
    pub fn value<'b>(&mut self, argument: impl Select<'b>) -> Result<Value>
    where
        'a: 'b,
    {
        let Some(block) = argument.select(self) else { return Ok(Value::EMPTY) };
        let value = self.session.evaluate(block)?;
        self.note_data(value.has_data());
        Ok(value)
    }

    /// Evaluates an argument to text.
    #[inline]
    pub fn text<'b>(&mut self, argument: impl Select<'b>) -> Result<Text>
    where
        'a: 'b,
    {
        argument.select(self).map_or(Ok(Text::new()), |block| self.text_of(block))
    }

    /// As [`text`](Self::text), but a constant is not copied.
    #[inline(always)]
    pub fn borrow_text<'b>(&mut self, argument: impl Select<'b>) -> Result<Cow<'b, Text>>
    where
        'a: 'b,
    {
        let block = argument.select(self);
        match block.and_then(|block| block.constant()?.as_text()) {
            Some(text) if !text.has_data() => Ok(Cow::Borrowed(text)),
            _ => self.text(block).map(Cow::Owned),
        }
    }

    #[inline(never)]
    fn text_of(&mut self, block: &Block) -> Result<Text> {
        let text = match self.session.peek(block) {
            Some(value) => value.transient_text()?,
            None => self.session.evaluate(block)?.into_text()?,
        };
        self.note_data(text.has_data());
        Ok(text)
    }

    /// Evaluates an argument, and says whether it is not blank. This is also how a keyword such
    /// as `caseless=` is on or off.
    #[inline(always)]
    pub fn test<'b>(&mut self, argument: impl Select<'b>) -> Result<bool>
    where
        'a: 'b,
    {
        match argument.select(self) {
            Some(block) => self.session.test(block),
            None => Ok(false),
        }
    }

    /// Evaluates an argument to the integer that it starts with, or 0 if it starts with none.
    /// There is none if it is missing or blank. Data that is no number gets a warning.
    #[inline]
    pub fn integer<'b>(&mut self, argument: impl Select<'b>) -> Result<Option<i64>>
    where
        'a: 'b,
    {
        let Some(block) = argument.select(self) else { return Ok(None) };
        let value = self.session.evaluate(block)?;
        let Some(integer) = value.as_integer() else { return self.integer_in(&value) };
        value.discard();
        Ok(Some(integer))
    }

    fn integer_in(&mut self, value: &Value) -> Result<Option<i64>> {
        self.note_data(value.has_data());
        if value.is_blank() {
            return Ok(None);
        }
        let integer = value.leading_integer().unwrap_or(0);
        if value.has_data() {
            let text = value.text()?;
            let (whole, decimals) = text.trim().split_once('.').unwrap_or((text.trim(), ""));
            if whole.parse() != Ok(integer) || !decimals.bytes().all(|it| it.is_ascii_digit()) {
                let text = excerpt(&text);
                self.warn(format!(
                    "the data `{text}` is not a whole number, and counts as {integer}"
                ))?;
            }
        }
        Ok(Some(integer))
    }

    /// Evaluates an argument to a full reference, as for [`Ref::parse`]. A blank one is none.
    #[inline(always)]
    pub fn reference<'b>(&mut self, argument: impl Select<'b>) -> Result<Option<Ref<'b>>>
    where
        'a: 'b,
    {
        self.name(argument.select(self), |_| true, Ref::parse)
    }

    /// Evaluates an argument to a whole variable, as for [`Ref::whole`]. A blank one is none.
    #[inline]
    pub fn var_name<'b>(&mut self, argument: impl Select<'b>) -> Result<Option<Ref<'b>>>
    where
        'a: 'b,
    {
        self.name(argument.select(self), |reference| !reference.has_brackets, Ref::whole)
    }

    /// Evaluates an argument to an array, as for [`Ref::array`]. A blank one is none.
    #[inline]
    pub fn array_name<'b>(&mut self, argument: impl Select<'b>) -> Result<Option<Ref<'b>>>
    where
        'a: 'b,
    {
        self.name(argument.select(self), |reference| !reference.has_brackets, Ref::array)
    }

    /// Evaluates an argument to a package, as for [`Package::parse`]. A blank one is none.
    pub fn package<'b>(&mut self, argument: impl Select<'b>) -> Result<Option<Package>>
    where
        'a: 'b,
    {
        let name = self.text(argument)?;
        Ok((!name.is_blank()).then(|| Package::parse(&name)))
    }

    /// The reference that a constant block keeps, if it `serves`, or else what `parse` gives.
    #[inline(always)]
    fn name<'b>(
        &mut self,
        block: Option<&'b Block>,
        serves: impl Fn(&Reference) -> bool,
        parse: fn(&Text) -> Ref<'static>,
    ) -> Result<Option<Ref<'b>>> {
        let Some(block) = block else { return Ok(None) };
        if let Form::Constant(_, kept) = &block.form
            && let Some(reference) = kept.get().filter(|it| !it.is_blank && serves(it))
        {
            self.note_data(reference.from_data);
            return Ok(Some(Ref::borrowed(reference)));
        }
        self.parse_name(block, parse)
    }

    #[inline(never)]
    fn parse_name(
        &mut self,
        block: &Block,
        parse: fn(&Text) -> Ref<'static>,
    ) -> Result<Option<Ref<'static>>> {
        let name = self.session.evaluate(block)?.into_text()?;
        self.note_data(name.has_data());
        self.session.meter.weigh(name.len())?;
        if let Form::Constant(_, kept) = &block.form {
            kept.get_or_init(|| Box::new(Reference::parse(&name, true)));
        }
        Ok((!name.is_blank()).then(|| parse(&name)))
    }
}
