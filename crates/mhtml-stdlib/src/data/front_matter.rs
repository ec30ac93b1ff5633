//! The fields at the top of a Markdown file.

use std::fmt::Display;

use mhtml_eval::{Error, Record, Result, Value};
use serde_core::de::IgnoredAny;

use super::format::Format;
use super::layout::Layout;
use super::reading::Reading;

pub(crate) struct FrontMatter<'t> {
    pub(crate) fields: Record,
    #[cfg_attr(not(feature = "posts"), expect(dead_code))]
    pub(crate) format: Option<Format>,
    /// The text after it.
    pub(crate) body: &'t str,
}

impl<'t> FrontMatter<'t> {
    /// That of the file, which has no fields if the file starts with anything else.
    pub(crate) fn of(reading: &Reading<'t>) -> Result<Self> {
        let text = reading.text;
        // After a stray empty line it would otherwise be published as text, and a draft with it.
        let mut lines = text.split_inclusive('\n').skip_while(|line| line.trim().is_empty());
        let offset = |line: &str| line.as_ptr().addr() - text.as_ptr().addr();
        let opener = lines.next().unwrap_or(text);
        let start = offset(opener);
        let (format, closers) = match opener.trim_end() {
            "---" => (Format::Yaml, ["---", "..."]),
            "+++" => (Format::Toml, ["+++"; 2]),
            _ if let Some(end) = end_of_json(&text[start..]).map(|it| start + it) => {
                return Self::parse(reading, Format::Json, start, &text[..end], &text[end..]);
            }
            _ if lacks_opener(&text[start..]) => {
                let error = reading.fault(start, "this front matter has no `---` before it");
                return Err(error.with_hint("start the file with that line"));
            }
            _ => return Ok(Self { fields: Record::default(), format: None, body: text }),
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
        Self::parse(reading, format, start, &matter, &text[end + closer.len()..])
    }

    fn parse(
        reading: &Reading<'_>,
        format: Format,
        start: usize,
        matter: &str,
        body: &'t str,
    ) -> Result<Self> {
        let value = format.parse(&mut reading.tidied(matter), &Layout::default())?;
        if value.as_record().is_none() && !value.is_blank() {
            return Err(reading
                .fault(start, "the front matter that starts here has no keys")
                .with_hint(
                    "write each as `title: Tides`; for a rule at the top of the text, write ***",
                ));
        }
        Ok(Self {
            fields: value.as_record().cloned().unwrap_or_default(),
            format: Some(format),
            body,
        })
    }

    /// The first value of `key`, in any letter case, that is not blank.
    #[cfg_attr(not(feature = "dates"), expect(dead_code))]
    pub(crate) fn get(&self, key: &str) -> Option<&Value> {
        let mut fields = self.fields.iter();
        fields.find(|(name, it)| name.eq_ignore_ascii_case(key) && !it.is_blank()).map(|it| it.1)
    }

    /// The error for what is wrong with the value of `key`. The parsers keep no places, so it points
    /// at the first key of that name, and prefers one that starts its line.
    #[cfg_attr(not(feature = "dates"), expect(dead_code))]
    pub(crate) fn fault(&self, reading: &Reading<'_>, key: &str, cause: impl Display) -> Error {
        let matter = reading.text[..reading.text.len() - self.body.len()].to_ascii_lowercase();
        let starts = matter.match_indices(key).map(|(at, _)| at).filter(|&at| {
            let after = matter[at + key.len()..].trim_start_matches(['"', '\'', ' ', '\t']);
            after.starts_with([':', '='])
                && matter[..at].ends_with(['\n', ' ', '\t', '"', '\'', '.'])
        });
        let is_indented = |at: &usize| !matter[..*at].ends_with('\n');
        reading.fault(starts.min_by_key(is_indented).unwrap_or(0), cause)
    }
}

/// Whether `text` starts with well-known keys and then `---`. That would be a heading, and a draft would
/// be published.
fn lacks_opener(text: &str) -> bool {
    let is_key = |line: &str| {
        ["title:", "date:", "draft:", "published:", "layout:", "tags:"]
            .iter()
            .any(|it| line.starts_with(it))
    };
    let mut paragraph = text.lines().map(str::trim_end).take_while(|line| !line.is_empty());
    paragraph.clone().take_while(|line| *line != "---").any(is_key)
        && paragraph.any(|line| line == "---")
}

/// Where the JSON object ends that `text` starts with, if it starts with one that has its lines to
/// itself. A malformed one takes all the text, so that it is reported and not published.
fn end_of_json(text: &str) -> Option<usize> {
    let inner = text.trim_start().strip_prefix('{')?.trim_start_matches([' ', '\t']);
    if !inner.starts_with(['"', '\n', '}']) {
        return None;
    }
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<IgnoredAny>();
    if values.next()?.is_err() {
        return Some(text.len());
    }
    let end = values.byte_offset();
    text[end..].lines().next().is_none_or(|rest| rest.trim().is_empty()).then_some(end)
}
