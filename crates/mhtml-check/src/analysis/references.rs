//! All the places in a site that mean one tag or one variable.

use std::collections::BTreeMap;
use std::path::Path;

use foldhash::{HashMap, HashSet};

use super::Analysis;
use crate::facts::text_at;
use crate::{Index, Occurrence, OccurrenceKind};

impl Analysis {
    /// Each occurrence of the tag or the variable that is named at `offset` in the file at `path`, sorted
    /// by file and place. Two pages mean the same one if a file that they share has it.
    pub fn references(&mut self, path: &Path, offset: usize) -> Vec<Occurrence> {
        while self.advance() {}
        let index = self.index(path, None);
        let Some(start) = index.at(offset) else { return Vec::new() };
        let (name, key) = (text_at(&start.location).to_lowercase(), |it: &Occurrence| {
            (it.location.file().to_owned(), it.location.span().start)
        });
        let (mut groups, mut groups_at) =
            (Vec::<Vec<Occurrence>>::new(), HashMap::<_, Vec<usize>>::default());
        let (mut found, mut files, mut pages) =
            (BTreeMap::new(), HashSet::default(), HashSet::default());
        let mut pending = index
            .groups(&name)
            .into_iter()
            .find(|it| it.iter().any(|it| key(it) == key(start)))
            .unwrap_or_default();
        while let Some(occurrence) = pending.pop() {
            let place = key(&occurrence);
            // A word may be in several groups, which it does not make one.
            if occurrence.kind == OccurrenceKind::Word {
                found.entry(place).or_insert(occurrence);
                continue;
            }
            if files.insert(place.0.clone()) {
                let readers = self.ledger.dependents.get(Path::new(&place.0));
                for page in readers.filter(|it| self.ledger.is_main(*it) && pages.insert(*it)) {
                    let page = &self.ledger.paths[page];
                    for group in
                        Index::of(self.checker.clone(), page, &self.root, page).groups(&name)
                    {
                        group.iter().for_each(|it| {
                            groups_at.entry(key(it)).or_default().push(groups.len())
                        });
                        groups.push(group);
                    }
                }
            }
            groups_at
                .remove(&place)
                .into_iter()
                .flatten()
                .for_each(|it| pending.append(&mut groups[it]));
            found.entry(place).or_insert(occurrence);
        }
        found.into_values().collect()
    }
}
