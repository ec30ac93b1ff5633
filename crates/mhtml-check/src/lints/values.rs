//! Values that are not what the place where they are used takes them for.

use std::collections::HashSet;

use mhtml_eval::{Access, Location};

use super::Lints;
use crate::Finding;
use crate::facts::{
    Division, IndirectName, PartSelector, RecordOrigin, Suspect, UnseenSets, UseMode, ValueSource,
    text_at,
};

/// So many lists and records are searched for what JSON would get wrong.
const MOST_SEARCHED: usize = 200;

impl Lints<'_> {
    pub(super) fn misused_values(&mut self) {
        let indirect = self.facts.suspects.iter().filter_map(|it| match it {
            Suspect::Indirect(it) => {
                Some((&self.facts.uses[it.variable].name, it.access == Access::Reads))
            }
            _ => None,
        });
        let indirect = HashSet::<_>::from_iter(indirect);
        for suspect in &self.facts.suspects {
            let finding = match suspect {
                _ if self.is_full() => return,
                Suspect::Word { variable, place } => self.name_as_value(*variable, place),
                Suspect::Indirect(it) => {
                    // A page that both stores and reads under the same computed name means it.
                    let twin = (&self.facts.uses[it.variable].name, it.access != Access::Reads);
                    self.value_as_name(it, indirect.contains(&twin))
                }
                Suspect::Comparison(sides) => self.comparison(sides),
                Suspect::Division(ValueSource::Quotient(division), tag) => {
                    self.division(division, tag)
                }
                Suspect::Division(..) => None,
                Suspect::Json(value) => {
                    self.json(value);
                    None
                }
            };
            self.findings.extend(finding);
        }
        self.lines_as_one_value();
    }

    /// Whether the bare word `at` is spelled as a variable that has been set before it.
    fn is_variable(&self, at: usize) -> bool {
        let word = text_at(&self.facts.uses[at].place);
        self.variables.sets(at).any(|set| {
            let it = &self.facts.uses[set];
            set < at && !matches!(it.mode, UseMode::MaySet) && text_at(&it.place) == word
        })
    }

    fn name_as_value(&self, at: usize, place: &Location) -> Option<Finding> {
        let (word, read) = (text_at(place), self.catalogue.reading(text_at(place)));
        let message = format!("this is the word `{word}`, and not the value of that variable");
        let hint = format!("write {read}, or put the word in quotes if it is meant");
        self.is_variable(at).then(|| Finding::warning(message, place.clone(), hint).replacing(read))
    }

    fn value_as_name(&self, it: &IndirectName, is_dictionary: bool) -> Option<Finding> {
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

    fn comparison(&self, sides: &[(ValueSource, Option<usize>); 2]) -> Option<Finding> {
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

    fn division(&self, division: &Division, tag: &str) -> Option<Finding> {
        let numbers = division.words.iter().map(|it| it.parse::<i64>().ok());
        let is_even = matches!(Vec::from_iter(numbers)[..], [Some(a), Some(b)] if a.checked_rem(b) == Some(0));
        if is_even || !division.operands.iter().all(|it| self.values.is_whole_number(it)) {
            return None;
        }
        let message =
            format!("whole numbers give a whole quotient, so <{tag}> never gets the fraction");
        let finding = Finding::warning(
            message,
            division.place.clone(),
            "divide in an expression or with <calc>, or write the divisor with a point",
        );
        let exact = self.catalogue.expression(&division.words.join(" / "));
        Some(exact.into_iter().fold(finding, Finding::replacing))
    }

    fn json(&mut self, value: &ValueSource) {
        let (mut pending, mut searched) = (vec![(value.clone(), false)], 0);
        while let Some((source, is_field)) = pending.pop().filter(|_| searched < MOST_SEARCHED) {
            searched += 1;
            for value in self.values.of(&source, UnseenSets::Ignore) {
                match value {
                    ValueSource::List(element) => pending.push(((*element).clone(), is_field)),
                    ValueSource::Record(record)
                        if matches!(
                            record.origin,
                            RecordOrigin::Written | RecordOrigin::Addition
                        ) =>
                    {
                        pending
                            .extend(record.fields.iter().map(|(_, value)| (value.clone(), true)));
                    }
                    ValueSource::Constant(it)
                        if is_field && !it.is_quoted && matches!(&*it.text, "true" | "false") =>
                    {
                        let message = format!(
                            "this is a text, so the JSON will have \"{}\" in quotes",
                            it.text
                        );
                        self.text_for_boolean(message, &it.place, &it.text);
                    }
                    ValueSource::Answer(place) if is_field => {
                        let message =
                            "this gives a text, so the JSON will have \"true\" or \"\"".into();
                        self.text_for_boolean(
                            message,
                            &place,
                            &format!("not not {}", text_at(&place)),
                        );
                    }
                    _ => {}
                }
            }
        }
    }

    fn text_for_boolean(&mut self, message: String, place: &Location, expression: &str) {
        let finding = Finding::warning(
            message,
            place.clone(),
            "an expression gives a real true or false, as <$ true> or <$ n > 3> does",
        );
        self.findings.push(
            self.catalogue.expression(expression).into_iter().fold(finding, Finding::replacing),
        );
    }

    /// Finds a list that is stored as one value, in a variable whose elements are then read.
    fn lines_as_one_value(&mut self) {
        let mut seen = HashSet::new();
        for (at, read) in self.facts.uses.iter().enumerate() {
            if !matches!(read.mode, UseMode::ReadAll)
                || read.is_quiet
                || !seen.insert((&read.name, self.variables.owners(at)))
            {
                continue;
            }
            for set in self.variables.sets(at).map(|it| &self.facts.uses[it]) {
                let stored = match &set.mode {
                    UseMode::Set(stored) => std::slice::from_ref(stored),
                    UseMode::Parameter(ValueSource::AnyOf(stored)) => stored,
                    _ => continue,
                };
                for value in stored {
                    let (ValueSource::Lines(_, place), false) = (value, self.is_full()) else {
                        continue;
                    };
                    let (name, end) = (set.written(), set.place.span().end);
                    let message = format!(
                        "this list becomes one element of `{name}`, with a line for each of its own"
                    );
                    let finding = Finding::warning(
                        message,
                        place.clone(),
                        format!("write `{name}[]` to keep the elements apart"),
                    );
                    self.findings.push(if place.file() == set.place.file() {
                        finding.fixed(end..end, "[]")
                    } else {
                        finding
                    });
                }
            }
        }
    }
}
