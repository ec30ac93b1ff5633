//! Which variable each name stands for.

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use super::{
    ANYWHERE, Facts, PAGE, PartSelector, ScopeId, UseMode, UserTag, ValueSource, VariableScope,
    VariableUse,
};
use crate::standard::{DEBUG_LEVEL, OUTSIDE_PACKAGES, OUTSIDE_VARIABLES};

/// A name that may belong to more scopes than this, or to ones further out, may belong to any.
const MOST_SCOPES: usize = 256;

/// What is done with one variable. A number is a place among the uses.
#[derive(Default)]
pub(crate) struct KnownVariable {
    pub(crate) sets: Vec<usize>,
    pub(crate) reads: Vec<usize>,
    pub(crate) inputs: Vec<ValueSource>,
    /// The loops that leave their last value in it.
    loops: Vec<ScopeId>,
}

/// The facts of a page, with each use of a name traced to the scopes that own the variable.
pub(crate) struct Variables {
    pub(crate) facts: Facts,
    by_name: HashMap<String, HashMap<ScopeId, KnownVariable>>,
    /// For each use.
    owners: Vec<Vec<ScopeId>>,
    /// For each name, the macros and loops that have a variable of their own by it.
    binders: HashMap<String, BTreeSet<ScopeId>>,
    /// For each user tag, the scopes whose parameters are seen by text that is pasted into it.
    hosts: HashMap<String, Vec<ScopeId>>,
    /// For each user tag, the lists and records that it may give.
    pub(super) results: HashMap<String, ValueSource>,
    computed: HashMap<ScopeId, HashSet<String>>,
    /// The scopes in which the page sets anything.
    written: HashSet<ScopeId>,
    /// The scopes that have a variable which is given to the page.
    given: HashSet<ScopeId>,
}

impl Variables {
    pub(crate) fn of(mut facts: Facts) -> Self {
        facts.link();
        let (by_name, owners, binders, computed, written, given) = Default::default();
        let mut variables = Self {
            hosts: hosts(&facts),
            results: results(&facts),
            facts,
            by_name,
            owners,
            binders,
            computed,
            written,
            given,
        };
        for it in variables
            .facts
            .uses
            .iter()
            .filter(|it| matches!(it.mode, UseMode::Bind(_) | UseMode::Parameter(_)))
        {
            if matches!(variables.facts.scopes[it.scope], VariableScope::Nested(_)) {
                variables.binders.entry(it.name.clone()).or_default().insert(it.scope);
            }
        }
        for (scope, start) in &variables.facts.computed {
            for owner in variables.search(*scope, "") {
                variables.computed.entry(owner).or_default().insert(start.clone());
            }
        }
        for (scope, name, value) in std::mem::take(&mut variables.facts.inputs) {
            for owner in variables.search(scope, "") {
                variables.entry(&name, owner).inputs.push(value.clone());
                variables.given.insert(owner);
            }
        }
        (0..variables.facts.uses.len()).for_each(|at| variables.trace(at));
        variables
    }

    fn entry(&mut self, name: &str, owner: ScopeId) -> &mut KnownVariable {
        self.by_name.entry(name.to_owned()).or_default().entry(owner).or_default()
    }

    fn trace(&mut self, at: usize) {
        let it = &self.facts.uses[at];
        let (name, scope, is_set, is_read) =
            (it.name.clone(), it.scope, it.stored().is_some(), it.demand().is_some());
        let owners = self.search(scope, &name);
        if let (UseMode::Bind(_), VariableScope::Nested(nested)) =
            (&it.mode, &self.facts.scopes[scope])
        {
            for outer in
                Vec::from_iter(nested.parents.iter().flat_map(|it| self.search(*it, &name)))
            {
                self.entry(&name, outer).loops.push(scope);
            }
        }
        for &owner in &owners {
            let variable = self.entry(&name, owner);
            variable.sets.extend(is_set.then_some(at));
            variable.reads.extend(is_read.then_some(at));
        }
        self.written.extend(owners.iter().filter(|_| is_set));
        self.owners.push(owners);
    }

    /// The scopes that may own the variable `name` of text in `scope`.
    pub(crate) fn search(&self, scope: ScopeId, name: &str) -> Vec<ScopeId> {
        let binders = self.binders.get(name);
        let binds =
            |scope: &ScopeId| *scope == ANYWHERE || binders.is_some_and(|it| it.contains(scope));
        let (mut seen, mut pending, mut owners) = (BTreeSet::new(), vec![scope], Vec::new());
        while let Some(scope) = pending.pop() {
            match &self.facts.scopes[scope] {
                VariableScope::Nested(nested) if !binds(&scope) && !nested.parents.is_empty() => {
                    let hosts = nested.host.iter().filter_map(|it| self.hosts.get(it)).flatten();
                    let before = owners.len();
                    owners.extend(hosts.copied().filter(binds));
                    if seen.len() + nested.parents.len() > MOST_SCOPES {
                        return vec![ANYWHERE];
                    } else if owners.len() == before {
                        pending.extend(nested.parents.iter().filter(|it| seen.insert(**it)));
                    }
                }
                VariableScope::Alias(_) if binders.is_some_and(|it| it.len() > MOST_SCOPES) => {
                    return vec![ANYWHERE];
                }
                VariableScope::Alias(package) => {
                    let runs_there = |it: &&ScopeId| {
                        self.search(**it, "").iter().any(|it| [*package, ANYWHERE].contains(it))
                    };
                    owners.extend(
                        [package]
                            .into_iter()
                            .chain(binders.into_iter().flatten().filter(runs_there)),
                    );
                }
                _ => owners.push(scope),
            }
        }
        // Macros that only call each other are never called.
        if owners.is_empty() { vec![scope] } else { owners }
    }

    pub(crate) fn owners(&self, at: usize) -> &[ScopeId] {
        &self.owners[at]
    }

    /// The variables that the use `at` may meet, each with its owner.
    pub(crate) fn met_by(&self, at: usize) -> impl Iterator<Item = (ScopeId, &KnownVariable)> {
        let all = self.by_name.get(&self.facts.uses[at].name);
        let get = move |owner: &ScopeId| Some((*owner, all?.get(owner)?));
        let own = self.owners[at].iter().chain(&[ANYWHERE]).filter_map(get);
        // Within a loop, its variable hides those of the loops in it only until one of them has run.
        own.flat_map(move |it| [it].into_iter().chain(it.1.loops.iter().filter_map(get)))
    }

    /// The places that may have set what the use `at` reads.
    pub(crate) fn sets(&self, at: usize) -> impl Iterator<Item = usize> {
        self.met_by(at).flat_map(|(_, variable)| variable.sets.iter().copied())
    }

    pub(crate) fn reads(&self, at: usize) -> impl Iterator<Item = &VariableUse> {
        self.met_by(at).flat_map(|(_, it)| &it.reads).map(|&read| &self.facts.uses[read])
    }

    pub(crate) fn is_set(&self, at: usize) -> bool {
        self.met_by(at).any(|(_, variable)| variable.is_set())
    }

    pub(crate) fn is_set_in(&self, owner: ScopeId, name: &str) -> bool {
        self.by_name.get(name).and_then(|it| it.get(&owner)).is_some_and(KnownVariable::is_set)
    }

    /// The scopes in which something sets a variable `name`.
    pub(crate) fn setters(&self, name: &str) -> Vec<ScopeId> {
        let all = self.by_name.get(name).into_iter().flatten();
        let mut scopes = Vec::from_iter(all.filter(|it| it.1.is_set()).map(|it| *it.0));
        scopes.sort_unstable();
        scopes
    }

    /// The places that read or set the variable `name` of one scope.
    pub(crate) fn uses_in(&self, owner: ScopeId, name: &str) -> impl Iterator<Item = &VariableUse> {
        let variable = self.by_name.get(name).and_then(|it| it.get(&owner));
        variable
            .into_iter()
            .flat_map(|it| it.sets.iter().chain(&it.reads))
            .map(|it| &self.facts.uses[*it])
    }

    pub(crate) fn is_named(&self, name: &str) -> bool {
        self.by_name.contains_key(name)
    }

    /// Those of the `wanted` names whose variables are set, and are reached by text in `scope`.
    pub(crate) fn visible(&self, scope: ScopeId, wanted: impl Fn(&str) -> bool) -> Vec<&str> {
        let is_visible = |(name, all): &(&String, &HashMap<_, KnownVariable>)| {
            let mut owners = self.search(scope, name).into_iter().chain([ANYWHERE]);
            owners.any(|owner| all.get(&owner).is_some_and(KnownVariable::is_set))
        };
        let mut names = Vec::from_iter(
            self.by_name
                .iter()
                .filter(|it| wanted(it.0))
                .filter(is_visible)
                .map(|it| it.0.as_str()),
        );
        names.sort_unstable();
        names
    }

    /// Whether the variable of the use `at` may be set in a way that reading cannot see.
    pub(crate) fn may_be_set_unseen(&self, at: usize) -> bool {
        let name = &self.facts.uses[at].name;
        let is_computed = |scope| {
            let starts = self.computed.get(&scope);
            starts.is_some_and(|it| {
                (0..=name.len()).any(|end| name.get(..end).is_some_and(|start| it.contains(start)))
            })
        };
        let is_open = |&owner: &ScopeId| match &self.facts.scopes[owner] {
            VariableScope::Anywhere | VariableScope::Alias(_) => true,
            VariableScope::Local(_) => false,
            VariableScope::Page => self.facts.is_part || OUTSIDE_VARIABLES.contains(&name.as_str()),
            VariableScope::Package(_) => self.facts.is_part || self.is_outside_package(owner),
            // It is a macro that this page does not call, unless it binds the name.
            VariableScope::Nested(_) => {
                !self.binders.get(name).is_some_and(|it| it.contains(&owner))
            }
        };
        name == DEBUG_LEVEL
            || is_computed(ANYWHERE)
            || self.owners[at].iter().any(|it| is_open(it) || is_computed(*it))
    }

    /// Whether the variable of the use `at` has a name that the site's pages did not choose.
    pub(crate) fn is_outside(&self, at: usize) -> bool {
        let name = self.facts.uses[at].name.as_str();
        self.met_by(at).any(|(owner, variable)| {
            !variable.inputs.is_empty()
                || self.is_outside_package(owner)
                || (owner == PAGE && OUTSIDE_VARIABLES.contains(&name))
        })
    }

    /// The package of the use `at`, if nothing is known to put any variable into it.
    pub(crate) fn empty_package(&self, at: usize) -> Option<&str> {
        let &[owner] = &self.owners[at][..] else { return None };
        let name = self.facts.scopes[owner].package()?;
        let may_be_filled = self.facts.is_part
            || is_filled_outside(name)
            || self.written.contains(&owner)
            || self.given.contains(&owner)
            || [owner, ANYWHERE].iter().any(|it| self.computed.contains_key(it));
        (!may_be_filled).then_some(name)
    }

    fn is_outside_package(&self, scope: ScopeId) -> bool {
        let package = self.facts.scopes[scope].package();
        package.is_some_and(|it| is_filled_outside(it) || !self.written.contains(&scope))
    }
}

fn is_filled_outside(package: &str) -> bool {
    package.starts_with('*') || OUTSIDE_PACKAGES.contains(&package)
}

impl KnownVariable {
    fn is_set(&self) -> bool {
        !(self.sets.is_empty() && self.inputs.is_empty() && self.loops.is_empty())
    }
}

fn results(facts: &Facts) -> HashMap<String, ValueSource> {
    let of_all = |tags: Vec<usize>| {
        ValueSource::any_of(tags.iter().flat_map(|it| facts.tags[*it].results.clone()))
    };
    facts
        .tags_by_name()
        .into_iter()
        .map(|(name, tags)| (name, of_all(tags).select(PartSelector::Collection)))
        .collect()
}

fn hosts(facts: &Facts) -> HashMap<String, Vec<ScopeId>> {
    let tags = facts.tags_by_name();
    let scopes_around = |name: &String| {
        let (mut found, mut next) =
            (Vec::from_iter(tags[name].iter().copied().take(MOST_SCOPES)), 0);
        while let Some(&tag) = found.get(next).filter(|_| found.len() < MOST_SCOPES) {
            let outer = facts.tags[tag].hosts.iter().filter_map(|it| tags.get(it)).flatten();
            found.extend(Vec::from_iter(outer.take(MOST_SCOPES).filter(|it| !found.contains(it))));
            next += 1;
        }
        let is_macro = |it: &UserTag| {
            !it.moves_body && matches!(facts.scopes[it.scope], VariableScope::Nested(_))
        };
        found
            .into_iter()
            .map(|it| &facts.tags[it])
            .map(|it| if is_macro(it) { it.scope } else { ANYWHERE })
            .collect()
    };
    tags.keys().map(|name| (name.clone(), scopes_around(name))).collect()
}
