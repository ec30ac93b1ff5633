//! Branches, loops, jumps and calls of other tags.

use super::{Call, Select};
use crate::error::Jump;
use crate::name::Name;
use crate::vars::Meaning;
use crate::{Callable, Error, ErrorKind, Result, Text, Value, excerpt};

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
    #[inline(always)]
    pub fn choose<'b>(&mut self, argument: impl Select<'b>) -> Result<Value>
    where
        'a: 'b,
    {
        argument.select(self).map_or(Ok(Value::EMPTY), |block| self.session.run_block(block))
    }

    /// Evaluates a value as source. Its data stays as it is. Return what this gives, as for
    /// [`choose`](Self::choose).
    #[inline(always)]
    pub fn rescan(&mut self, value: Value) -> Result<Value> {
        self.session.rescan(value)
    }

    /// Evaluates an argument, and adds what it gives to the tag's result.
    #[inline(always)]
    pub fn emit<'b>(&mut self, argument: impl Select<'b>) -> Result<()>
    where
        'a: 'b,
    {
        argument.select(self).map_or(Ok(()), |block| self.session.emit(block))
    }

    /// Adds a value to the tag's result.
    #[inline]
    pub fn write(&mut self, value: &Value) -> Result<()> {
        self.session.out.write(value, self.site)
    }

    /// What `body` writes and then returns, as one value that is no part of the tag's result.
    pub fn capture(&mut self, body: impl FnOnce(&mut Self) -> Result<Value>) -> Result<Value> {
        let start = self.session.out.checkpoint();
        let mut result = body(self);
        if self.session.out.checkpoint() != start {
            self.session.out.collect(start, &mut result);
        }
        let value = result?;
        self.note_data(value.has_data());
        Ok(value)
    }

    /// Ends the nearest loop, function or page. Return what this gives.
    pub fn break_out(&mut self) -> Result<Value> {
        Err(Error::jump(Jump::Break))
    }

    /// Ends the nearest loop, user tag or page, with `value` after its output so far. Return what
    /// this gives.
    pub fn return_with(&mut self, value: Value) -> Result<Value> {
        self.session.returned = value;
        Err(Error::jump(Jump::Return))
    }

    /// Evaluates an argument to the name of a tag. A blank one is none, and so, with a warning, is
    /// one that no tag has.
    pub fn function<'b>(&mut self, argument: impl Select<'b>) -> Result<Option<Function>>
    where
        'a: 'b,
    {
        let Some(block) = argument.select(self) else { return Ok(None) };
        let name = self.text(block)?.trimmed();
        if name.is_empty() {
            return Ok(None);
        }
        let function = Function::new(name).map_err(|error| error.at(block.location()))?;
        if self.callable(&function.name).is_none() {
            self.warn(format!("there is no tag <{}> to call", function.name))?;
            return Ok(None);
        }
        Ok(Some(function))
    }

    /// Calls a tag with values for arguments, which are not evaluated again, and gives its result.
    /// A name that no tag has gives nothing.
    pub fn invoke(
        &mut self,
        function: &Function,
        positional: &[Value],
        keywords: &[(&'static str, Value)],
    ) -> Result<Value> {
        let name = Name::new(&function.name);
        if keywords.is_empty()
            && let Some(Callable::User(definition)) = self.session.vars.callable(&name)
            && let Some(integer) = self.session.calculate(&definition, positional)
        {
            return Ok(integer.into());
        }
        let meaning = self.session.vars.meaning(&name);
        let Some((meaning @ (Meaning::Builtin(_) | Meaning::User { .. }), _)) = meaning else {
            return Ok(Value::EMPTY);
        };
        let site = self.site.invocation(&function.name, meaning, positional, keywords);
        self.capture(|call| call.session.nested(|session| session.call(&site)))
    }
}
