//! Variables that nothing sets.

use std::collections::{HashMap, HashSet};

use super::{Lints, slip};
use crate::Finding;
use crate::facts::{Demand, PAGE, VariableScope, VariableUse};
use crate::standard::FORM_PACKAGE;

/// Only so many findings are given the hints that take a search.
const MOST_SEARCHES: usize = 50;

impl Lints<'_> {
    pub(super) fn unset_variables(&mut self) {
        let (variables, facts) = (self.variables, self.facts);
        // One finding for a variable is enough in each file.
        let (mut seen, mut has_default) = (HashSet::new(), HashMap::new());
        for (at, read) in
            facts.uses.iter().enumerate().filter(|(_, it)| it.demand().is_some() && !it.is_quiet)
        {
            let key = (&read.name, variables.owners(at));
            if self.is_full() || !seen.insert((key, read.place.file())) {
                continue;
            }
            let finding = (!variables.is_set(at) && !variables.may_be_set_unseen(at)).then(|| {
                let is_optional =
                    || variables.reads(at).any(|it| it.demand() == Some(Demand::Optional));
                self.unset(at, read, *has_default.entry(key).or_insert_with(is_optional))
            });
            // A function's variables are the same whichever page calls it.
            match read.is_in_function && read.prefix.is_empty() {
                true => self.findings.extend(finding.flatten()),
                false => self.judge(&read.name, &read.place, finding.flatten()),
            }
        }
    }

    /// The finding for a read, unless it `has_default` and nothing shows that it is a mistake.
    fn unset(&self, at: usize, read: &VariableUse, has_default: bool) -> Option<Finding> {
        let (written, place) = (read.written(), &read.place);
        let setters = self.variables.setters(&read.name);
        let is_page_level = self.variables.owners(at).contains(&PAGE);
        let is_the_pages = setters.contains(&PAGE);
        if read.prefix.is_empty() && !is_page_level && is_the_pages {
            let message = format!("the page sets `{written}`, but here there are other variables");
            let hint = format!(
                "a function has its own: pass it as an argument, or write `default::{written}`"
            );
            return Some(
                Finding::warning(message, place.clone(), hint)
                    .replacing(format!("default::{written}")),
            );
        }
        let hint = match is_page_level {
            true => {
                "if it comes from outside, give `check` the same --set or --data, or give it a default"
            }
            false => "set it first, or give it a default",
        };
        let finding = |hint: String| {
            Finding::warning(format!("nothing sets `{written}`"), place.clone(), hint)
        };
        let is_searched = self.findings.len() < MOST_SEARCHES;
        let visible = if is_searched { self.variables.visible(read.scope) } else { Vec::new() };
        // In `<foreach ship ships>`, the one is no slip for the other.
        let is_singular = |name: &&str| read.name.strip_suffix('s') == Some(name);
        let meant =
            slip(&read.name, visible.into_iter().filter(|it| !is_singular(it)), has_default);
        if has_default {
            return meant.map(|meant| finding(hint.into()).meaning(Some(meant)));
        }
        let elsewhere = setters.iter().find_map(|&scope| match &self.facts.scopes[scope] {
            VariableScope::Package(package) if read.prefix.is_empty() => {
                Some(finding(hint.into()).meaning(Some(&format!("{package}::{written}"))))
            }
            VariableScope::Local(Some(function)) if meant.is_none() => Some(finding(format!(
                "<{function}> sets one of its own, which is gone after the call"
            ))),
            _ => None,
        });
        let is_field = || {
            is_searched
                && read.prefix.is_empty()
                && place.source().contains(&format!("name=\"{written}\""))
        };
        Some(elsewhere.unwrap_or_else(|| {
            match is_field() {
                true => finding(format!("a field of a form is `{FORM_PACKAGE}::{written}`"))
                    .replacing(format!("{FORM_PACKAGE}::{written}")),
                false => finding(hint.into()).meaning(meant),
            }
        }))
    }
}
