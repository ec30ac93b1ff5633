//! One stretch of text and the call after it.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use mhtml_syntax::{Fault, Item, MAX_NESTING, Token};
use once_cell::sync::OnceCell;

use super::{Block, Permit, Site, Source};
use crate::ledger::{self, Charge};
use crate::plan::{Compiler, Place};
use crate::value::Literal;
use crate::vars::{Builtins, Meaning};
use crate::{Error, ErrorKind, Result};

/// Where the step that starts at some offset is kept, once it has been read.
pub(crate) type Link = OnceCell<Box<Step>>;

pub(crate) struct Step {
    /// The fingerprint of the last vocabulary under which the text was seen to read this way.
    pub(crate) valid_for: AtomicU64,
    pub(crate) text: Range<usize>,
    /// Whether there is anything to copy. Empty data counts.
    pub(crate) has_text: bool,
    /// A copy of the text if it is short and all source, which is quicker to write.
    pub(crate) literal: Literal,
    /// Whether the step has no text and is all of its block.
    pub(crate) is_whole: bool,
    pub(crate) action: Action,
    pub(crate) end: usize,
    pub(crate) next: Link,
    /// How the same text reads under other definitions.
    pub(crate) alternative: Link,
    pub(crate) permit: Option<Permit>,
    comments: bool,
    /// The engine whose tags the plan is made of.
    stamp: u64,
    charge: Charge,
}

#[expect(clippy::large_enum_variant, reason = "nearly every step has a call")]
#[repr(u8)]
pub(crate) enum Action {
    None,
    Call(Site),
    /// The name of a tag of a section that was left out.
    Absent {
        section: &'static str,
        name: Range<usize>,
    },
}

impl Step {
    pub(crate) fn new(
        block: &Block,
        item: Item<Meaning>,
        comments: bool,
        builtins: &Builtins,
    ) -> Result<Self> {
        let action = match item.token {
            Token::Call(call) if usize::from(block.depth) >= MAX_NESTING => {
                return Err(fault_error(block, Fault::TooDeep, call.name));
            }
            Token::Call(call) => Action::Call(Site::new(block, call, comments)?),
            Token::Mention(Meaning::Absent(section), name) => Action::Absent { section, name },
            Token::Fault(fault, name) => return Err(fault_error(block, fault, name)),
            _ => Action::None,
        };
        let text = &block.source.text;
        let has_text = !item.text.is_empty() || !text.slice(item.text.clone()).is_void();
        Ok(Self {
            valid_for: AtomicU64::new(0),
            literal: Literal::default(),
            is_whole: !has_text && (item.text.start..item.end) == block.span,
            stamp: builtins.stamp(),
            has_text,
            text: item.text,
            action,
            end: item.end,
            next: Link::new(),
            alternative: Link::new(),
            permit: None,
            comments,
            charge: Charge::new(size_of::<Self>()),
        })
    }

    /// Does the work that pays off only for a step that is kept.
    pub(crate) fn compile(&mut self, block: &Block, builtins: &Builtins) {
        if self.has_text && !block.source.text.has_data() {
            self.literal = Literal::new(&block.source.text[self.text.clone()]).unwrap_or_default();
        }
        if let Action::Call(site) = &mut self.action {
            site.plan = Compiler::plan(builtins, site);
            self.charge.set(size_of::<Self>() + site.plan.steps as usize * 4 * size_of::<Place>());
        }
    }

    #[inline(always)]
    pub(crate) fn is_valid_for(&self, fingerprint: u64) -> bool {
        self.valid_for.load(Relaxed) == fingerprint
    }

    /// Whether reading from this step's start gave what the step holds.
    pub(crate) fn matches(
        &self,
        item: &Item<Meaning>,
        comments: bool,
        builtins: &Builtins,
    ) -> bool {
        (&self.text, self.end, self.comments, self.stamp)
            == (&item.text, item.end, comments, builtins.stamp())
            && match (&self.action, &item.token) {
                (Action::Call(site), Token::Call(call)) => site.callee.is(call.tag),
                (Action::Absent { .. }, Token::Mention(..)) => true,
                (Action::None, Token::End | Token::Comment | Token::Pause) => true,
                _ => false,
            }
    }
}

fn fault_error(block: &Block, fault: Fault, name: Range<usize>) -> Error {
    let tag = &block.source.text[name.clone()];
    let syntax = |message| Error::with_kind(ErrorKind::Syntax, message);
    let error = match fault {
        Fault::NoEnd => syntax(format!("unclosed tag <{tag}"))
            .with_hint("its `>` is missing, or a `\"` or `<` inside it has no partner"),
        Fault::NoCloser => syntax(format!("unclosed container <{tag}>"))
            .with_hint(format!("add </{tag}> after its body")),
        Fault::NoRoom => ledger::exceeded(),
        _ => syntax(format!("nesting limit of {MAX_NESTING} tags inside each other exceeded")),
    };
    error.at(Source::locate(&block.source, name.start - 1..name.end))
}

/// A chain is as long as its text and a tree as deep as its macros, so neither may be dropped by
/// plain recursion.
impl Drop for Step {
    fn drop(&mut self) {
        let mut next = std::mem::take(&mut self.next);
        stacker::maybe_grow(64 << 10, 1 << 20, || {
            self.action = Action::None;
            self.alternative = Link::new();
            while let Some(step) = next.get_mut() {
                next = std::mem::take(&mut step.next);
            }
        });
    }
}
