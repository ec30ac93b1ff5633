//! The names of a record's fields.

use std::collections::{BTreeSet, HashMap};

use foldhash::HashSet;
use triomphe::Arc;

use super::{Name, NameTable, TableKey, Text};
use crate::limits::Charge;

const PATH_PUNCTUATION: [char; 3] = ['.', '[', ']'];

/// What a name takes if it is not the first of its [`Name`].
const LATER_SIZE: usize = 96;

/// The field names of a [`Record`](crate::Record). All the rows of a table share one.
#[derive(Debug, Clone)]
pub struct Fields(pub(super) Arc<FieldNames>);

#[derive(Debug, Clone, Default)]
pub(super) struct FieldNames {
    /// A name that is removed leaves a gap, so that the others keep their positions.
    spelled: Vec<Option<Text>>,
    gaps: usize,
    positions: Occurrences,
    /// The names that have the punctuation of a path, without it.
    aliases: Occurrences,
    /// The names that have differed from an earlier one in letter case alone, as they are spelled.
    #[allow(
        clippy::box_collection,
        reason = "nearly all records have none, so the field is kept small"
    )]
    twins: Option<Box<HashMap<Box<str>, usize>>>,
    /// The file whose records have these fields.
    pub(super) file: Option<Text>,
    charge: Charge,
}

/// The first position of each name.
#[derive(Debug, Clone, Default)]
struct Occurrences {
    first: NameTable<usize>,
    /// The others, each behind the head of its name. One moves up when the first is removed.
    later: BTreeSet<([u64; 2], usize)>,
}

impl Fields {
    /// Fields with these names. Of two that differ only in letter case, a path finds the one that it
    /// spells exactly, or else the first. A path leaves out the dots and brackets of a name.
    pub fn new(names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        Self::of(names.into_iter().map(|name| Text::data(name.as_ref())))
    }

    /// The same fields, as those of records that are read from `file`.
    #[must_use]
    pub fn in_file(mut self, file: &str) -> Self {
        Arc::make_mut(&mut self.0).file = Some(Text::data(file));
        self
    }

    /// The names in order, as they were spelled.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.spelled.iter().flatten().map(Text::as_str)
    }

    /// The position of the first name that is spelled exactly as an earlier one.
    ///
    /// ```
    /// # use mhtml_eval::Fields;
    /// assert_eq!(Fields::new(["id", "ID", "name"]).first_repeat(), None);
    /// assert_eq!(Fields::new(["id", "ID", "ID", "id"]).first_repeat(), Some(2));
    /// ```
    pub fn first_repeat(&self) -> Option<usize> {
        let FieldNames { spelled, positions, .. } = &*self.0;
        let mut later = Vec::from_iter(positions.later.iter().map(|(_, position)| *position));
        later.sort_unstable();
        let mut seen = HashSet::default();
        later.into_iter().find(|&position| {
            let Some(name) = spelled[position].as_deref() else { return false };
            let first = positions.first.lookup(&Name::new(name));
            first.is_some_and(|&it| spelled[it].as_deref() == Some(name)) || !seen.insert(name)
        })
    }

    pub(super) fn of(names: impl Iterator<Item = Text>) -> Self {
        let (mut fields, names) = (FieldNames::default(), Vec::from_iter(names));
        fields.spelled.reserve_exact(names.len());
        match NameTable::of_distinct(names.iter().map(|name| Name::new(name)).zip(0..).collect()) {
            Some(first) => {
                fields.positions.first = first;
                names.into_iter().for_each(|name| fields.push_spelling(name));
            }
            None => names.into_iter().for_each(|name| fields.push(name)),
        }
        Self(Arc::new(fields))
    }
}

impl FieldNames {
    /// The name at each position.
    pub(super) fn spelled(&self) -> &[Option<Text>] {
        &self.spelled
    }

    pub(super) fn len(&self) -> usize {
        self.spelled.len() - self.gaps
    }

    /// Each name in upper case, with its first position.
    pub(super) fn distinct(&self) -> &[(Name, usize)] {
        self.positions.first.entries()
    }

    /// The position that a step of a path leads to.
    #[inline]
    pub(super) fn find(&self, key: &TableKey, spelled: &str) -> Option<usize> {
        let twin = self.twins.as_ref().and_then(|twins| twins.get(spelled));
        twin.or_else(|| self.positions.first.get(key))
            .or_else(|| self.aliases.first.get(key))
            .copied()
    }

    /// As `find`, if the name is where it was last found.
    #[inline]
    pub(super) fn guess(&self, key: &TableKey) -> Option<usize> {
        key.guess(self.twins.is_none().then(|| self.distinct())?).copied()
    }

    /// The position of the name that is spelled just so.
    pub(super) fn find_exactly(&self, name: &str) -> Option<usize> {
        let twin = self.twins.as_ref().and_then(|twins| twins.get(name));
        let position = *twin.or_else(|| self.positions.first.lookup(&Name::new(name)))?;
        (self.spelled[position].as_deref() == Some(name)).then_some(position)
    }

    /// The first name that differs from an earlier one in letter case alone.
    pub(super) fn twin(&self) -> Option<&Text> {
        self.spelled[self.positions.later.iter().map(|(_, position)| *position).min()?].as_ref()
    }

    pub(super) fn push(&mut self, name: Text) {
        let position = self.spelled.len();
        if !self.positions.add(Name::new(&name), position) {
            self.twins.get_or_insert_default().insert(name.as_str().into(), position);
        }
        self.push_spelling(name);
    }

    /// Adds a name that is among the `positions` already.
    fn push_spelling(&mut self, name: Text) {
        if let Some(alias) = alias(&name) {
            self.aliases.add(alias, self.spelled.len());
        }
        self.spelled.push(Some(name));
        let later = self.positions.later.len() + self.aliases.later.len();
        let spelled = self.spelled.capacity() * size_of::<Option<Text>>();
        self.charge.set(size_of::<Self>() + spelled + later * LATER_SIZE);
    }

    pub(super) fn remove(&mut self, position: usize) {
        let Some(name) = self.spelled[position].take() else { return };
        self.gaps += 1;
        self.positions.remove(&Name::new(&name), position);
        if let Some(alias) = alias(&name) {
            self.aliases.remove(&alias, position);
        }
        if let Some(twins) = &mut self.twins {
            twins.remove(name.as_str());
        }
    }
}

impl Occurrences {
    /// Says whether this is the first position of the name.
    fn add(&mut self, name: Name, position: usize) -> bool {
        let is_first = self.first.find(&name).is_none();
        match is_first {
            true => _ = self.first.push(name, position),
            false => _ = self.later.insert((name.head(), position)),
        }
        is_first
    }

    fn remove(&mut self, name: &Name, position: usize) {
        let head = name.head();
        if self.later.remove(&(head, position)) {
            return;
        }
        let Some(entry) = self.first.find(name) else { return };
        match self.later.range((head, 0)..=(head, usize::MAX)).next().copied() {
            Some(next) => {
                self.later.remove(&next);
                *self.first.at_mut(entry) = next.1;
            }
            None => self.first.remove(entry),
        }
    }
}

fn alias(name: &str) -> Option<Name> {
    name.contains(PATH_PUNCTUATION).then(|| Name::new(name.replace(PATH_PUNCTUATION, "").trim()))
}
