//! What a [`Snapshot`](crate::Snapshot) needs of variables.

use std::rc::Rc;

use super::{BUILTIN_TAGS, Callable, USER_TAGS, Vars};
use crate::name::Name;
use crate::table::Key;
use crate::{Definition, Package};

impl Vars {
    /// Each definition that a named package holds.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = &Rc<Definition>> {
        let slots = self.named.entries().iter().flat_map(|(_, id)| self.packages[*id].entries());
        slots.filter_map(|(_, slot)| match slot.variable.as_callable()? {
            Callable::User(definition) => Some(definition),
            Callable::Builtin(_) => None,
        })
    }

    /// Adds an empty slot for each variable of `example` whose name is source.
    pub(crate) fn make_room_for(&mut self, example: &Self) {
        for (package, id) in example.named.entries() {
            if matches!(*id, USER_TAGS | BUILTIN_TAGS) || example.named_by_data.contains(id) {
                continue;
            }
            let Some(own) = self.resolve_or_create(&Package::named(&package.to_text())) else {
                continue;
            };
            for (name, _) in example.packages[*id].entries().iter().filter(|it| !it.1.from_data) {
                // Made anew, so that threads do not contend for the count of a shared name.
                self.slot(own, &Key::new(Name::new(&name.to_text())), false);
            }
        }
    }
}
