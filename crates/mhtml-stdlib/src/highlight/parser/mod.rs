//! Runs a grammar over lines of code, and says where each scope starts and ends.
//!
//! The result is that of syntect's `ParseState`. That searches the rest of the line for every
//! pattern of a context. Here a pattern is tried only where its prefilter lets it, which is
//! several times quicker.

mod matcher;
mod pattern;
mod prefilter;
mod rules;
#[cfg(test)]
mod tests;

use onig::Region;
use syntect::parsing::syntax_definition::{Context, MatchOperation};
use syntect::parsing::{Scope, ScopeStackOp, SyntaxReference};

use self::matcher::{ActiveRules, EntryGroups, LineMatcher, NextMatch, RuleMatch};
pub(super) use self::rules::GRAMMARS;
use self::rules::{RuleSet, Targets};

/// With so many contexts open, a rule that opens another does not match.
const MOST_OPEN: usize = 100;

/// A grammar that takes nothing so many times in a row is going round in circles.
const MOST_EMPTY_MATCHES: usize = 1000;

/// What happens to the stack of scopes at a byte of the line.
pub(super) type ScopeChange = (usize, ScopeStackOp);

pub(super) struct ScopeParser {
    open: Vec<OpenContext>,
    /// How many contexts were open when an overriding rule matched. Theirs no longer override.
    overridden: Vec<usize>,
    changes: Vec<ScopeChange>,
}

struct OpenContext {
    set: &'static RuleSet,
    overriding: Vec<&'static RuleSet>,
    groups: Option<EntryGroups>,
}

impl ScopeParser {
    pub(super) fn new(grammar: &SyntaxReference) -> Option<Self> {
        let set = RuleSet::start_of(grammar)?;
        Some(Self {
            open: vec![OpenContext { set, overriding: Vec::new(), groups: None }],
            overridden: Vec::new(),
            changes: vec![(0, ScopeStackOp::Push(grammar.scope))],
        })
    }

    /// The changes in the next line, unless it is too much for the grammar.
    pub(super) fn parse(&mut self, line: &str) -> Option<impl Iterator<Item = ScopeChange>> {
        let (mut matcher, mut start) = (LineMatcher::new(line), 0);
        let (mut empty_matches, mut last_empty_push) = (0, None);
        while empty_matches < MOST_EMPTY_MATCHES {
            let depth = self.open.len();
            while self.overridden.pop_if(|it| *it >= depth).is_some() {}
            let may_loop = last_empty_push == Some((start, depth));
            match matcher.next(&self.active()?, start, may_loop, depth < MOST_OPEN) {
                NextMatch::Match(found) => {
                    let is_push = matches!(found.rule.pattern.operation, MatchOperation::Push(_));
                    if found.end == start && is_push {
                        last_empty_push = Some((start, depth + 1));
                    }
                    empty_matches = if found.end == start { empty_matches + 1 } else { 0 };
                    start = found.end;
                    self.apply(&found, line, &matcher.region)?;
                }
                NextMatch::Loop if line.ceil_char_boundary(start + 1) < line.len() => {
                    start = line.ceil_char_boundary(start + 1);
                }
                NextMatch::Loop | NextMatch::End => return Some(self.changes.drain(..)),
            }
        }
        None
    }

    fn active(&self) -> Option<Vec<ActiveRules<'_>>> {
        let (innermost, mut active) = (self.open.last()?, Vec::with_capacity(4));
        let mut add = |set, is_overriding, groups| {
            active.push(ActiveRules { set, is_overriding, groups });
        };
        for context in &self.open[self.overridden.last().copied().unwrap_or(0)..] {
            context.overriding.iter().for_each(|set| add(*set, true, context.groups.as_ref()));
        }
        innermost.set.prototype().into_iter().for_each(|set| add(set, false, None));
        add(innermost.set, false, innermost.groups.as_ref());
        Some(active)
    }

    fn apply(&mut self, found: &RuleMatch, line: &str, region: &Region) -> Option<()> {
        let (current, targets) = (self.open.last()?.set.context, found.rule.targets()?);
        if found.is_overriding {
            self.overridden.push(self.open.len());
        }
        match found.rule.pattern.operation {
            MatchOperation::None => self.mark(found, region),
            MatchOperation::Pop => {
                self.pop(found.start, current.meta_content_scope.len());
                self.mark(found, region);
                self.pop(found.end, current.meta_scope.len());
                self.restore(found.end, current);
                self.open.pop();
            }
            MatchOperation::Push(_) => {
                for set in &targets.sets {
                    self.clear(found.start, set.context);
                    self.push(found.start, &set.context.meta_scope);
                }
                self.mark(found, region);
                if targets.sets.iter().any(|it| !it.context.meta_content_scope.is_empty()) {
                    self.enter_content(found.end, targets, None);
                }
                self.open_all(targets, Vec::new(), line, region);
            }
            MatchOperation::Set(_) => {
                self.restore(found.start, current);
                targets.sets.iter().for_each(|it| self.push(found.start, &it.context.meta_scope));
                self.mark(found, region);
                self.enter_content(found.end, targets, Some(current));
                let overriding = self.open.pop()?.overriding;
                self.open_all(targets, overriding, line, region);
            }
        }
        Some(())
    }

    /// Gives the match and its groups their scopes. Of two that start together, the longer is outside.
    fn mark(&mut self, found: &RuleMatch, region: &Region) {
        let (pattern, mut edges) = (found.rule.pattern, Vec::new());
        for (group, scopes) in pattern.captures.iter().flatten() {
            if let Some((start, end)) = region.pos(*group).filter(|(start, end)| start != end) {
                edges.extend([(start, Some(usize::MAX - end), scopes), (end, None, scopes)]);
            }
        }
        edges.sort_by_key(|&(at, rank, _)| (at, rank));
        self.push(found.start, &pattern.scope);
        for (at, rank, scopes) in edges {
            if rank.is_some() { self.push(at, scopes) } else { self.pop(at, scopes.len()) }
        }
        self.pop(found.end, pattern.scope.len());
    }

    /// Gives what follows a match the scopes of the contexts that it has entered.
    fn enter_content(&mut self, at: usize, targets: &Targets, replaced: Option<&Context>) {
        let entered: usize = targets.sets.iter().map(|it| it.context.meta_scope.len()).sum();
        let left = replaced.map_or(0, |it| it.meta_scope.len() + it.meta_content_scope.len());
        self.pop(at, entered + left);
        for set in &targets.sets {
            if replaced.is_some() {
                self.clear(at, set.context);
            }
            self.push(at, &set.context.meta_scope);
            self.push(at, &set.context.meta_content_scope);
        }
    }

    /// The first of `targets` takes over the rules that `inherited` has.
    fn open_all(
        &mut self,
        targets: &'static Targets,
        mut inherited: Vec<&'static RuleSet>,
        line: &str,
        region: &Region,
    ) {
        for (index, set) in targets.sets.iter().enumerate() {
            let mut overriding = std::mem::take(&mut inherited);
            overriding
                .extend(targets.overriding.as_deref().filter(|_| index + 1 == targets.sets.len()));
            let needs_groups =
                set.context.uses_backrefs || overriding.iter().any(|it| it.context.uses_backrefs);
            let groups = needs_groups.then(|| EntryGroups::new(line, region));
            self.open.push(OpenContext { set, overriding, groups });
        }
    }

    fn push(&mut self, at: usize, scopes: &[Scope]) {
        self.changes.extend(scopes.iter().map(|scope| (at, ScopeStackOp::Push(*scope))));
    }

    fn pop(&mut self, at: usize, count: usize) {
        self.changes.extend((count > 0).then_some((at, ScopeStackOp::Pop(count))));
    }

    fn clear(&mut self, at: usize, context: &Context) {
        self.changes.extend(context.clear_scopes.map(|it| (at, ScopeStackOp::Clear(it))));
    }

    fn restore(&mut self, at: usize, context: &Context) {
        self.changes.extend(context.clear_scopes.map(|_| (at, ScopeStackOp::Restore)));
    }
}
