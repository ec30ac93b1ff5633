//! Fields that a record cannot have.

use mhtml_eval::excerpt;

use super::{Lints, slip};
use crate::Finding;
use crate::facts::{Demand, FieldUse, RecordOrigin, UnseenSets, field_key, text_at};

/// A hint lists so many of the fields of a record.
const MOST_LISTED: usize = 12;

impl Lints<'_> {
    pub(super) fn missing_fields(&mut self) {
        for field in self.facts.fields.iter().filter(|it| !it.is_quiet) {
            if !self.is_full() {
                self.judge(
                    &format!(".{}", field_key(&field.name)),
                    &field.place,
                    field.definition,
                    self.missing(field)
                        .map(|it| (it, matches!(field.demand, Demand::Value | Demand::Copy))),
                );
            }
        }
    }

    fn missing(&self, field: &FieldUse) -> Option<Finding> {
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
        let may_be_missing = match field.demand {
            Demand::Optional => has(RecordOrigin::Data) || has(RecordOrigin::Written),
            Demand::Test | Demand::Comparison => has(RecordOrigin::Data),
            Demand::Value | Demand::Copy => false,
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
