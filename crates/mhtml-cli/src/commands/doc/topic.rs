//! What can be described.

use mhtml_eval::{Role, Section, Tag};

use super::defined::Defined;
use super::{in_expression, summary};

#[derive(Clone, Copy)]
pub(super) enum Topic<'a> {
    Index,
    Section(&'a Section),
    Tag(&'a Section, &'a Tag),
    Defined(&'a Defined),
}

/// All that a build has.
pub(super) struct Topics<'a> {
    pub(super) sections: &'a [Section],
    pub(super) defined: Vec<Defined>,
}

/// A tag that a call runs in place of another of the same name.
pub(super) struct Replacement<'a> {
    pub(super) topic: Topic<'a>,
    /// A sentence that says where it comes from.
    pub(super) notice: String,
    documentation: &'a str,
}

impl Topics<'_> {
    /// Each name with its topic. Of two tags with one name, the later counts.
    pub(super) fn topics(&self) -> Vec<(&str, Topic<'_>)> {
        let mut topics = Vec::new();
        for section in self.sections {
            topics.push((section.name(), Topic::Section(section)));
            for tag in section.tags() {
                topics.extend(tag.names().map(|name| (name, Topic::Tag(section, tag))));
            }
        }
        topics.extend(self.defined.iter().map(|it| (it.name.as_str(), Topic::Defined(it))));
        topics
    }

    pub(super) fn replacement(&self, tag: &Tag) -> Option<Replacement<'_>> {
        let (_, topic) = self.topics().into_iter().rfind(|(name, topic)| {
            name.eq_ignore_ascii_case(tag.name()) && !matches!(topic, Topic::Section(_))
        })?;
        let (notice, documentation) = match topic {
            Topic::Tag(section, last) if !std::ptr::eq(last, tag) => {
                (format!("Overridden by the section `{}`.", section.name()), last.documentation())
            }
            Topic::Defined(last) => ("Overridden by this program.".into(), &*last.documentation),
            _ => return None,
        };
        Some(Replacement { topic, notice, documentation })
    }

    /// What a call of `tag` gives in an expression, if that needs saying and the build has expressions.
    pub(super) fn in_expression(&self, tag: &Tag) -> Option<String> {
        let mut roles = self.sections.iter().flat_map(Section::tags).filter_map(Tag::declared_role);
        in_expression(tag).filter(|_| roles.any(|role| matches!(role, Role::Expression(_))))
    }

    /// What the list of a section says of one of its tags.
    pub(super) fn summary(&self, tag: &Tag) -> String {
        match self.replacement(tag) {
            Some(it) => format!("{} {}", it.notice, summary(it.documentation)),
            None => summary(tag.documentation()).to_owned(),
        }
    }
}
