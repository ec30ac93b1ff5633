//! Writes the value of an expression, which keeps its type if it lands in a script.
//!
//! Only the escaper can tell whether it does. So unless the place is known to be plain HTML, a text
//! is marked as one.

use super::{OutputTarget, OutputWriter};
use crate::error::Result;
use crate::escape::{EscapeContext, unprintable};
use crate::source::Extent;
use crate::value::{Kind, Repr, Text, Value, is_plain_number};

impl OutputWriter {
    #[inline(always)]
    pub(crate) fn write_typed(&mut self, value: &Value, origin: &Extent) -> Result<()> {
        match &value.0 {
            Repr::Integer(integer) => self.write_integer(*integer),
            Repr::Text(text) if self.is_in_html() => self.write_text(text, origin),
            Repr::TwoPlaces(_) => self.write_spelled(value, origin),
            _ => self.write_any_typed(value, origin),
        }
    }

    #[inline(always)]
    pub(crate) fn is_in_html(&self) -> bool {
        is_html(self.route)
    }

    /// As `is_in_html`, also at the start of a line.
    pub(crate) fn leads_to_html(&self) -> bool {
        is_html(self.destination())
    }

    #[inline(never)]
    fn write_any_typed(&mut self, value: &Value, origin: &Extent) -> Result<()> {
        let text = match &value.0 {
            Repr::Text(text) if value.as_real().is_none() => text,
            Repr::Empty => &Text::new(),
            Repr::List(_) | Repr::Lines(_) | Repr::Record(_) => {
                return self.write_collection(value, origin);
            }
            _ => return self.write(value, origin),
        };
        if self.route == OutputTarget::NEW_LINE && !text.is_empty() {
            self.indent()?;
        }
        if self.route == OutputTarget::UNTRACKED
            && let Some(context) = self.page.catch_up(true)
        {
            self.route = context.into();
        }
        match self.may_be_in_script() {
            true => self.write_text(&text.to_script_string()?, origin),
            false => self.write(value, origin),
        }
    }

    fn write_collection(&mut self, value: &Value, origin: &Extent) -> Result<()> {
        // On the page the escaper always decides, so that the error does not depend on what is known yet.
        match !self.is_capturing() || self.may_be_in_script() {
            true => self.write_text(&value.to_json_as(Kind::Collection)?, origin),
            false => Err(unprintable(value.is_array())),
        }
    }

    fn may_be_in_script(&self) -> bool {
        match self.destination() {
            OutputTarget::NEW_CAPTURE => false,
            OutputTarget::CAPTURE => self.captures.has_script(),
            route => !is_html(route),
        }
    }
}

#[inline(always)]
fn is_html(route: OutputTarget) -> bool {
    route.context().is_some() && route != EscapeContext::START.into()
}

impl Text {
    /// The same text, marked so that it is a string in a script. The page's own numerals are not.
    fn to_script_string(&self) -> Result<Self> {
        match self.as_uniform() {
            Some((Kind::Source, text)) if is_plain_number(text) => Ok(self.clone()),
            Some((Kind::Source, text)) => Ok(Self::of(Kind::SourceString, text)),
            Some((Kind::Data, text)) if is_plain_number(text) => Ok(Self::string(text)),
            Some(_) => Ok(self.clone()),
            None => self.parts().try_fold(Self::new(), |mut marked, (kind, part)| {
                let kind = if kind == Kind::Source { Kind::SourceString } else { kind };
                marked.push_as(kind, part).map(|()| marked)
            }),
        }
    }
}
