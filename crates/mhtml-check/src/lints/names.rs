//! A name where its value is meant, and the reverse.

use mhtml_eval::{Access, Location};

use super::Lints;
use crate::Finding;
use crate::facts::{
    IndirectName, PartSelector, RecordOrigin, UnseenSets, UseMode, ValueSource, text_at,
};

impl Lints<'_> {
    /// Whether the bare word `at` is spelled as a variable that has been set before it.
    fn is_variable(&self, at: usize) -> bool {
        let word = text_at(&self.facts.uses[at].place);
        self.variables.sets(at).any(|set| {
            let it = &self.facts.uses[set];
            set < at && !matches!(it.mode, UseMode::MaySet) && text_at(&it.place) == word
        })
    }

    pub(super) fn name_as_value(&self, at: usize, place: &Location) -> Option<Finding> {
        let (word, read) = (text_at(place), self.catalogue.reading(text_at(place)));
        let message = format!("this is the word `{word}`, and not the value of that variable");
        let hint = format!("write {read}, or put the word in quotes if it is meant");
        self.is_variable(at).then(|| Finding::warning(message, place.clone(), hint).replacing(read))
    }

    pub(super) fn swap(&self, at: usize, place: &Location, form: &str) -> Option<Finding> {
        let message = format!(
            "`{}` is a variable, so the arguments seem to be the wrong way round",
            text_at(place)
        );
        self.is_variable(at)
            .then(|| Finding::warning(message, place.clone(), format!("the form is {form}")))
    }

    pub(super) fn value_as_name(&self, it: &IndirectName, is_dictionary: bool) -> Option<Finding> {
        let whole = ValueSource::Variable(it.variable);
        let mut values = self.values.of(&whole, UnseenSets::Ignore);
        values.retain(|it| it.as_constant().is_none_or(|it| !it.text.is_empty()));
        let is_name = |text: &str| {
            self.variables.is_named(&text.rsplit("::").take(1).collect::<String>().to_lowercase())
        };
        let is_no_name = |value: &ValueSource| match value {
            ValueSource::WholeNumber => !is_dictionary,
            ValueSource::Constant(constant) => {
                let is_odd = constant.text.contains(char::is_whitespace)
                    || constant.text.parse::<f64>().is_ok();
                !is_dictionary && is_odd && !is_name(&constant.text)
            }
            ValueSource::Record(record) => {
                it.access != Access::Reads && record.origin != RecordOrigin::Addition
            }
            ValueSource::List(_) if !it.is_first => it.access != Access::Reads,
            ValueSource::List(_) => {
                let elements = self
                    .values
                    .of(&whole.clone().select(PartSelector::Element), UnseenSets::Ignore);
                it.wants_array
                    && !elements
                        .iter()
                        .filter_map(ValueSource::as_constant)
                        .any(|it| is_name(&it.text))
            }
            _ => false,
        };
        let name = self.facts.uses[it.variable].written();
        let message = format!(
            "<{}> wants the name of a variable here, and this is the value of `{name}`",
            it.tag
        );
        (!values.is_empty() && values.iter().all(is_no_name)).then(|| {
            Finding::warning(message, it.place.clone(), format!("write just `{name}`"))
                .replacing(name)
        })
    }

    pub(super) fn comparison(&self, sides: &[(ValueSource, Option<usize>); 2]) -> Option<Finding> {
        match sides.each_ref().map(|(value, _)| value.as_constant()) {
            [Some(left), Some(right)] => {
                let is_variable =
                    sides.each_ref().map(|(_, at)| at.is_some_and(|at| self.is_variable(at)));
                let named =
                    [left, right].into_iter().zip(is_variable).filter(|it| it.1).map(|it| it.0);
                let named = Vec::from_iter(named);
                let reads = Vec::from_iter(named.iter().map(|it| self.catalogue.reading(&it.text)));
                let (first, last) = (named.first()?, named.last()?);
                let message = format!(
                    "this compares the word `{}`, and not the value of that variable",
                    first.text
                );
                let finding = Finding::warning(
                    message,
                    first.place.clone(),
                    format!("write {}", reads.join(" and ")),
                );
                let span = first.place.span().start..last.place.span().end;
                let is_adjacent =
                    first.place.source()[span.clone()].split_whitespace().count() == reads.len();
                Some(if is_adjacent { finding.fixed(span, reads.join(" ")) } else { finding })
            }
            [Some(text), None] | [None, Some(text)] => {
                let other = sides.iter().find(|it| it.0.as_constant().is_none())?;
                let values = self.values.of(&other.0, UnseenSets::Ignore);
                let is_output = !values.is_empty()
                    && values.iter().all(|it| matches!(it, ValueSource::ProgramOutput));
                let message =
                    "a program's output ends with a line break, and so is never equal to this";
                let hint = "take that off with <strings::trim NAME>, or add \\n here";
                (is_output && !text.text.is_empty() && !text.text.ends_with('\n'))
                    .then(|| Finding::warning(message, text.place.clone(), hint))
            }
            [None, None] => None,
        }
    }
}
