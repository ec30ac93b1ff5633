//! Variables that nothing sets.

use foldhash::{HashMap, HashSet};
use mhtml_eval::nearest;

use super::{Lints, slip};
use crate::Finding;
use crate::facts::{Demand, PAGE, VariableScope, VariableUse};
use crate::standard::{FORM_PACKAGE, ROUTE_PACKAGE};

/// Only so many variables get the hints that take a search.
const MOST_SEARCHES: usize = 50;

/// How sure the page is that a variable is there.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reliance {
    Relies,
    /// It tests the variable, and may be run with or without a `--set` for it.
    Tests,
    HasDefault,
}

impl Lints<'_> {
    pub(super) fn unset_variables(&mut self) {
        let (variables, facts) = (self.variables, self.facts);
        let reads =
            facts.uses.iter().enumerate().filter(|(_, it)| it.demand().is_some() && !it.is_quiet);
        let (mut seen, mut reliances) = (HashSet::default(), HashMap::default());
        for (at, read) in reads {
            // One finding for a variable is enough in each file.
            let key = (&read.name, variables.owners(at));
            if self.is_full() || !seen.insert((key, read.place.file())) {
                continue;
            }
            let finding = if variables.is_set(at) {
                None
            } else if variables.may_be_set_unseen(at) {
                self.wrong_package(at, read)
            } else {
                let reliance = *reliances.entry(key).or_insert_with(|| self.reliance(at));
                self.unset(at, read, reliance, reliances.len() <= MOST_SEARCHES)
            };
            match finding {
                // A function's variables are the same whichever page calls it.
                _ if read.is_in_function && read.prefix.is_empty() => self.findings.extend(finding),
                Some(finding) => {
                    let is_relied_on = matches!(read.demand(), Some(Demand::Value | Demand::Copy))
                        && !variables.reads(at).any(|it| it.demand() == Some(Demand::Test));
                    self.lack(&read.name, &read.place, finding, is_relied_on);
                }
                None => self.supply(&read.name, &read.place, read.definition),
            }
        }
    }

    /// A package that the page never fills may come from outside, unless its name is nearly another's.
    fn wrong_package(&self, at: usize, read: &VariableUse) -> Option<Finding> {
        let package = self.variables.empty_package(at)?;
        let setters = self.variables.setters(&read.name);
        let own = setters.iter().filter_map(|it| self.facts.scopes[*it].package());
        let meant = nearest(package, own.chain([FORM_PACKAGE, ROUTE_PACKAGE]));
        let meant = meant.or((package == "post").then_some(FORM_PACKAGE))?;
        let (written, span) = (read.written(), read.place.span());
        let start = read.place.source()[..span.start].strip_suffix(&read.prefix)?.len();
        let meant = format!("{meant}::{}", &written[read.prefix.len()..]);
        let message = format!("nothing sets `{written}`");
        let finding =
            Finding::warning(message, read.place.clone(), format!("did you mean `{meant}`?"));
        Some(finding.fixed(start..span.end, meant))
    }

    fn reliance(&self, at: usize) -> Reliance {
        let has = |demand| self.variables.reads(at).any(|it| it.demand() == Some(demand));
        let is_local = |it: &usize| matches!(self.facts.scopes[*it], VariableScope::Local(_));
        let may_be_given =
            !self.facts.is_in_site && !self.variables.owners(at).iter().all(is_local);
        match () {
            () if has(Demand::Optional) => Reliance::HasDefault,
            () if has(Demand::Test) && may_be_given => Reliance::Tests,
            () => Reliance::Relies,
        }
    }

    /// The finding for a read. Unless the page relies on the variable, there must be a sign of a mistake.
    fn unset(
        &self,
        at: usize,
        read: &VariableUse,
        reliance: Reliance,
        may_search: bool,
    ) -> Option<Finding> {
        let (written, is_plain) = (read.written(), read.prefix.is_empty());
        let setters = self.variables.setters(&read.name);
        let is_page_level = self.variables.owners(at).contains(&PAGE);
        if is_plain && !is_page_level && self.variables.is_set_in(PAGE, &read.name) {
            let message = format!(
                "only the page sets `{written}`, and this does not see the page's variables"
            );
            let hint = format!("pass it as an argument, or write `default::{written}`");
            let finding = Finding::warning(message, read.place.clone(), hint);
            return Some(finding.replacing(format!("default::{written}")));
        }
        let finding = |hint: &str| {
            Finding::warning(format!("nothing sets `{written}`"), read.place.clone(), hint)
        };
        let is_near = |name: &str| {
            // In `<foreach ship ships>` the one is no slip for the other, and nor is a flag `next` for `text`.
            let is_other = read.name.strip_suffix('s') == Some(name)
                || (reliance == Reliance::Tests
                    && !read.name.starts_with(|it| name.starts_with(it)));
            !is_other && slip(&read.name, [name], reliance == Reliance::HasDefault).is_some()
        };
        let near =
            if may_search { self.variables.visible(read.scope, is_near) } else { Vec::new() };
        let meant = nearest(&read.name, near);
        let mut scopes = setters.iter().map(|it| &self.facts.scopes[*it]);
        let package = scopes.clone().find_map(VariableScope::package);
        let function = scopes
            .find_map(|it| if let VariableScope::Local(it) = it { it.as_ref() } else { None });
        let is_field =
            || may_search && read.place.source().contains(&format!("name=\"{written}\""));
        Some(match (package.filter(|_| is_plain), function) {
            _ if reliance == Reliance::HasDefault => finding("").meaning(Some(meant?)),
            (Some(package), _) => finding("").meaning(Some(&format!("{package}::{written}"))),
            _ if is_plain && is_field() => {
                let field = format!("{FORM_PACKAGE}::{written}");
                finding(&format!("the field of a form is `{field}`")).replacing(field)
            }
            _ if meant.is_some() => finding("").meaning(meant),
            (_, Some(function)) => {
                finding(&format!("<{function}> has one of its own, which is gone after the call"))
            }
            _ if reliance == Reliance::Tests => return None,
            _ if written
                .split_once('-')
                .is_some_and(|(first, _)| !self.variables.setters(first).is_empty()) =>
            {
                finding("to subtract, put spaces around the `-`")
            }
            _ if read.demand() == Some(Demand::Comparison) => {
                finding("set it first; if it is meant as a text in an expression, put it in quotes")
            }
            _ if is_page_level && !self.facts.is_in_site => finding(
                "if it comes from outside, give `check` the same --set or --data, or give it a default",
            ),
            _ => finding(&format!("set it first, or give it a default, as in <$ {written} ?? ''>")),
        })
    }
}
