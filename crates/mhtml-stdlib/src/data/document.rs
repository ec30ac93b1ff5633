//! Reads a Markdown file with its front matter.

use std::sync::LazyLock;

use mhtml_eval::{Array, Fields, Kind, Record, Result, Text, Value};

use super::format::Format;
use super::layout::Layout;
use super::reading::Reading;
use crate::markdown::{self, Fault, Outline};

const DATE_LENGTH: usize = "2031-04-09".len();

static HEADING: LazyLock<Fields> = LazyLock::new(|| Fields::new(["level", "id", "text"]));

pub(super) fn parse(reading: &mut Reading<'_>, layout: &Layout) -> Result<Value> {
    let (front, body) = front_matter(reading)?;
    let document = markdown::render(reading.call(), body, layout.trusts_html)?;
    let document = document.map_err(|Fault { at, cause }| reading.fault_in(body, at, cause))?;
    document.warnings.into_iter().for_each(|Fault { at, cause }| reading.warn(body, at, cause));

    let stem = reading.stem().into_owned();
    let (date, slug) = split_date(&stem);
    check_date(reading, &front, body, date)?;
    let Outline { summary, words, headings, .. } = document.outline;
    let headings = headings.into_iter().map(|it| {
        Record::new(&HEADING, [it.level.into(), Value::data(it.id), Value::data(it.text)]).into()
    });
    let derived = [
        ("slug", Value::data(slug)),
        ("date", Value::data(date)),
        ("html", Text::of(Kind::Fragment, document.html).into()),
        ("summary", Value::data(summary)),
        ("words", words.into()),
        ("headings", Value::list(Array::from_iter(headings))),
    ];
    // A key with nothing after it, as an editor's template leaves one, sets nothing.
    let is_derived = |name: &str| derived.iter().any(|(it, _)| name.eq_ignore_ascii_case(it));
    let given = front.iter().filter(|(name, value)| !(is_derived(name) && value.is_blank()));
    let (mut names, mut values): (Vec<_>, Vec<_>) =
        given.map(|(name, value)| (name.to_string(), value.clone())).unzip();
    for (name, value) in derived {
        if !names.iter().any(|it| it.eq_ignore_ascii_case(name)) {
            names.push(name.into());
            values.push(value);
        }
    }
    Ok(Record::new(&reading.fields(&names)?, values).into())
}

/// Fails if the date, or else the one that the file is `named` by, is a day that no year has.
fn check_date(reading: &Reading<'_>, front: &Record, body: &str, named: &str) -> Result<()> {
    let given =
        front.iter().find(|(name, value)| name.eq_ignore_ascii_case("date") && !value.is_blank());
    let given = given.and_then(|(_, value)| value.as_text());
    let (date, _) = split_date(given.map_or(named, Text::as_str));
    if date.is_empty() || date.parse::<jiff::civil::Date>().is_ok() {
        return Ok(());
    }
    let matter = &reading.text[..reading.text.len() - body.len()];
    Err(match given {
        Some(_) => reading.fault(matter.find(date).unwrap_or(0), format!("there is no day {date}")),
        None => reading.fault(0, format!("the file's name has the day {date}, and there is none")),
    })
}

/// The fields of the front matter, and the text after it.
fn front_matter<'t>(reading: &Reading<'t>) -> Result<(Record, &'t str)> {
    let text = reading.text;
    // After a stray empty line it would otherwise be published as text, and a draft with it.
    let mut lines = text.split_inclusive('\n').skip_while(|line| line.trim().is_empty());
    let (opener, offset) = (lines.next(), |line: &str| line.as_ptr().addr() - text.as_ptr().addr());
    let start = opener.map_or(0, offset);
    let (format, closers) = match opener.map(str::trim_end) {
        Some("---") => (Format::Yaml, ["---", "..."]),
        Some("+++") => (Format::Toml, ["+++"; 2]),
        _ => return Ok((Record::default(), text)),
    };
    let Some(closer) = lines.find(|line| closers.contains(&line.trim_end())) else {
        let hint = format!("end it with a line that has only {}", closers[0]);
        return Err(reading
            .fault(start, "the front matter that starts here is never closed")
            .with_hint(hint));
    };
    let end = offset(closer);
    // The opener is blanked, so that the lines keep their numbers.
    let matter = [&text[..start], &text[start + closers[0].len()..end]].concat();
    let value = format.parse(&mut reading.tidied(&matter), &Layout::default())?;
    match value.as_record() {
        None if !value.is_blank() => {
            Err(reading.fault(start, "the front matter that starts here has no keys").with_hint(
                "write each as `title: Tides`; for a rule at the top of the text, write ***",
            ))
        }
        record => Ok((record.cloned().unwrap_or_default(), &text[end + closer.len()..])),
    }
}

/// The date that a name starts with, and the rest. A name that is only a date is both.
fn split_date(stem: &str) -> (&str, &str) {
    let has_shape = |date: &str| {
        let mut pairs = date.bytes().zip("0000-00-00".bytes());
        pairs.all(|(byte, shape)| byte == shape || (shape == b'0' && byte.is_ascii_digit()))
    };
    match stem.split_at_checked(DATE_LENGTH).filter(|(date, _)| has_shape(date)) {
        Some((date, rest)) => match rest.strip_prefix(['-', '_', ' ']).map(str::trim_start) {
            Some(slug) if !slug.is_empty() => (date, slug),
            _ if rest.starts_with(|it: char| it.is_ascii_digit()) => ("", stem),
            _ => (date, stem),
        },
        None => ("", stem),
    }
}
