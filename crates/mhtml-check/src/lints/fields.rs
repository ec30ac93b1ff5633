//! Fields that a record cannot have.

use foldhash::HashSet;
use mhtml_eval::excerpt;

use super::{Lints, slip};
use crate::Finding;
use crate::facts::{
    Demand, FieldUse, RecordOrigin, UnseenSets, UseMode, ValueSource, field_key, text_at,
};

/// A hint lists so many of the fields of a record.
const MOST_LISTED: usize = 12;

impl Lints<'_> {
    pub(super) fn missing_fields(&mut self) {
        // What is tested for in one place may be read freely in the others.
        let key =
            |field: &FieldUse, demand| (field.owner.to_lowercase(), field_key(&field.name), demand);
        let demands =
            HashSet::<_>::from_iter(self.facts.fields.iter().map(|it| key(it, demand(it))));
        for field in self.facts.fields.iter().filter(|it| !it.is_quiet) {
            if self.is_full() {
                return;
            }
            let mut lenient = [Demand::Optional, Demand::Test, Demand::Comparison].into_iter();
            let demand =
                lenient.find(|it| demands.contains(&key(field, *it))).unwrap_or(Demand::Value);
            let name = format!(".{}", field_key(&field.name));
            match self.of_list(field).or_else(|| self.missing(field, demand)) {
                Some(finding) => self.lack(&name, &field.place, finding, demand == Demand::Value),
                None => self.supply(&name, &field.place, field.definition),
            }
        }
    }

    /// Finds a field of the rows of a query or a table, which an expression refuses.
    fn of_list(&self, field: &FieldUse) -> Option<Finding> {
        let (&ValueSource::Variable(at), true) = (&field.record, field.is_in_expression) else {
            return None;
        };
        let is_replaced = self
            .variables
            .sets(at)
            .take(8)
            .all(|it| matches!(self.facts.uses[it].mode, UseMode::Replace(_)));
        let values = is_replaced.then(|| self.values.of(&field.record, UnseenSets::Heed))?;
        let (owner, name) = (&field.owner, &field.name);
        let hint = format!(
            "pick an element first, as in {owner}[0].{name}; array-size({owner}) counts them"
        );
        (!values.is_empty() && values.iter().all(|it| matches!(it, ValueSource::List(_)))).then(
            || {
                Finding::warning(
                    format!("`{owner}` is a list, and so has no fields"),
                    field.place.clone(),
                    hint,
                )
            },
        )
    }

    fn missing(&self, field: &FieldUse, demand: Demand) -> Option<Finding> {
        let (records, is_all) = self.values.records(&field.record, UnseenSets::Heed);
        let has = |origin| records.iter().any(|it| it.origin == origin);
        let names = || records.iter().flat_map(|it| &it.fields).map(|(name, _)| name.as_str());
        let key = field_key(&field.name);
        if !is_all
            || records.iter().all(|it| it.origin == RecordOrigin::Addition)
            || names().any(|it| field_key(it) == key)
        {
            return None;
        }
        let is_sought = ["'", "\""]
            .iter()
            .any(|it| field.place.source().contains(&format!("{it}{}{it} in ", field.name)));
        let may_be_missing = match demand {
            // A record that starts empty is a dictionary.
            _ if records.iter().any(|it| it.fields.is_empty()) => true,
            _ if is_sought || demand == Demand::Optional => {
                has(RecordOrigin::Data) || has(RecordOrigin::Written)
            }
            Demand::Test | Demand::Comparison => has(RecordOrigin::Data),
            _ => false,
        };
        let meant = slip(&field.name, names(), may_be_missing);
        if may_be_missing && meant.is_none() {
            return None;
        }
        let mut listed = Vec::new();
        for name in names().map(|it| format!("`{}`", excerpt(it))) {
            if !listed.contains(&name) && listed.len() <= MOST_LISTED {
                listed.push(if listed.len() == MOST_LISTED { "and more".into() } else { name });
            }
        }
        let hint =
            format!("it has {}", if listed.is_empty() { "none".into() } else { listed.join(", ") });
        let message =
            format!("`{}` has no field `{}`", excerpt(&field.owner), excerpt(&field.name));
        let finding = Finding::warning(message, field.place.clone(), hint).meaning(meant);
        // A name with a space or a sign in it needs another syntax.
        let is_plain =
            |name: &str| name.chars().all(|it| it.is_alphanumeric() || "_-".contains(it));
        let fix = finding
            .fix
            .clone()
            .filter(|it| is_plain(&it.text) && text_at(&field.place) == field.name);
        Some(Finding { fix, ..finding })
    }
}

/// In an expression, a field that is missing is an error unless it has a default.
fn demand(field: &FieldUse) -> Demand {
    if field.is_in_expression && field.demand != Demand::Optional {
        Demand::Value
    } else {
        field.demand
    }
}
