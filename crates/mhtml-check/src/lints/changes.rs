//! Functions that change a variable of their own to no effect, while the page has one by that name.

use foldhash::HashSet;

use super::Lints;
use crate::Finding;
use crate::facts::{ANYWHERE, PAGE, UseMode, VariableUse};

impl Lints<'_> {
    pub(super) fn lost_changes(&mut self) {
        let (variables, mut seen) = (self.variables, HashSet::default());
        for (at, it) in self.facts.uses.iter().enumerate() {
            let is_own = it.is_in_function && it.prefix.is_empty();
            if is_own
                && !it.is_quiet
                && it.stored().is_some()
                && !self.is_full()
                && seen.insert((&it.name, variables.owners(at)))
                && variables.is_set_in(PAGE, &it.name)
                && self.is_lost(at, it)
            {
                self.findings.push(finding(it));
            }
        }
    }

    /// Whether nothing else reads what the `change` at `at` stores.
    fn is_lost(&self, at: usize, change: &VariableUse) -> bool {
        let variables = self.variables;
        let is_unread = match (&change.mode, &Vec::from_iter(variables.reads(at).take(2))[..]) {
            (UseMode::Change(_), []) => true,
            // As in `n=<add n 1>`.
            (UseMode::Set(_), [read]) => {
                let (text, end) = (change.place.source(), change.place.span().end);
                let between = text.get(end..read.place.span().start);
                between.is_some_and(|it| it.starts_with("=<") && !it.contains('>'))
                    && variables.sets(at).take(2).count() == 1
            }
            _ => false,
        };
        is_unread && variables.uses_in(ANYWHERE, &change.name).next().is_none()
    }
}

fn finding(change: &VariableUse) -> Finding {
    let written = change.written();
    let message = format!("this changes the function's own `{written}`, and not the page's");
    let meant = format!("default::{written}");
    let finding = Finding::warning(message, change.place.clone(), format!("write `{meant}`"));
    // The read in `n=<add n 1>` would need the same fix.
    if matches!(change.mode, UseMode::Change(_)) { finding.replacing(meant) } else { finding }
}
