//! Joins the calls of user tags to their definitions, which may come later in the page.

use foldhash::HashMap;

use super::{
    Facts, GivenAs, PAGE, PartSelector, TagCall, UseMode, UserParameter, ValueSource, VariableUse,
    text_at,
};

/// The calls of a name that has more definitions are not followed.
const MOST_DEFINITIONS: usize = 8;

impl Facts {
    /// For each name, the places of its definitions among the `tags`.
    pub(crate) fn tags_by_name(&self) -> HashMap<String, Vec<usize>> {
        let mut tags = HashMap::<_, Vec<_>>::default();
        for (at, tag) in self.tags.iter().enumerate() {
            tags.entry(tag.name.clone()).or_default().push(at);
        }
        tags
    }

    /// For each of the `tags`, whether the page may call it.
    pub(crate) fn reached_tags(&self) -> Vec<bool> {
        let (mut tags, mut callees) = (self.tags_by_name(), HashMap::<_, Vec<_>>::default());
        self.calls
            .iter()
            .for_each(|call| callees.entry(call.definition).or_default().push(&call.name));
        let (mut is_reached, mut pending) = (vec![false; self.tags.len()], vec![None]);
        while let Some(caller) = pending.pop() {
            let names = callees.remove(&caller).into_iter().flatten();
            for tag in names.filter_map(|name| tags.remove(name)).flatten() {
                is_reached[tag] = true;
                pending.push(Some(tag));
            }
        }
        is_reached
    }

    /// Lets each macro run in its callers' scopes, and gives each parameter the values of all calls.
    pub(super) fn link(&mut self) {
        let (tags, calls) = (self.tags_by_name(), std::mem::take(&mut self.calls));
        let mut calls_by_name = HashMap::<_, Vec<_>>::default();
        calls.iter().for_each(|call| calls_by_name.entry(&call.name).or_default().push(call));
        for at in 0..self.tags.len() {
            let (name, scope) = (&self.tags[at].name, self.tags[at].scope);
            let Some(calls) = calls_by_name.get(name) else {
                if self.tags[at].is_shared {
                    self.runs_in(scope, PAGE);
                }
                continue;
            };
            if tags[name].len() > MOST_DEFINITIONS {
                self.set_anything();
                continue;
            }
            calls.iter().for_each(|call| self.runs_in(scope, call.scope));
            let parameters = std::mem::take(&mut self.tags[at].parameters);
            parameters.iter().for_each(|parameter| self.give(parameter, calls));
            self.tags[at].parameters = parameters;
        }
        self.calls = calls;
    }

    fn give(&mut self, parameter: &UserParameter, calls: &[&TagCall]) {
        let VariableUse { name, scope, .. } = &self.uses[parameter.variable];
        let (name, scope, mut values) = (name.clone(), *scope, Vec::new());
        for call in calls {
            match (parameter.given_as, &call.arguments) {
                (GivenAs::Required(at) | GivenAs::Optional(at), Some(given)) => {
                    values.extend(given.get(at).cloned());
                }
                (GivenAs::Keyword, Some(_)) => {
                    let own =
                        call.keywords.iter().filter(|it| text_at(&it.0).to_lowercase() == name);
                    for (place, value) in own.cloned() {
                        let (name, prefix, mode) = (name.clone(), String::new(), UseMode::Keyword);
                        self.uses.push(VariableUse {
                            name,
                            prefix,
                            scope,
                            place,
                            mode,
                            definition: None,
                            is_in_function: false,
                            is_quiet: true,
                        });
                        values.push(value);
                    }
                }
                _ => values.push(ValueSource::Unknown),
            }
        }
        let value = ValueSource::any_of(values);
        let value = if parameter.is_array { value.select(PartSelector::Array) } else { value };
        self.uses[parameter.variable].mode = UseMode::Parameter(value);
    }
}
