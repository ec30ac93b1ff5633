//! The output of a render while it is being written.

mod capture;
mod journal;
mod literal;
mod manuscript;

use self::capture::Captures;
pub(crate) use self::literal::Literal;
pub(crate) use self::manuscript::Manuscript;
use crate::error::Result;
use crate::escape::Context;
use crate::source::Extent;
use crate::value::{Kind, Repr, Text, Value};

/// A longer value is not looked through to see what it does to the context.
const LONGEST_GLANCE: usize = 1024;

/// Where what is written goes: to the page in a known [`Context`], or to one of three other places.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Route(u8);

impl Route {
    /// To the page, to be escaped later.
    const UNTRACKED: Self = Self(0);
    /// To the value of an argument that has written nothing yet.
    const NEW_CAPTURE: Self = Self(8);
    const CAPTURE: Self = Self(16);

    #[inline]
    fn context(self) -> Option<Context> {
        Context::from_number(self.0)
    }
}

impl From<Context> for Route {
    #[inline]
    fn from(context: Context) -> Self {
        Self(context.number())
    }
}

/// The page so far, and the partial values of the arguments that are being evaluated.
pub(crate) struct Draft {
    route: Route,
    pub(crate) page: Manuscript,
    captures: Captures,
}

impl Draft {
    /// With `escapes_early`, data in ordinary HTML is escaped as it is written.
    pub(crate) fn new(escapes_early: bool) -> Self {
        let route = if escapes_early { Context::START.into() } else { Route::UNTRACKED };
        Self { route, page: Manuscript::new(escapes_early), captures: Captures::default() }
    }

    #[inline(always)]
    pub(crate) fn write_literal(&mut self, literal: &Literal) -> Result<()> {
        if let Some(after) = literal.context_after(self.route)
            && self.page.text.try_push(&literal.padded)
        {
            self.route = after.into();
            return Ok(());
        }
        self.write_other_literal(literal)
    }

    /// This case is kept apart, so that it saves few registers.
    #[inline(never)]
    fn write_other_literal(&mut self, literal: &Literal) -> Result<()> {
        let is_captured = self.route == Route::CAPTURE && !literal.has_data;
        if is_captured && self.captures.text.try_push(&literal.padded) {
            Ok(())
        } else {
            self.write_any_literal(literal)
        }
    }

    #[inline(never)]
    fn write_any_literal(&mut self, literal: &Literal) -> Result<()> {
        if let Some(after) = literal.context_after(self.route) {
            self.route = after.into();
            return self.page.text.push(Kind::Source, literal.as_str());
        } else if literal.has_data {
            return self.write_text(&literal.to_text(), &literal.extent);
        }
        match self.captures.buffer(&mut self.route) {
            Some(captured) => literal.push_to(captured),
            None => self.write_literal_without_context(literal),
        }
    }

    #[inline(never)]
    fn write_literal_without_context(&mut self, literal: &Literal) -> Result<()> {
        // Text that is written only once is not worth following, unless data comes after it.
        let is_repeated = literal.note_use();
        match self.route.context() {
            Some(before) => match is_repeated.then(|| literal.learn(before)).flatten() {
                Some(after) => self.route = after.into(),
                None => self.lose_track(),
            },
            None if is_repeated => {
                literal.push_to(&mut self.page.text)?;
                self.route = self.page.catch_up_if_cheap().map_or(Route::UNTRACKED, Route::from);
                return Ok(());
            }
            None => {}
        }
        literal.push_to(&mut self.page.text)
    }

    /// Writes the result of the call at `origin`.
    #[inline(always)]
    pub(crate) fn write(&mut self, value: &Value, origin: &Extent) -> Result<()> {
        match &value.0 {
            Repr::Empty => Ok(()),
            Repr::Integer(integer) => self.write_integer(*integer),
            Repr::Text(text) => self.write_text(text, origin),
            _ => self.write_spelled(value, origin),
        }
    }

    /// As `write`, taking the value.
    #[inline(always)]
    pub(crate) fn write_owned(&mut self, value: Value, origin: &Extent) -> Result<()> {
        if matches!(value.0, Repr::Empty) {
            std::mem::forget(value);
            return Ok(());
        }
        self.write_and_drop(value, origin)
    }

    #[inline(never)]
    fn write_and_drop(&mut self, value: Value, origin: &Extent) -> Result<()> {
        match value.into_integer() {
            Ok(integer) => self.write_integer(integer),
            Err(value) => self.write(&value, origin),
        }
    }

    #[inline(never)]
    pub(crate) fn write_integer(&mut self, integer: i64) -> Result<()> {
        let buffer = match self.route.context() {
            Some(context) => {
                self.route = context.after_number().into();
                &mut self.page.text
            }
            None => self.captures.buffer(&mut self.route).unwrap_or(&mut self.page.text),
        };
        buffer.push_integer(integer)
    }

    #[inline(never)]
    fn write_spelled(&mut self, value: &Value, origin: &Extent) -> Result<()> {
        match &value.0 {
            Repr::List(array) | Repr::Lines(array) => {
                array.iter().enumerate().try_for_each(|(at, it)| {
                    self.write_text(&Text::from(if at > 0 { "\n" } else { "" }), origin)?;
                    self.write(it, origin)
                })
            }
            _ => self.write_text(&value.text()?, origin),
        }
    }

    /// The commonest case is kept apart, so that it saves few registers.
    #[inline(never)]
    fn write_text(&mut self, text: &Text, origin: &Extent) -> Result<()> {
        match (self.route.context(), text.as_inline()) {
            (Some(context), Some((kind, short))) if context.keeps(short) => {
                if kind == Kind::Source
                    || (kind.is_unescaped() && self.page.note_verbatim(kind, short.len()))
                {
                    return self.page.text.push(Kind::Source, short);
                }
            }
            (None, _) if self.route != Route::UNTRACKED => {
                return self.captures.write(&mut self.route, text);
            }
            _ => {}
        }
        self.write_any_text(text, origin)
    }

    #[inline(never)]
    fn write_any_text(&mut self, text: &Text, origin: &Extent) -> Result<()> {
        let Some(before) = self.route.context() else { return self.write_untracked(text, origin) };
        let after = match text.as_uniform() {
            Some((Kind::Source, source)) if source.len() <= LONGEST_GLANCE => before
                .after_source(source)
                .map(|after| self.page.text.push(Kind::Source, source).map(|()| after))
                .transpose()?,
            Some((kind, data)) if kind.is_unescaped() => {
                self.page.push_escaped(before, kind, data)?
            }
            _ => None,
        };
        match after {
            Some(after) => self.route = after.into(),
            None => {
                self.lose_track();
                self.page.push_unescaped(text, origin)?;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn write_untracked(&mut self, text: &Text, origin: &Extent) -> Result<()> {
        match text.has_data().then(|| self.page.catch_up_for_data()).flatten() {
            Some(context) => {
                self.route = context.into();
                self.write_text(text, origin)
            }
            None => self.page.push_unescaped(text, origin),
        }
    }

    fn lose_track(&mut self) {
        if let Some(context) = std::mem::replace(&mut self.route, Route::UNTRACKED).context() {
            self.page.start_tail(context);
        }
    }

    /// The page, when no more is to be written.
    pub(crate) fn into_page(mut self) -> Manuscript {
        self.lose_track();
        self.page
    }

    /// Rewrites all that has been written. What the calls in progress have written may yet turn out
    /// to be an argument's value, and then only the settled output is rewritten.
    pub(crate) fn rewrite_all(&mut self, rewrite: impl Fn(&Text) -> Result<Text>) -> Result<()> {
        let has_more = self.captures.is_empty() && !self.page.is_settled();
        let all = has_more.then(|| rewrite(&self.page.unescaped_text()?)).transpose()?;
        let settled = rewrite(&self.page.settled_text()?)?;
        self.page.replace_settled(settled);
        all.into_iter().for_each(|text| self.page.replace_all(text));
        Ok(())
    }
}
