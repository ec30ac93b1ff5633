//! Works out what a value may be, from all that is stored in the variables that it is made of.

use std::sync::Arc;

use super::{DataSource, KnownRecord, PartSelector, UseMode, ValueSource, Variables, field_key};

/// A value that takes more steps to work out, or more levels, may be anything.
const MOST_STEPS: usize = 1000;
const DEEPEST: usize = 96;

pub(crate) type LoadData<'a> = &'a dyn Fn(&DataSource) -> ValueSource;

/// What to think of a variable that the page sets, if something unseen may set it too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum UnseenSets {
    /// It may hold anything, unless the page only ever replaces it with a result.
    Heed,
    Ignore,
}

#[derive(Clone, Copy)]
pub(crate) struct Values<'a> {
    pub(crate) variables: &'a Variables,
    pub(crate) load: LoadData<'a>,
}

impl Values<'_> {
    /// All that `source` may be, in the forms that need no more working out.
    pub(crate) fn of(self, source: &ValueSource, doubt: UnseenSets) -> Vec<ValueSource> {
        let (mut inference, mut found) =
            (Inference { values: self, doubt, open: Vec::new(), steps: 0 }, Vec::new());
        inference.resolve(source, Depth::default(), &mut found);
        found
    }

    /// The records that `source` may be or be a list of, and whether it can be nothing else.
    pub(crate) fn records(
        self,
        source: &ValueSource,
        doubt: UnseenSets,
    ) -> (Vec<Arc<KnownRecord>>, bool) {
        let (mut records, mut is_all) = (Vec::new(), true);
        for value in self.of(&source.clone().select(PartSelector::Element), doubt) {
            match value {
                ValueSource::Record(record) => records.push(record),
                other => is_all &= is_blank(&other),
            }
        }
        (records, is_all)
    }

    pub(crate) fn is_whole_number(self, source: &ValueSource) -> bool {
        let values = self.of(source, UnseenSets::Ignore);
        !values.is_empty() && values.iter().all(is_whole_number)
    }
}

/// How many levels are being worked out, and how many of them select a part.
#[derive(Clone, Copy, Default)]
struct Depth {
    levels: usize,
    selections: usize,
}

struct Inference<'a> {
    values: Values<'a>,
    doubt: UnseenSets,
    /// The places that set a variable and are being worked out, each with the selections before it.
    open: Vec<(usize, usize)>,
    steps: usize,
}

impl Inference<'_> {
    fn resolve(&mut self, source: &ValueSource, depth: Depth, found: &mut Vec<ValueSource>) {
        self.steps += 1;
        if self.steps > MOST_STEPS || depth.levels > DEEPEST {
            return found.push(ValueSource::Unknown);
        }
        let depth = Depth { levels: depth.levels + 1, ..depth };
        match source {
            ValueSource::Variable(at) => self.variable(*at, depth, found),
            ValueSource::Selected(whole, selector) => self.select(whole, selector, depth, found),
            ValueSource::AnyOf(sources) => {
                sources.iter().take(MOST_STEPS + 1).for_each(|it| self.resolve(it, depth, found));
            }
            ValueSource::Arithmetic(operands) => found.push(self.arithmetic(operands, depth)),
            ValueSource::Quotient(division) => {
                found.push(self.arithmetic(&division.operands, depth))
            }
            ValueSource::Data(file) => {
                self.resolve(file.loaded.get_or_init(|| (self.values.load)(file)), depth, found);
            }
            ValueSource::Result(tag) => match self.values.variables.results.get(&**tag) {
                Some(result) => {
                    // The text that it also writes is not known.
                    let before = found.len();
                    self.resolve(result, depth, found);
                    found.extend((found.len() == before).then_some(ValueSource::Unknown));
                }
                None => found.push(ValueSource::Unknown),
            },
            known => found.push(known.clone()),
        }
    }

    fn variable(&mut self, at: usize, depth: Depth, found: &mut Vec<ValueSource>) {
        let variables = self.values.variables;
        let mut is_replaced = !variables.facts.may_add_fields;
        for set in variables.sets(at).take(MOST_STEPS + 1) {
            let it = &variables.facts.uses[set];
            is_replaced &= !matches!(it.mode, UseMode::Set(_) | UseMode::Change(_));
            match self.open.iter().find(|(open, _)| *open == set) {
                // As in `node = node.next`, each round may give something new.
                Some((_, selections)) if *selections != depth.selections => {
                    found.push(ValueSource::Unknown)
                }
                Some(_) => {}
                None => {
                    self.open.push((set, depth.selections));
                    it.stored().into_iter().for_each(|source| self.resolve(source, depth, found));
                    self.open.pop();
                }
            }
        }
        for input in variables.met_by(at).take(MOST_STEPS).flat_map(|(_, it)| &it.inputs) {
            self.resolve(input, depth, found);
        }
        let is_unsure =
            !is_replaced && (variables.facts.may_add_fields || variables.may_be_set_unseen(at));
        let is_doubted = self.doubt == UnseenSets::Heed && is_unsure;
        if is_doubted || !variables.is_set(at) {
            found.push(ValueSource::Unknown);
        }
    }

    fn select(
        &mut self,
        whole: &ValueSource,
        selector: &PartSelector,
        depth: Depth,
        found: &mut Vec<ValueSource>,
    ) {
        let mut wholes = Vec::new();
        let is_new = matches!(selector, PartSelector::Field(_) | PartSelector::Index);
        self.resolve(
            whole,
            Depth { selections: depth.selections + usize::from(is_new), ..depth },
            &mut wholes,
        );
        for whole in wholes {
            match (selector, &whole) {
                (PartSelector::Field(key), ValueSource::Record(record)) => {
                    let fields = record.fields.iter().filter(|(name, _)| field_key(name) == *key);
                    fields.for_each(|(_, value)| self.resolve(value, depth, found));
                }
                (PartSelector::Field(_), ValueSource::List(element)) => {
                    self.select(element, selector, depth, found)
                }
                (PartSelector::Element | PartSelector::Index, ValueSource::List(element)) => {
                    self.resolve(element, depth, found);
                }
                (PartSelector::Array, ValueSource::Lines(element, _)) => {
                    found.push(ValueSource::List(element.clone()))
                }
                (
                    PartSelector::Array | PartSelector::Collection,
                    ValueSource::List(_) | ValueSource::Record(_),
                ) => found.push(whole),
                (PartSelector::Element, ValueSource::Lines(..)) => found.push(ValueSource::Unknown),
                (PartSelector::Element, _) => found.push(whole),
                _ if is_blank(&whole) => {}
                _ => found.push(ValueSource::Unknown),
            }
        }
    }

    fn arithmetic(&mut self, operands: &[ValueSource], depth: Depth) -> ValueSource {
        let mut values = Vec::new();
        operands.iter().take(MOST_STEPS + 1).for_each(|it| self.resolve(it, depth, &mut values));
        if values.iter().all(is_whole_number) {
            ValueSource::WholeNumber
        } else {
            ValueSource::Unknown
        }
    }
}

fn is_blank(value: &ValueSource) -> bool {
    value.as_constant().is_some_and(|it| it.text.trim().is_empty())
}

fn is_whole_number(value: &ValueSource) -> bool {
    matches!(value, ValueSource::WholeNumber)
        || value.as_constant().is_some_and(|it| it.text.trim().parse::<i64>().is_ok())
}
