//! What one call site and one definition make together, worked out once for the pair.

use std::ops::Range;
use std::sync::{Arc, Weak};

use mhtml_syntax::Placeholder;
use once_cell::race::OnceBox;

use super::DefinitionKind;
use super::parameter::{TagParameter, Takes};
use super::template::Template;
use crate::error::Result;
use crate::limits::{Charge, memory, steps};
use crate::run::{Block, Cut, Site};
use crate::source::{AllowanceShare, SourceBuilder, SourceText};
use crate::value::Text;

pub(super) struct Prepared {
    /// Weak, since a recursive tag's call site is part of its own template.
    template: Weak<Template>,
    /// The text with the call's source pasted in, unless it is the template's own or has `%xbody`.
    pub(super) text: Option<Block>,
    /// The body of a simple tag.
    argument_text: Option<Block>,
    /// For each parameter, the blocks that it takes if they are not the call's own.
    pub(super) taken: Vec<Vec<Block>>,
    /// Whether that text is blank.
    pub(super) is_blank: bool,
    pub(super) grant: Option<AllowanceShare>,
    /// What the same site made with another definition.
    pub(super) alternative: OnceBox<Self>,
    /// Keeps the address in a [`Pairing`] from being used again.
    _source: triomphe::Arc<SourceText>,
    charge: Charge,
}

/// Identifies the pair that a [`Prepared`] is for.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Pairing {
    template: usize,
    source: usize,
    opener: Range<usize>,
    body: Option<Range<usize>>,
    comments: bool,
}

impl Pairing {
    pub(super) fn new(template: &Arc<Template>, site: &Site) -> Self {
        Self {
            template: Arc::as_ptr(template).addr(),
            source: site.opener.source.as_ptr().addr(),
            opener: site.opener.span.clone(),
            body: site.body.as_ref().map(|body| body.span.clone()),
            comments: site.dialect.has_comments,
        }
    }
}

impl Prepared {
    pub(super) fn new(template: &Arc<Template>, site: &Site) -> Result<Self> {
        let is_simple = matches!(template.kind, DefinitionKind::Function | DefinitionKind::Simple);
        let mut prepared = Self {
            template: Arc::downgrade(template),
            text: None,
            argument_text: is_simple.then(|| site.argument_text(Cut::AfterSpaces)).transpose()?,
            taken: Vec::with_capacity(template.parameters.len()),
            is_blank: false,
            grant: None,
            alternative: OnceBox::new(),
            _source: site.opener.source.clone(),
            charge: Charge::default(),
        };
        let mut size = size_of::<Self>();
        for parameter in &template.parameters {
            let blocks = taken(parameter, site)?;
            size += size_of_val(&blocks) + blocks.capacity() * size_of::<Block>();
            prepared.taken.push(blocks);
            prepared.charge.set(size);
            memory::check(0)?;
        }
        if !template.placeholders.is_empty() && !template.evaluates_body_first {
            prepared.text = Some(prepared.paste(template, site, Block::written)?);
        }
        prepared.is_blank = prepared.text.as_ref().is_some_and(Block::is_blank);
        Ok(prepared)
    }

    pub(super) fn is_for(&self, template: &Arc<Template>) -> bool {
        std::ptr::eq(self.template.as_ptr(), Arc::as_ptr(template))
    }

    /// The length of the text that this holds on to.
    pub(super) fn weight(&self) -> usize {
        self.text.iter().chain(&self.argument_text).map(|block| block.span.len()).sum()
    }

    /// The call's body, unless it is blank.
    pub(super) fn body<'a>(&'a self, site: &'a Site) -> Option<&'a Block> {
        self.argument_text.as_ref().or(site.body.as_deref()).filter(|body| !body.is_blank())
    }

    /// The template's text with each placeholder replaced. `evaluate` gives each `%xbody`.
    pub(super) fn paste(
        &self,
        template: &Template,
        site: &Site,
        mut evaluate: impl FnMut(&Block) -> Result<Text>,
    ) -> Result<Block> {
        let (mut text, mut from) = (SourceBuilder::default(), template.text.span.start);
        let body = self.body(site);
        let is_whole_lines = body.is_none_or(|it| it.source.text[it.span.clone()].ends_with('\n'));
        for (span, placeholder) in &template.placeholders {
            steps::pace(site.opener.span.len())?;
            // Whole lines take the place of a tidy line that has only `%body`.
            let may_replace_line = *placeholder == Placeholder::Body && is_whole_lines;
            let line = may_replace_line.then(|| template.text.lines(site.dialect).of_only(span));
            let span = line.flatten().unwrap_or(span.clone());
            text.copy(&template.text.source, from..span.start)?;
            from = span.end;
            match (placeholder, body) {
                (Placeholder::WordOrEscape(position), _) if *position >= site.positional.len() => {
                    from = span.start;
                }
                (Placeholder::Word(position) | Placeholder::WordOrEscape(position), _) => {
                    let word = site.positional.get(*position).filter(|word| !word.is_blank());
                    word.map_or(Ok(()), |word| word.paste(&mut text))?;
                }
                (Placeholder::Attributes, _) => {
                    site.argument_text(Cut::AfterSpaces)?.paste(&mut text)?
                }
                (Placeholder::Percent, _) => text.insert(&"%".into())?,
                (Placeholder::Body, Some(body)) => body.paste(&mut text)?,
                (Placeholder::QuotedBody, Some(body)) => text.insert(&body.written()?.quoted()?)?,
                (Placeholder::EvaluatedBody, Some(body)) => text.insert(&evaluate(body)?)?,
                (_, None) => {}
            }
        }
        text.copy(&template.text.source, from..template.text.span.end)?;
        Ok(Block::whole(text.finish(), 0))
    }
}

fn taken(parameter: &TagParameter, site: &Site) -> Result<Vec<Block>> {
    Ok(match (parameter.takes, parameter.is_array) {
        (Takes::Rest(from), false) if site.positional.len().saturating_sub(from) > 1 => {
            vec![Block::joined(&site.positional[from..], " ", 0)?]
        }
        (Takes::Attributes, false) => vec![site.argument_text(Cut::Whole)?],
        (Takes::Attributes, true) => site.cut(Cut::Words)?.0,
        _ => Vec::new(),
    })
}
