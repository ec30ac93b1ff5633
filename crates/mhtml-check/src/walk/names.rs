//! What a name means, and the faults of names that mean nothing.

use std::rc::Rc;

use mhtml_eval::{Error, Location, nearest};
use mhtml_syntax::{Argument, Homonym, Shape, Span, Vocabulary};

use super::{Context, Level, Walk, has_placeholder, warning};
use crate::catalogue::{Builtin, Catalogue};
use crate::definitions::{Definitions, KnownDefinition};
use crate::expressions::blanked;
use crate::passage::Passage;
use crate::{Finding, OccurrenceKind};

/// How much of what follows an unknown name is looked at to tell markup from a slip.
const LOOK_AHEAD: usize = 512;

/// How many different unknown names in a page are compared with the known ones.
const MOST_SLIPS: usize = 2000;

/// The own rule of a tag that was left out is not at hand. This one passes over the elements that
/// have attributes, and leaves the others to [`Walk::absent_homonym`].
const ABSENT_HOMONYM: Homonym = Homonym::new(&["zone", "order"], |_| false);

pub(super) enum Meaning<'a> {
    Builtin(&'a Builtin),
    User(Rc<KnownDefinition>),
    /// A tag that was left out, and has the name of an element.
    AbsentHomonym,
    /// A closer, an element, a slip, or any other tag that was left out.
    Other,
}

/// The names that are known at one place.
pub(super) struct Names<'a, 'w> {
    pub(super) catalogue: &'a Catalogue,
    pub(super) definitions: &'w Definitions,
    pub(super) deferred: bool,
}

impl<'a> Names<'a, '_> {
    pub(super) fn meaning(&self, name: &str) -> (Meaning<'a>, Shape) {
        if let Some(definition) = self.definitions.get(name, self.deferred) {
            // Which of several definitions a body will meet is unknown, and weak reads as either.
            let unsure = self.deferred && !self.definitions.is_settled(name);
            (Meaning::User(definition.clone()), if unsure { Shape::Weak } else { definition.shape })
        } else if let Some(builtin) = self.catalogue.builtins.get(name) {
            (Meaning::Builtin(builtin), builtin.tag.shape())
        } else if self.catalogue.absent.contains_key(name) && self.catalogue.elements.contains(name)
        {
            (Meaning::AbsentHomonym, Shape::Simple)
        } else {
            (Meaning::Other, Shape::Mention)
        }
    }
}

impl<'a> Vocabulary for Names<'a, '_> {
    type Tag = Meaning<'a>;

    fn lookup(&self, name: &[u8]) -> Option<(Meaning<'a>, Shape)> {
        let name = str::from_utf8(name).ok().filter(|name| !name.is_empty())?;
        // This is asked at every `<`, and most names need no copy.
        let is_lower = name.bytes().all(|it| it.is_ascii() && !it.is_ascii_uppercase());
        Some(if is_lower { self.meaning(name) } else { self.meaning(&name.to_lowercase()) })
    }

    fn homonym(&self, meaning: &Meaning<'a>) -> Option<Homonym> {
        match meaning {
            Meaning::Builtin(builtin) => builtin.tag.homonym_rule(),
            Meaning::AbsentHomonym => Some(ABSENT_HOMONYM),
            _ => None,
        }
    }
}

impl Walk<'_> {
    /// Looks at a name after a `<` that starts no call. The text being read goes on to `end`.
    pub(super) fn mention(
        &mut self,
        passage: &Passage<'_>,
        span: Span,
        end: usize,
        context: Context,
    ) {
        let written = &passage.text[span.clone()];
        let name = written.to_lowercase();
        let place = || passage.location(span.clone());
        self.outline.mark(OccurrenceKind::Markup, place);
        self.in_comment |= name.starts_with("!--");
        if self.checker.catalogue.elements.contains(&name) {
            // Markup, the commonest case.
            self.lines.has_markup = true;
            self.in_code |= matches!(&*name, "script" | "style");
        } else if let Some(name) = name.strip_prefix('/') {
            self.in_code &= !matches!(name, "script" | "style");
            self.closer(name, place(), context);
        } else if self.marker(&name, place(), context) {
            // It parts two branches, or has been reported.
        } else if let Some(section) = self.checker.catalogue.absent.get(&name) {
            self.need(&name);
            self.facts.set_anything();
            self.find(context, absent(written, section, place()));
            if self.scanner(passage, end).opens_expression(span.start - 1) {
                let doubt = warning("this build cannot read expressions", place());
                self.add_doubt(doubt.with_hint("add the features of the tags that they call"));
            }
        } else if let Some(part) = self.checker.catalogue.left_out.get(&*name)
            && self.definitions.get(&name, true).is_none()
            // Plain words name elements in some XML or other, and there have a closer.
            && (name.contains(['-', ':']) || !self.closed.contains(&name))
        {
            let hint = format!("it is copied as text; the manual of 6.11 has it under `{part}`");
            self.facts.set_anything();
            self.find(context, warning(left_out(written), place()).with_hint(hint));
        } else if self.is_computed(&name, context) {
            self.doubt("the name of this tag", place());
        } else if !context.is_quiet
            && let Some(meant) = self.slip(&name)
            && !self.is_markup(passage, span.clone(), end, &meant, context)
        {
            if self.checker.catalogue.builtins.get(&meant).is_none_or(Builtin::may_set) {
                self.facts.set_anything();
            }
            let (message, hint) =
                (format!("there is no tag <{written}>"), format!("did you mean <{meant}>?"));
            self.find(context, Finding::warning(message, place(), hint).replacing(meant));
        } else if context.is_linted() && self.is_lost_call(passage, span.clone(), end, context) {
            let hint = match self.definitions.get(&name, true) {
                Some(_) => "its definition is not in force here; define it before this line".into(),
                None => {
                    format!("include the file that defines it; a custom element needs </{written}>")
                }
            };
            let message = format!("there is no tag <{written}>, so this is copied as text");
            self.find(context, Finding::warning(message, place(), hint));
        }
    }

    /// Whether an unknown name is spelled as only tags and custom elements are, and is never closed.
    fn is_lost_call(
        &self,
        passage: &Passage<'_>,
        span: Span,
        end: usize,
        context: Context,
    ) -> bool {
        let name = passage.text[span.clone()].to_lowercase();
        let is_name = name.starts_with(|it: char| it.is_ascii_alphabetic())
            && name.ends_with(|it: char| it.is_alphanumeric() || it == '?')
            && name.chars().all(|it| it.is_alphanumeric() || "-_:?".contains(it))
            && (name.contains("::")
                || (name.contains('-') && !name.contains(':'))
                || self.definitions.get(&name, true).is_some());
        let may_be_defined = self.may_define_more || self.facts.is_part || self.tested_names.contains(&name)
            // In a loop, a later definition is there from the second turn on.
            || (self.definitions.get(&name, true).is_some() && !(context.is_top && self.definitions.is_settled(&name)));
        if !is_name
            || may_be_defined
            || self.in_code
            || self.in_comment
            || self.closed.contains(&name)
        {
            return false;
        }
        let Ok(last) = self
            .scanner(passage, passage.text.floor_char_boundary(end.min(span.end + LOOK_AHEAD)))
            .tag_end(span.start - 1)
        else {
            return false;
        };
        // In a sentence that is an argument, or in a page of plain text, it stands for what a reader fills in.
        let is_alone = passage.text[..span.start - 1].trim_end().is_empty()
            && passage.text[last + 1..end].trim_start().is_empty();
        let is_prose = (context.level == Level::Word && !is_alone)
            || self.page.to_string_lossy().contains(".txt.");
        !is_prose && !passage.text[..last].ends_with('/')
    }

    /// Counts a tag that was left out, unless it looks like the element of its name: one that is
    /// closed somewhere, and has too few words to be a sum.
    pub(super) fn absent_homonym(&mut self, name: &str, words: usize) {
        if words > 1 || !self.closed.contains(name) {
            self.need(name);
        }
    }

    fn closer(&mut self, name: &str, place: Location, context: Context) {
        let hint = match self.names(context).meaning(name).1 {
            shape if shape == Shape::Mention || self.checker.catalogue.elements.contains(name) => {
                self.closed.insert(name.to_owned());
                return;
            }
            _ if context.level == Level::Word => return,
            Shape::Simple if self.elements.contains(name) => return,
            Shape::Simple => {
                self.closed_tags.insert(name.to_owned());
                format!("<{name}> has no body and needs no closer")
            }
            _ => {
                format!("no <{name}> is open here; a closer must spell the name as its opener does")
            }
        };
        self.find(context, warning(format!("stray closer </{name}>"), place).with_hint(hint));
    }

    /// Whether a call or a placeholder makes `name`, in text that may be read again.
    fn is_computed(&self, name: &str, context: Context) -> bool {
        let is_tag = |name| self.names(context).meaning(name).1 != Shape::Mention;
        let (start, call) = name.split_once('<').unwrap_or((name, ""));
        let from_call = (start.is_empty() || context.is_template) && is_tag(call);
        (from_call && !context.is_top) || (name.starts_with('%') && has_placeholder(name, context))
    }

    /// The tag that the unknown `name` is nearly the name of.
    pub(super) fn slip(&mut self, name: &str) -> Option<String> {
        let is_name = name.len() >= 3
            && name.chars().all(|it| it.is_alphanumeric() || "-_:%?".contains(it))
            && self.definitions.get(name, true).is_none();
        if is_name && self.slips.len() < MOST_SLIPS && !self.slips.contains_key(name) {
            let known = self.checker.catalogue.names().chain(self.definitions.names());
            self.slips.insert(name.to_owned(), nearest(name, known).map(str::to_owned));
        }
        self.slips.get(name)?.clone()
    }

    /// Whether the name at `span` is used as a custom element or a comparison would be, rather
    /// than as the tag `meant`.
    fn is_markup(
        &self,
        passage: &Passage<'_>,
        span: Span,
        end: usize,
        meant: &str,
        context: Context,
    ) -> bool {
        let (text, name) = (&passage.text, &passage.text[span.clone()]);
        let follows_operand =
            text[..span.start - 1].ends_with(|it: char| it.is_alphanumeric() || ")]".contains(it));
        let ahead = &text[span.end..text.floor_char_boundary(end.min(span.end + LOOK_AHEAD))];
        let ahead = &*blanked(ahead);
        let opener = ahead.split_once('>').map_or(ahead, |(opener, _)| opener);
        let is_code = opener.contains([';', '{']) || opener.len() == ahead.len();
        if opener.ends_with('/') || (follows_operand && is_code) {
            return true;
        }
        let (meaning, shape) = self.names(Context { is_deferred: true, ..context }).meaning(meant);
        let least = if let Meaning::Builtin(it) = meaning { it.signature.least } else { 0 };
        let arguments =
            self.scanner(passage, end).arguments(span.end..span.end + opener.len(), true);
        let words = arguments.filter(|it| matches!(it, Argument::Positional(_))).count();
        let lacks_words = least > 0 && words == 0;
        self.closed.contains(&name.to_lowercase())
            && (matches!(shape, Shape::Simple | Shape::Mention) || lacks_words)
    }
}

pub(super) fn left_out(name: &str) -> String {
    format!("<{name}> is a tag of Meta-HTML 6.11 that is left out here")
}

pub(super) fn absent(name: &str, section: &str, place: Location) -> Error {
    warning(format!("this build lacks the tag <{name}>"), place)
        .with_hint(format!("build with the feature `{section}`"))
}
