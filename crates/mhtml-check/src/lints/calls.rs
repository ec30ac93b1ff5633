//! Calls that leave out an argument which the page's own tag needs.

use foldhash::HashMap;

use super::Lints;
use crate::Finding;
use crate::facts::{Demand, GivenAs, UserTag, text_at};

impl Lints<'_> {
    pub(super) fn missing_arguments(&mut self) {
        let (tags, mut needed) = (self.facts.tags_by_name(), HashMap::default());
        for call in self.facts.calls.iter().filter(|it| !it.is_quiet) {
            let (Some(given), Some(&[tag])) =
                (&call.arguments, tags.get(&call.name).map(Vec::as_slice))
            else {
                continue;
            };
            let needed = needed.entry(tag).or_insert_with(|| self.needed(&self.facts.tags[tag]));
            let missing = needed.iter().find(|(position, _)| *position >= given.len());
            if let Some((_, name)) = missing.filter(|_| !self.is_full()) {
                let message = format!("<{}> needs an argument for `{name}`", text_at(&call.place));
                let hint = format!(
                    "if it may be left out, put `&optional` before `{name}` in the definition"
                );
                self.findings.push(Finding::warning(message, call.place.clone(), hint));
            }
        }
    }

    /// The positions and names of the parameters whose values the tag uses, and never tests or replaces.
    fn needed(&self, tag: &UserTag) -> Vec<(usize, String)> {
        let needed = tag.parameters.iter().filter_map(|parameter| {
            let (GivenAs::Required(position), at) = (parameter.given_as, parameter.variable) else {
                return None;
            };
            let is = |demand| self.variables.reads(at).any(|it| it.demand() == Some(demand));
            let is_needed = is(Demand::Value)
                && ![Demand::Comparison, Demand::Test, Demand::Optional].into_iter().any(is);
            (is_needed && self.variables.sets(at).all(|set| set == at))
                .then(|| (position, self.facts.uses[at].written()))
        });
        needed.collect()
    }
}
