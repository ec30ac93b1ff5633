//! Finds the rule that matches next in a line.

use std::cell::RefCell;
use std::ptr;

use onig::{MatchParam, Regex, Region, SearchOptions};
use syntect::parsing::syntax_definition::MatchOperation;

use super::prefilter::{self, LinePlace};
use super::rules::{self, Rule, RuleSet};

/// Rules that are in force.
pub(super) struct ActiveRules<'a> {
    pub(super) set: &'static RuleSet,
    /// Whether an outer context has put them before those of the innermost.
    pub(super) is_overriding: bool,
    pub(super) groups: Option<&'a EntryGroups>,
}

pub(super) struct RuleMatch {
    pub(super) rule: &'static Rule,
    pub(super) is_overriding: bool,
    pub(super) start: usize,
    pub(super) end: usize,
}

/// What follows in a line.
pub(super) enum NextMatch {
    Match(RuleMatch),
    /// Only a rule that takes nothing, and would undo one that has just taken nothing.
    Loop,
    End,
}

pub(super) struct LineMatcher<'l> {
    line: &'l str,
    places: Vec<LinePlace>,
    /// The groups of the latest match.
    pub(super) region: Region,
    /// The first match of each rule that needs a search, as of when it was searched for.
    searches: Vec<(&'static Rule, Option<Region>)>,
}

impl<'l> LineMatcher<'l> {
    pub(super) fn new(line: &'l str) -> Self {
        let places = prefilter::places(line.as_bytes());
        Self { line, places, region: Region::new(), searches: Vec::new() }
    }

    /// The leftmost match from `start` on, and of those the one of the earliest rule.
    pub(super) fn next(
        &mut self,
        active: &[ActiveRules<'_>],
        start: usize,
        may_loop: bool,
        may_push: bool,
    ) -> NextMatch {
        // A rule is out once its leftmost match has turned out to do nothing.
        let (mut idle, mut loops) = (Vec::new(), false);
        for at in (start..=self.line.len()).filter(|&at| self.line.is_char_boundary(at)) {
            for &ActiveRules { set, is_overriding, groups } in active {
                for rule in set.candidates(self.places[at]) {
                    if idle.contains(&ptr::from_ref(rule)) {
                        continue;
                    }
                    let Some(end) = self.end_of(rule, groups, start, at) else { continue };
                    match rule.pattern.operation {
                        MatchOperation::None if end == at => idle.push(rule),
                        MatchOperation::Push(_) if !may_push => idle.push(rule),
                        MatchOperation::Pop if may_loop && end == start => loops = true,
                        _ => {
                            return NextMatch::Match(RuleMatch {
                                rule,
                                is_overriding,
                                start: at,
                                end,
                            });
                        }
                    }
                }
            }
            if loops {
                return NextMatch::Loop;
            }
        }
        NextMatch::End
    }

    /// The end of the match of `rule` that begins `at` a byte, in a search from `start`.
    fn end_of(
        &mut self,
        rule: &'static Rule,
        groups: Option<&EntryGroups>,
        start: usize,
        at: usize,
    ) -> Option<usize> {
        let (line, region) = (self.line, &mut self.region);
        match groups {
            Some(groups) if rule.pattern.has_captures => groups.with_regex(rule, |regex| {
                if rule.needs_search {
                    *region = search(regex, line, start)?;
                } else {
                    match_at(regex, line, at, region)?;
                }
                Some(())
            })?,
            _ if rule.needs_search => self.region = self.search(rule, start, at)?,
            _ => match_at(rule.regex()?, line, at, region)?,
        }
        self.region.pos(0).filter(|(start, _)| *start == at).map(|(_, end)| end)
    }

    /// A rule is searched for again only when its match has been passed, or does nothing.
    fn search(&mut self, rule: &'static Rule, start: usize, at: usize) -> Option<Region> {
        let does_nothing =
            |(from, to)| from == to && rule.pattern.operation == MatchOperation::None;
        let is_stale = |region: &Region| {
            region.pos(0).is_some_and(|it| it.0 < start || (at == start && does_nothing(it)))
        };
        self.searches
            .retain(|(it, found)| !ptr::eq(*it, rule) || !found.as_ref().is_some_and(is_stale));
        if !self.searches.iter().any(|(it, _)| ptr::eq(*it, rule)) {
            self.searches.push((rule, search(rule.regex()?, self.line, start)));
        }
        let (_, found) = self.searches.iter().find(|(it, _)| ptr::eq(*it, rule))?;
        found.as_ref().filter(|it| it.pos(0).is_some_and(|(from, _)| from == at)).cloned()
    }
}

/// A pattern on which Oniguruma gives up does not match.
fn match_at(regex: &Regex, line: &str, at: usize, region: &mut Region) -> Option<()> {
    let (options, limits) = (SearchOptions::SEARCH_OPTION_NONE, MatchParam::default());
    regex.match_with_param(line, at, options, Some(region), limits).ok()?.map(drop)
}

fn search(regex: &Regex, line: &str, start: usize) -> Option<Region> {
    let (options, limits) = (SearchOptions::SEARCH_OPTION_NONE, MatchParam::default());
    let mut region = Region::new();
    regex.search_with_param(line, start, line.len(), options, Some(&mut region), limits).ok()??;
    Some(region)
}

/// The groups of the match that entered a context. In its patterns `\1` stands for the first, which
/// is how the end of a here-document is found.
pub(super) struct EntryGroups {
    texts: Vec<String>,
    compiled: RefCell<Vec<(&'static Rule, Option<Regex>)>>,
}

impl EntryGroups {
    pub(super) fn new(line: &str, region: &Region) -> Self {
        let text = |group| region.pos(group).and_then(|(start, end)| line.get(start..end));
        let texts = (0..10).map(|group| regex_syntax::escape(text(group).unwrap_or_default()));
        Self { texts: texts.collect(), compiled: RefCell::default() }
    }

    fn with_regex(
        &self,
        rule: &'static Rule,
        run: impl FnOnce(&Regex) -> Option<()>,
    ) -> Option<()> {
        let mut compiled = self.compiled.borrow_mut();
        let index = compiled.iter().position(|(it, _)| ptr::eq(*it, rule)).unwrap_or_else(|| {
            compiled.push((rule, rules::compile(&self.filled(rule.pattern.regex.regex_str()))));
            compiled.len() - 1
        });
        run(compiled[index].1.as_ref()?)
    }

    fn filled(&self, pattern: &str) -> String {
        let (mut filled, mut characters) = (String::new(), pattern.chars());
        while let Some(character) = characters.next() {
            let escaped = if character == '\\' { characters.next() } else { None };
            match escaped.and_then(|it| it.to_digit(10)) {
                Some(group) => filled += &self.texts[group as usize],
                None => filled.extend(std::iter::once(character).chain(escaped)),
            }
        }
        filled
    }
}
