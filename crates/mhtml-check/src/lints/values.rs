//! Values that are not what the place where they are used takes them for.

use foldhash::HashSet;
use mhtml_eval::{Access, Location};

use super::Lints;
use crate::Finding;
use crate::facts::{
    Demand, Division, PartSelector, RecordOrigin, Suspect, UnseenSets, UseMode, ValueSource,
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
                Suspect::Swap { variable, place, form } => self.swap(*variable, place, form),
                Suspect::Indirect(it) => {
                    // A page that both stores and reads under the same computed name means it.
                    let twin = (&self.facts.uses[it.variable].name, it.access != Access::Reads);
                    self.value_as_name(it, indirect.contains(&twin))
                }
                Suspect::Comparison(sides) => self.comparison(sides),
                Suspect::Division(value, tag) => {
                    self.quotient(value).and_then(|it| self.division(it, tag))
                }
                Suspect::Json(value) => {
                    self.json(value);
                    None
                }
            };
            self.findings.extend(finding);
        }
        self.lines_as_one_value();
        self.false_as_text();
    }

    /// The quotient that `value` is, or that is all that its variable is ever set to.
    fn quotient<'v>(&'v self, value: &'v ValueSource) -> Option<&'v Division> {
        match value {
            ValueSource::Quotient(division) => Some(division),
            ValueSource::Selected(whole, PartSelector::Element) => self.quotient(whole),
            ValueSource::Variable(at) => match Vec::from_iter(self.variables.sets(*at).take(2))[..]
            {
                [set]
                    if let UseMode::Set(ValueSource::Quotient(division)) =
                        &self.facts.uses[set].mode =>
                {
                    Some(division)
                }
                _ => None,
            },
            _ => None,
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
        let exact = match division.is_in_expression {
            true => {
                let operand =
                    |it: &String| if it.contains(' ') { format!("({it})") } else { it.clone() };
                Some(format!(
                    "({})",
                    Vec::from_iter(division.words.iter().map(operand)).join(" / ")
                ))
            }
            false => self.catalogue.expression(&division.words.join(" / ")),
        };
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

    /// Finds the word `false` in a variable that is tested.
    fn false_as_text(&mut self) {
        let mut seen = HashSet::default();
        for (at, read) in self
            .facts
            .uses
            .iter()
            .enumerate()
            .filter(|(_, it)| it.demand() == Some(Demand::Test) && !it.is_quiet)
        {
            if self.is_full() || !seen.insert((&read.name, self.variables.owners(at))) {
                continue;
            }
            for value in self.values.of(&ValueSource::Variable(at), UnseenSets::Ignore) {
                if let Some(it) =
                    value.as_constant().filter(|it| it.text == "false" && !it.is_quoted)
                {
                    let message = format!(
                        "this is a text that is not blank, so a test of `{}` is true",
                        read.written()
                    );
                    self.text_for_boolean(message, &it.place, &it.text);
                }
            }
        }
    }

    /// Finds a list that is stored as one value, in a variable whose elements are then read.
    fn lines_as_one_value(&mut self) {
        let mut seen = HashSet::default();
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
