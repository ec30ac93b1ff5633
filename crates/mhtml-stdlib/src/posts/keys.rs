//! What the keys of front matter mean.

use mhtml_eval::{Kind, Record, Result, Text, Value, excerpt};

use crate::data::{Format, FrontMatter, Reading};
use crate::shared::text::choice;

/// Jekyll and Hugo read YAML 1.1, which has more words for these.
const TRUTHS: [(&str, bool); 10] = [
    ("true", true),
    ("yes", true),
    ("y", true),
    ("on", true),
    ("1", true),
    ("false", false),
    ("no", false),
    ("n", false),
    ("off", false),
    ("0", false),
];

/// Those of Latin, Chinese, Japanese and Arabic.
const COMMAS: [char; 4] = [',', '，', '、', '،'];

/// The front matter of the post that is being read.
pub(super) struct PostKeys<'a, 't> {
    pub(super) reading: &'a Reading<'t>,
    pub(super) front: &'a FrontMatter<'t>,
}

impl PostKeys<'_, '_> {
    /// The value of `key` as a text, unless it is blank.
    pub(super) fn text(&self, key: &str) -> Result<Option<Text>> {
        self.front.get(key).map(|value| self.plain(key, value)).transpose()
    }

    fn plain(&self, key: &str, value: &Value) -> Result<Text> {
        if value.is_collection() {
            let error = self.front.fault(self.reading, key, format!("`{key}` must be a text"));
            return Err(error.with_hint("if it is one, put quotes around it"));
        }
        Ok(Text::string(value.text()?.trim()))
    }

    /// Whether the front matter keeps its page from being published.
    pub(super) fn hold_back(&self) -> Result<bool> {
        self.hold_back_in(&self.front.fields)
    }

    /// As [`hold_back`](Self::hold_back), for the pages below an `_index.md`.
    pub(super) fn hold_back_section(&self, is_top: bool) -> Result<bool> {
        let cascade = values(&self.front.fields, "cascade").flat_map(elements);
        // Zola leaves out all of a section that is a draft, but Hugo only its page. A whole blog is
        // more likely to be Hugo's.
        let mut is_held = !is_top && self.says(&self.front.fields, "draft", true)?;
        for record in cascade.filter_map(Value::as_record) {
            is_held |= self.hold_back_in(record)?;
        }
        Ok(is_held)
    }

    fn hold_back_in(&self, record: &Record) -> Result<bool> {
        let build = values(record, "build").chain(values(record, "_build"));
        let mut renders = build.filter_map(Value::as_record).flat_map(|it| values(it, "render"));
        let is_never = |value: &Value| {
            truth(value) == Some(false) || value.as_text().is_some_and(|it| it.as_str() == "never")
        };
        Ok(self.says(record, "draft", true)?
            || self.says(record, "published", false)?
            || values(record, "headless").any(|it| truth(it) == Some(true))
            || values(record, "render").any(is_never)
            || renders.any(is_never))
    }

    /// Whether `key` is `wanted`, in any of its spellings. To guess might publish a draft.
    fn says(&self, record: &Record, key: &str, wanted: bool) -> Result<bool> {
        for value in values(record, key) {
            match truth(value) {
                Some(truth) if truth == wanted => return Ok(true),
                None if !value.is_blank() && (key == "draft" || !may_be_date(value)) => {
                    let cause =
                        format!("`{key}` is true or false, not `{}`", excerpt(&value.text()?));
                    return Err(self.front.fault(self.reading, key, cause));
                }
                _ => {}
            }
        }
        Ok(false)
    }

    /// The terms of one taxonomy, which has a `plural` key for several and a `singular` one.
    pub(super) fn terms(&self, plural: &str, singular: &str) -> Result<Vec<Text>> {
        let fields = &self.front.fields;
        let of_zola = values(fields, "taxonomies").filter_map(Value::as_record);
        let mut terms = Vec::new();
        for value in [fields].into_iter().chain(of_zola).flat_map(|it| values(it, plural)) {
            let Some(text) = value.as_text() else {
                self.add_terms(plural, value, &mut terms)?;
                continue;
            };
            // Only Jekyll cuts at spaces, and it has only YAML.
            let at_spaces = self.front.format == Some(Format::Yaml) && !text.contains(COMMAS);
            let parts = text.split(|it| COMMAS.contains(&it) || (at_spaces && it.is_whitespace()));
            self.reading.reserve::<[Text; 2]>(parts.clone().count())?;
            terms.extend(parts.map(|part| Text::string(part.trim())));
        }
        values(fields, singular).try_for_each(|it| self.add_terms(singular, it, &mut terms))?;
        terms.retain(|term| !term.is_empty());
        Ok(terms)
    }

    fn add_terms(&self, key: &str, value: &Value, terms: &mut Vec<Text>) -> Result<()> {
        match value.as_list() {
            Some(list) => list.iter().try_for_each(|it| self.add_terms(key, it, terms)),
            None if value.as_record().is_some() => {
                let error = self.front.fault(self.reading, key, format!("`{key}` must be texts"));
                Err(error.with_hint("put quotes around one that has `: ` in it"))
            }
            None => self.plain(key, value).map(|term| terms.push(term)),
        }
    }
}

/// Whether it is true or false, if it is either.
pub(super) fn truth(value: &Value) -> Option<bool> {
    match value.as_text() {
        Some(text) if text.is_empty() => (value.kind() == Some(Kind::Literal)).then_some(false),
        _ if value.is_collection() => None,
        _ => choice(value.text().ok()?.trim(), &TRUTHS),
    }
}

/// Hugo's `published` is a date.
fn may_be_date(value: &Value) -> bool {
    value.as_text().is_some_and(|text| text.contains(|it: char| it.is_ascii_digit()))
}

/// The values of `key` in any letter case.
fn values<'r>(record: &'r Record, key: &str) -> impl Iterator<Item = &'r Value> {
    record.iter().filter(move |(name, _)| name.eq_ignore_ascii_case(key)).map(|(_, value)| value)
}

/// The elements of a list, or any other value by itself.
fn elements(value: &Value) -> Vec<&Value> {
    value.as_list().map_or(vec![value], |list| list.iter().collect())
}
