//! Reads a Markdown file with its front matter.

use std::sync::LazyLock;

use mhtml_eval::{Array, Fields, Kind, Record, Result, Text, Value};

use super::front_matter::FrontMatter;
use super::layout::Layout;
use super::reading::Reading;
use crate::markdown::{self, Fault, Outline};
use crate::shared::text::after_shape;

const DATE_SHAPE: &str = "0000-00-00";

static HEADING: LazyLock<Fields> = LazyLock::new(|| Fields::new(["level", "id", "text"]));

/// The text of a file after its front matter, as HTML.
pub(crate) struct RenderedBody {
    pub(crate) html: Text,
    pub(crate) outline: Outline,
}

pub(super) fn parse(reading: &mut Reading<'_>, layout: &Layout) -> Result<Value> {
    let (front, stem) = (FrontMatter::of(reading)?, reading.stem().into_owned());
    let (date, slug) = split_date(&stem);
    #[cfg(feature = "dates")]
    check_date(reading, &front, date)?;
    let body = RenderedBody::of(reading, front.body, layout)?;
    let usual = [("slug", Value::data(slug)), ("date", Value::data(date))];
    Ok(body.into_record(reading, &front, &[], &usual)?.into())
}

impl RenderedBody {
    /// Renders `body`, which is the end of the text that is being read.
    pub(crate) fn of(reading: &mut Reading<'_>, body: &str, layout: &Layout) -> Result<Self> {
        let document = markdown::render(reading.call(), body, layout.trusts_html, &layout.base)?;
        let document = document.map_err(|Fault { at, cause }| reading.fault_in(body, at, cause))?;
        document.warnings.into_iter().for_each(|Fault { at, cause }| reading.warn(body, at, cause));
        Ok(Self { html: Text::of(Kind::Fragment, document.html), outline: document.outline })
    }

    /// A record of the front matter. The `fixed` fields take the place of its own, and the `usual`
    /// ones and those of the body are added where it has none.
    pub(crate) fn into_record(
        self,
        reading: &Reading<'_>,
        front: &FrontMatter<'_>,
        fixed: &[(&str, Value)],
        usual: &[(&str, Value)],
    ) -> Result<Record> {
        let (words, Outline { summary, headings, .. }) = (self.outline.words(), self.outline);
        let headings = headings.into_iter().map(|it| {
            Record::new(&HEADING, [it.level.into(), Value::data(it.id), Value::data(it.text)])
                .into()
        });
        let of_body = [
            ("html", self.html.into()),
            ("summary", Value::data(summary)),
            ("words", words.into()),
            ("headings", Value::list(Array::from_iter(headings))),
        ];
        let usual = usual.iter().chain(&of_body);
        // A key with nothing after it, as an editor's template leaves one, sets nothing.
        let given = front.fields.iter().filter(|(name, value)| {
            let is_it = |(it, _): &(&str, Value)| name.eq_ignore_ascii_case(it);
            !(fixed.iter().any(is_it) || (value.is_blank() && usual.clone().any(is_it)))
        });
        let (mut names, mut values): (Vec<_>, Vec<_>) =
            given.map(|(name, value)| (name.as_str(), value.clone())).unzip();
        for (name, value) in fixed.iter().chain(usual) {
            if !names.iter().any(|it| it.eq_ignore_ascii_case(name)) {
                names.push(name);
                values.push(value.clone());
            }
        }
        Ok(Record::new(&reading.new_fields(&names)?, values))
    }
}

/// Fails if the date, or else the one that the file is `named` by, is a day that no year has.
#[cfg(feature = "dates")]
fn check_date(reading: &Reading<'_>, front: &FrontMatter<'_>, named: &str) -> Result<()> {
    let given = front.get("date").and_then(Value::as_text);
    let (date, _) = split_date(given.map_or(named, Text::as_str));
    match given {
        _ if date.is_empty() || date.parse::<jiff::civil::Date>().is_ok() => Ok(()),
        Some(_) => Err(front.fault(reading, "date", format!("`{date}` is not a date"))),
        None => Err(reading.fault(0, format!("`{date}` in the name of this file is not a date"))),
    }
}

/// The date that a name starts with, and the rest. A name that is only a date is both.
pub(crate) fn split_date(stem: &str) -> (&str, &str) {
    let Some(rest) = after_shape(stem, DATE_SHAPE) else { return ("", stem) };
    let date = &stem[..DATE_SHAPE.len()];
    match rest.strip_prefix(['-', '_', ' ']).map(str::trim_start) {
        Some(slug) if !slug.is_empty() => (date, slug),
        _ if rest.starts_with(|it: char| it.is_ascii_digit()) => ("", stem),
        _ => (date, stem),
    }
}
