//! Branches, loops, jumps and calls of other tags.

use crate::error::{Error, ErrorKind, Jump, Result, excerpt};
use crate::run::{Call, Select};
use crate::value::{Name, Text, Value};

/// The name of a tag that a page passed to another, as `sort` takes one.
#[derive(Debug, Clone)]
pub struct Function {
    name: Text,
}

impl Function {
    /// The tag called `name`. It is an error if any of the name is data, since data never chooses
    /// what is called.
    pub fn new(name: Text) -> Result<Self> {
        if name.has_data() {
            let message =
                format!("the name of a tag to call cannot be data, as `{}` is", excerpt(&name));
            let hint = "choose among names written in the page, with <var-case> for one";
            return Err(Error::with_kind(ErrorKind::UnsafeData, message).with_hint(hint));
        }
        Ok(Self { name })
    }
}

impl<'a> Call<'a> {
    /// Evaluates an argument as if it stood in the page in place of the tag. Return what this
    /// gives: it is the part of the result that has not been written yet.
    ///
    /// ```
    /// # use mhtml_eval::Engine;
    /// let engine = Engine::builder().function("unless", |call| {
    ///     let branch = if call.test(0)? { 2 } else { 1 };
    ///     call.choose(branch)
    /// });
    /// assert_eq!(engine.build().render_str("<unless fog sail wait>")?, "wait");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    #[inline(always)]
    pub fn choose<'b>(&mut self, argument: impl Select<'b>) -> Result<Value>
    where
        'a: 'b,
    {
        match argument.select(self.site) {
            Some(block) => self.session.run_block(block).into_result(),
            None => Ok(Value::EMPTY),
        }
    }

    /// Evaluates a value as source. Its data stays as it is. Return what this gives, as for
    /// [`choose`](Self::choose).
    #[inline]
    pub fn rescan(&mut self, value: Value) -> Result<Value> {
        self.session.rescan(value)
    }

    /// Evaluates an argument, and adds what it gives to the tag's result.
    #[inline(always)]
    pub fn emit<'b>(&mut self, argument: impl Select<'b>) -> Result<()>
    where
        'a: 'b,
    {
        let Some(block) = argument.select(self.site) else { return Ok(()) };
        let rest = self.session.run_block(block);
        self.session.write_rest(rest, || self.site)
    }

    /// Adds a value to the tag's result.
    #[inline]
    pub fn write(&mut self, value: &Value) -> Result<()> {
        self.session.out.write(value, &self.site.opener)
    }

    /// What `body` writes and then returns, as one value that is no part of the tag's result.
    pub fn capture(&mut self, body: impl FnOnce(&mut Self) -> Result<Value>) -> Result<Value> {
        let outer = self.session.out.start_capture();
        let tail = body(self);
        let value = self.session.out.finish_capture(outer, tail)?;
        self.note_data(value.has_data());
        Ok(value)
    }

    /// Runs `rounds` as the loop that `<break>` and `<return>` end. Return what this gives.
    ///
    /// ```
    /// # use mhtml_eval::{Engine, Section, Tag};
    /// const TIMES: Tag = Tag::container("times", "COUNT", |call| {
    ///     let count = call.integer(0)?.unwrap_or(0);
    ///     call.run_loop(|call| {
    ///         for _ in 0..count {
    ///             call.tick()?;
    ///             call.emit(call.body())?;
    ///         }
    ///         Ok(())
    ///     })
    /// });
    /// let engine = Engine::builder().section(Section::new("demo", &[TIMES]));
    /// assert_eq!(engine.build().render_str("<times 3>ho</times>")?, "hohoho");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    #[inline]
    pub fn run_loop(&mut self, rounds: impl FnOnce(&mut Self) -> Result<()>) -> Result<Value> {
        rounds(self).map(|()| Value::EMPTY).or_else(|error| match error.as_jump() {
            Some(Jump::Break) => Ok(Value::EMPTY),
            Some(Jump::Return) => self.session.take_returned(self.site),
            _ => Err(error),
        })
    }

    /// Ends the nearest loop, function or page. Return what this gives.
    pub fn break_out(&mut self) -> Result<Value> {
        Err(Error::jump(Jump::Break))
    }

    /// Ends the nearest loop, user tag or page, with `value` after its output so far. Return what
    /// this gives.
    pub fn return_with(&mut self, value: Value) -> Result<Value> {
        let is_computed = self.session.expressions != self.expressions;
        self.session.typed_return =
            (is_computed && self.is_expression(0)).then(|| self.site.opener.clone());
        self.session.returned = value;
        Err(Error::jump(Jump::Return))
    }

    /// Evaluates an argument to the name of a tag. A blank one is none, and one that no tag has is
    /// an error.
    pub fn function<'b>(&mut self, argument: impl Select<'b>) -> Result<Option<Function>>
    where
        'a: 'b,
    {
        let Some(block) = argument.select(self.site) else { return Ok(None) };
        let name = self.text(block)?.trimmed();
        if name.is_empty() {
            return Ok(None);
        }
        let function = Function::new(name).map_err(|error| error.at(block.location()))?;
        if self.callable(&function.name).is_none() {
            let error =
                block.error(format!("there is no tag <{}> to call", excerpt(&function.name)));
            return Err(error.with_hint("define it before this call"));
        }
        Ok(Some(function))
    }

    /// Calls a tag with values for arguments, which are not evaluated again, and gives its result.
    /// A name that no tag has gives nothing.
    ///
    /// ```
    /// # use mhtml_eval::{Engine, Value};
    /// let engine = Engine::builder().function("length", |call| Ok(call.text(0)?.len().into()));
    /// let engine = engine.function("of-port", |call| match call.function(0)? {
    ///     Some(function) => call.invoke(&function, &["Oban".into()], &[]),
    ///     None => Ok(Value::EMPTY),
    /// });
    /// assert_eq!(engine.build().render_str("<of-port length>")?, "4");
    /// # Ok::<(), mhtml_eval::Error>(())
    /// ```
    pub fn invoke(
        &mut self,
        function: &Function,
        positional: &[Value],
        keywords: &[(&'static str, Value)],
    ) -> Result<Value> {
        let site = self.site.invocation(positional, keywords);
        match self.session.compile_invocation(Name::new(&function.name), site) {
            Some(node) => self.capture(|call| call.session.nested(|session| node.run(session))),
            None => Ok(Value::EMPTY),
        }
    }
}
