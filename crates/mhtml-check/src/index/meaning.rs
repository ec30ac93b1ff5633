//! What an occurrence stands for, and what else could stand in its place.

use std::collections::BTreeSet;
use std::path::Path;

use foldhash::HashMap;
use mhtml_eval::Location;

use super::{Index, Occurrence, OccurrenceKind, Referent};
use crate::facts::{
    ANYWHERE, KnownRecord, PartSelector, UnseenSets, UseMode, ValueSource, Values, VariableScope,
    field_key, text_at,
};

impl Index {
    /// Where a tag is defined, a variable is set, a field comes from, or a path leads.
    pub fn definitions(&self, of: &Occurrence) -> Vec<Location> {
        let facts = &self.variables.facts;
        match of.subject {
            Referent::Variable(at) => {
                let sets = self.variables.sets(at).map(|it| &facts.uses[it]);
                sets.filter(|it| !matches!(it.mode, UseMode::MaySet))
                    .map(|it| it.place.clone())
                    .collect()
            }
            Referent::Field(at) => {
                let (field, mut places) = (&facts.fields[at], Vec::new());
                self.each_record(&field.record, |record| {
                    let has_it = record
                        .fields
                        .iter()
                        .any(|(name, _)| field_key(name) == field_key(&field.name));
                    places.extend(record.place.clone().filter(|_| has_it));
                });
                places.dedup_by_key(|it| (it.file().to_owned(), it.span()));
                places
            }
            Referent::Landmark(at) if of.kind == OccurrenceKind::Path => {
                let path = self.landmarks[at].paths.iter().find(|it| !self.checker.is_missing(it));
                Vec::from_iter(path.map(|it| Location::in_text(it.display().to_string(), "", 0..0)))
            }
            _ => {
                let name = text_at(&of.location).to_lowercase();
                let tags = facts
                    .tags
                    .iter()
                    .filter(|it| of.kind == OccurrenceKind::Tag && it.name == name);
                tags.map(|it| it.place.clone()).collect()
            }
        }
    }

    /// What else could stand there: the variables in reach, the fields of the record, or the names in the
    /// folder that is written so far. That of a folder ends in `/`.
    pub fn candidates(&self, at: &Occurrence) -> Vec<String> {
        match at.subject {
            Referent::Variable(at) => self.variables_in_reach(at),
            Referent::Field(at) => self.field_names(&self.variables.facts.fields[at].record),
            Referent::Landmark(at) => {
                let folders = self.landmarks[at].paths.iter().filter_map(|it| it.parent());
                BTreeSet::from_iter(folders.flat_map(|it| self.names_in(it))).into_iter().collect()
            }
            Referent::Definition => Vec::new(),
        }
    }

    /// The fields of the records that a variable or a field holds, as far as they are known.
    pub fn fields(&self, of: &Occurrence) -> Vec<String> {
        match of.subject {
            Referent::Variable(at) => self.field_names(&ValueSource::Variable(at)),
            Referent::Field(at) => {
                let field = &self.variables.facts.fields[at];
                self.field_names(
                    &field.record.clone().select(PartSelector::Field(field_key(&field.name))),
                )
            }
            _ => Vec::new(),
        }
    }

    /// Whether a variable has a name that the pages did not choose, as one of a form or a data file has.
    pub fn is_outside(&self, of: &Occurrence) -> bool {
        matches!(of.subject, Referent::Variable(at) if self.variables.is_outside(at))
    }

    fn each_record(&self, value: &ValueSource, mut take: impl FnMut(&KnownRecord)) {
        let values = Values { variables: &self.variables, load: &|file| self.checker.data(file) };
        values.records(value, UnseenSets::Ignore).0.iter().for_each(|it| take(it));
    }

    fn field_names(&self, value: &ValueSource) -> Vec<String> {
        let (mut names, mut seen) = (Vec::new(), BTreeSet::new());
        self.each_record(value, |record| {
            names.extend(
                record.fields.iter().map(|it| it.0.clone()).filter(|it| seen.insert(field_key(it))),
            );
        });
        names
    }

    fn variables_in_reach(&self, at: usize) -> Vec<String> {
        let (facts, variables) = (&self.variables.facts, &self.variables);
        let own = &facts.uses[at];
        // What is being typed does not count, and what the page only reads from outside does.
        let others = facts.uses.iter().enumerate().filter(|(other, it)| {
            *other != at && !matches!(it.mode, UseMode::MaySet | UseMode::Word | UseMode::Keyword)
        });
        let others =
            others.filter(|(other, it)| it.stored().is_some() || variables.is_outside(*other));
        let mut names = HashMap::default();
        for (other, it) in others {
            let (reached, name) = (variables.search(own.scope, &it.name), text_at(&it.place));
            let is_in_reach = reached.contains(&ANYWHERE)
                || variables.owners(other).iter().any(|it| reached.contains(it));
            let written = match &facts.scopes[variables.owners(other)[0]] {
                _ if is_in_reach => name.to_owned(),
                VariableScope::Package(package) if own.prefix.is_empty() => {
                    format!("{package}::{name}")
                }
                _ => continue,
            };
            names.entry(written.to_lowercase()).or_insert(written);
        }
        // Some are set by no use in their own scope: inputs, and the variables of loops that have ended.
        for name in variables.visible(own.scope, |it| it != own.name) {
            names.entry(name.into()).or_insert_with(|| name.into());
        }
        BTreeSet::from_iter(names.into_values()).into_iter().collect()
    }

    fn names_in(&self, folder: &Path) -> Vec<String> {
        let entries =
            self.checker.host.as_ref().and_then(|it| it.files().entries(folder, false).ok());
        let entries =
            entries.iter().flat_map(|it| it.iter()).filter(|(name, _)| !name.starts_with('.'));
        entries.map(|(name, it)| format!("{name}{}", if it.is_folder { "/" } else { "" })).collect()
    }

    /// The occurrences of `name` in the whole page, in groups that each mean one thing.
    pub(crate) fn groups(&self, name: &str) -> Vec<Vec<Occurrence>> {
        let all = self.occurrences.iter().chain(&self.elsewhere);
        let (mut tags, mut groups) = (Vec::new(), Vec::<(BTreeSet<usize>, Vec<Occurrence>)>::new());
        for occurrence in all.filter(|it| text_at(&it.location).to_lowercase() == name).cloned() {
            match occurrence.subject {
                Referent::Variable(at) => {
                    let met = self.variables.met_by(at).map(|(owner, _)| owner);
                    let mut group = (
                        BTreeSet::from_iter(
                            met.filter(|it| *it != ANYWHERE || self.is_named_anywhere(name)),
                        ),
                        vec![occurrence],
                    );
                    let owners = group.0.clone();
                    for (owners, mut others) in
                        groups.extract_if(.., |it| !it.0.is_disjoint(&owners))
                    {
                        group.0.extend(owners);
                        others.append(&mut group.1);
                        group.1 = others;
                    }
                    groups.push(group);
                }
                _ if occurrence.kind == OccurrenceKind::Tag => tags.push(occurrence),
                _ => {}
            }
        }
        let mut groups = Vec::from_iter(groups.into_iter().map(|(_, group)| group).chain([tags]));
        let words = self.plain_words(name);
        for group in groups.iter_mut().filter(|it| !it.is_empty()) {
            let is_computed = group.iter().any(|it| self.may_be_computed(it));
            let wanted = words.iter().filter(|(_, is_name)| is_computed || *is_name);
            group.extend(wanted.map(|(word, _)| word.clone()));
        }
        groups
    }

    /// The arguments that spell `name` and are no occurrence, each with whether its tag may take it for a name.
    fn plain_words(&self, name: &str) -> Vec<(Occurrence, bool)> {
        let has_name = |it: &&Location| text_at(it).to_lowercase() == name;
        fn key(it: &Location) -> (&str, usize) {
            (it.file(), it.span().start)
        }
        let known = self.occurrences.iter().chain(&self.elsewhere);
        let known = BTreeSet::from_iter(known.map(|it| key(&it.location)));
        let uses = self.variables.facts.uses.iter().filter(|it| matches!(it.mode, UseMode::MaySet));
        let names = BTreeSet::from_iter(uses.map(|it| &it.place).filter(has_name).map(key));
        let words = self.words.iter().filter(has_name).filter(|it| !known.contains(&key(it)));
        let occurrence = |it: &Location| Occurrence {
            location: it.clone(),
            kind: OccurrenceKind::Word,
            is_definition: false,
            subject: Referent::Definition,
        };
        words.map(|it| (occurrence(it), names.contains(&key(it)))).collect()
    }

    /// Whether the page computes a whole name, or one in the package that `of` is written with.
    fn may_be_computed(&self, of: &Occurrence) -> bool {
        let package = match of.subject {
            Referent::Variable(at) => self.variables.facts.uses[at].prefix.to_lowercase(),
            _ => String::new(),
        };
        self.computed.contains("") || self.computed.contains(&package)
    }

    /// Whether `name` is written where it may mean the variable of any scope, as in `^::name`.
    fn is_named_anywhere(&self, name: &str) -> bool {
        self.variables.uses_in(ANYWHERE, name).any(|it| !matches!(it.mode, UseMode::MaySet))
    }
}
