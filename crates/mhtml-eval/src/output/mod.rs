//! The output of a render while it is being written.

mod capture;
mod journal;
mod line;
mod literal;
mod manuscript;
mod typed;

use self::capture::Captures;
pub(crate) use self::line::Blanks;
pub(crate) use self::literal::Literal;
pub(crate) use self::manuscript::Manuscript;
use crate::error::Result;
use crate::escape::EscapeContext;
use crate::source::Extent;
use crate::value::{Kind, Repr, Text, Value};

/// Where what is written goes: to the page in a known [`EscapeContext`], or to one of four other places.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct OutputTarget(u8);

impl OutputTarget {
    /// To the page, to be escaped later.
    const UNTRACKED: Self = Self(0);
    /// To the value of an argument that has written nothing yet.
    const NEW_CAPTURE: Self = Self(8);
    const CAPTURE: Self = Self(16);
    /// To wherever it went before, once the [indentation](Draft::start_line) has been written there.
    const NEW_LINE: Self = Self(24);

    fn context(self) -> Option<EscapeContext> {
        EscapeContext::from_number(self.0)
    }
}

impl From<EscapeContext> for OutputTarget {
    #[inline]
    fn from(context: EscapeContext) -> Self {
        Self(context.number())
    }
}

/// The page so far, and the partial values of the arguments that are being evaluated.
pub(crate) struct OutputWriter {
    route: OutputTarget,
    pub(crate) page: Manuscript,
    captures: Captures,
    /// The lines that have written nothing yet, the innermost last.
    lines: Vec<line::NewLine>,
}

impl OutputWriter {
    /// With `escapes_early`, data in ordinary HTML is escaped as it is written.
    pub(crate) fn new(escapes_early: bool) -> Self {
        let route =
            if escapes_early { EscapeContext::START.into() } else { OutputTarget::UNTRACKED };
        let page = Manuscript::new(escapes_early);
        Self { route, page, captures: Captures::default(), lines: Vec::new() }
    }

    #[inline(always)]
    pub(crate) fn write_literal(&mut self, literal: &Literal) -> Result<()> {
        if let Some(after) = literal.context_after(self.route)
            && self.page.text.try_push(&literal.padded)
        {
            self.route = after.into();
            return Ok(());
        }
        self.write_any_literal(literal)
    }

    #[inline(never)]
    fn write_any_literal(&mut self, literal: &Literal) -> Result<()> {
        if let Some(after) = literal.context_after(self.route) {
            self.route = after.into();
            return self.page.text.push(Kind::Source, literal.as_str());
        } else if literal.has_data {
            return self.write_text(&literal.to_text(), &literal.extent);
        } else if self.route == OutputTarget::NEW_LINE {
            return self.indent().and_then(|()| self.write_any_literal(literal));
        }
        match self.captures.buffer(&mut self.route) {
            Some(captured) => literal.push_to(captured).map(|()| {
                if literal.has_script() {
                    self.captures.note_script();
                }
            }),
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
                self.route =
                    self.page.catch_up(false).map_or(OutputTarget::UNTRACKED, OutputTarget::from);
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

    #[inline(never)]
    pub(crate) fn write_integer(&mut self, integer: i64) -> Result<()> {
        let buffer = match self.route.context() {
            Some(context) => {
                self.route = context.after_number().into();
                &mut self.page.text
            }
            None if self.route == OutputTarget::NEW_LINE => {
                return self.indent().and_then(|()| self.write_integer(integer));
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
                    array.descend(|| self.write(it, origin))
                })
            }
            _ => self
                .write_text(&value.text()?, origin)
                .map(|()| self.captures.note(self.route, value)),
        }
    }

    #[inline(never)]
    fn write_text(&mut self, text: &Text, origin: &Extent) -> Result<()> {
        let before = match self.route.context() {
            Some(context) => context,
            None if self.route == OutputTarget::UNTRACKED => {
                return self.write_untracked(text, origin);
            }
            None if self.route == OutputTarget::NEW_LINE => return self.write_first(text, origin),
            None => return self.captures.write(&mut self.route, text),
        };
        let after = match text.as_uniform() {
            Some((Kind::Source, source)) => match before.after_source(source) {
                Some(after) => self.page.text.push(Kind::Source, source).map(|()| Some(after))?,
                None => None,
            },
            Some((kind, data)) if kind.is_unescaped() => {
                self.page.push_escaped(before, kind, data)?
            }
            _ => None,
        };
        let Some(after) = after else { return self.write_untracked(text, origin) };
        self.route = after.into();
        Ok(())
    }

    #[inline(never)]
    fn write_untracked(&mut self, text: &Text, origin: &Extent) -> Result<()> {
        if self.route == OutputTarget::UNTRACKED
            && text.has_data()
            && let Some(context) = self.page.catch_up(true)
        {
            self.route = context.into();
            return self.write_text(text, origin);
        }
        self.lose_track();
        self.page.push_unescaped(text, origin)
    }

    fn lose_track(&mut self) {
        if let Some(context) = std::mem::replace(&mut self.route, OutputTarget::UNTRACKED).context()
        {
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
        self.page.rewrite(self.captures.is_empty(), rewrite)
    }
}
