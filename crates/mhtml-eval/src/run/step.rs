//! One stretch of text and the call after it.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use mhtml_syntax::{Item, MAX_NESTING, SyntaxError, Token};
use once_cell::sync::OnceCell;

use super::tidy::StepReading;
use super::vocabulary::NameMeaning;
use super::{Block, Node, Session, Site};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::{Charge, memory};
use crate::output::Literal;
use crate::source::{AllowanceShare, Extent};
use crate::value::Name;
use crate::vars::SourceDialect;

/// Where the step that starts at some offset is kept, once it has been read.
pub(super) type Link = OnceCell<Box<Step>>;

/// No session publishes this fingerprint.
const NEVER: u64 = u64::MAX;

pub(super) struct Step {
    /// The fingerprint of the last vocabulary under which the text was seen to read this way.
    valid_for: AtomicU64,
    /// A copy of `valid_for` if one call is all of the block, so that one comparison tells both.
    sole_for: AtomicU64,
    pub(super) literal: Option<Literal>,
    pub(super) node: Node,
    pub(super) is_last: bool,
    pub(super) is_whole: bool,
    pub(super) end: usize,
    pub(super) next: Link,
    /// How the same text reads under other definitions.
    pub(super) alternative: Link,
    pub(super) grant: Option<AllowanceShare>,
    text: Range<usize>,
    meaning: Option<NameMeaning>,
    dialect: SourceDialect,
    /// The engine whose tags it was read with.
    stamp: u64,
    _charge: Charge,
}

impl Step {
    pub(super) fn new(
        session: &Session,
        block: &Block,
        StepReading { item, line }: StepReading,
        dialect: SourceDialect,
    ) -> Result<Self> {
        let (meaning, site) = match item.token {
            Token::Call(call) if usize::from(block.depth) >= MAX_NESTING => {
                return Err(fault_error(block, SyntaxError::TooDeep, call.name));
            }
            Token::Call(call) => {
                (Some(call.tag), Some(Site::new(block, call, dialect, session.is_optimized())?))
            }
            Token::Mention(meaning, name) => {
                (Some(meaning), Some(Site::bare(block.source.clone(), name)))
            }
            Token::Fault(fault, name) => return Err(fault_error(block, fault, name)),
            _ => (None, None),
        };
        let is_last = item.end == block.span.end;
        let compile = |(meaning, mut site): (NameMeaning, Site)| {
            site.is_last = is_last;
            let node = session.compile(meaning, Name::new(site.name()), site, dialect);
            line.into_iter().fold(node, |node, line| line.compile(block, node))
        };
        let literal =
            Literal::new(Extent { source: block.source.clone(), span: item.text.clone() });
        Ok(Self {
            valid_for: AtomicU64::new(NEVER),
            sole_for: AtomicU64::new(NEVER),
            node: meaning.zip(site).map_or_else(Node::idle, compile),
            is_last,
            is_whole: meaning.is_some()
                && literal.is_none()
                && (item.text.start..item.end) == block.span,
            literal,
            end: item.end,
            next: Link::new(),
            alternative: Link::new(),
            grant: None,
            text: item.text,
            meaning,
            dialect,
            stamp: session.engine.0.builtins.stamp,
            _charge: Charge::new(size_of::<Self>()),
        })
    }

    pub(super) fn has_call(&self) -> bool {
        self.meaning.is_some()
    }

    pub(super) fn call_start(&self) -> usize {
        self.node.site().opener.span.start
    }

    pub(super) fn is_valid_for(&self, fingerprint: u64) -> bool {
        self.valid_for.load(Relaxed) == fingerprint
    }

    /// The node, if the step is valid and is one call that is all of its block.
    pub(super) fn sole_node(&self, fingerprint: u64) -> Option<&Node> {
        (self.sole_for.load(Relaxed) == fingerprint).then_some(&self.node)
    }

    pub(super) fn make_valid_for(&self, fingerprint: u64) {
        self.valid_for.store(fingerprint, Relaxed);
        self.sole_for.store(if self.is_whole { fingerprint } else { NEVER }, Relaxed);
    }

    /// Whether reading from this step's start gave what the step holds.
    pub(super) fn matches(
        &self,
        item: &Item<NameMeaning>,
        dialect: SourceDialect,
        stamp: u64,
    ) -> bool {
        let meaning = match &item.token {
            Token::Call(call) => Some(call.tag),
            Token::Mention(meaning, _) => Some(*meaning),
            Token::Fault(..) => return false,
            _ => None,
        };
        (&self.text, self.end, self.meaning, self.dialect, self.stamp)
            == (&item.text, item.end, meaning, dialect, stamp)
    }
}

pub(super) fn fault_error(block: &Block, fault: SyntaxError, name: Range<usize>) -> Error {
    let tag = &block.source.text[name.clone()];
    let syntax = |message| Error::with_kind(ErrorKind::Syntax, message);
    let is_closed_later = || block.source.text[block.span.end..].contains(&format!("</{tag}>"));
    let line = block.source.text[name.start..].lines().next().unwrap_or_default();
    let error = match fault {
        SyntaxError::NoEnd if line.contains("<$ ") || tag == "$" => {
            syntax(format!("unclosed tag <{tag}: no `>` ends it")).with_hint(
                "in an expression, a `>` after white space compares; to end one, write it as in <$ n>, \
                 and see that each quote has a partner",
            )
        }
        SyntaxError::NoEnd => syntax(format!("unclosed tag <{tag}"))
            .with_hint("its `>` is missing, or a `\"` or `<` inside it has no partner"),
        SyntaxError::NoCloser if is_closed_later() => syntax(format!("unclosed container <{tag}>"))
            .with_hint(format!(
                "add </{tag}> before the argument or body that holds it ends; in an argument, write <group <{tag} ...>...</{tag}>>"
            )),
        SyntaxError::NoCloser => syntax(format!("unclosed container <{tag}>"))
            .with_hint(format!("add </{tag}> after its body")),
        SyntaxError::NoRoom => memory::exceeded(),
        _ => syntax(format!("nesting limit of {MAX_NESTING} tags inside each other exceeded")),
    };
    match block.source.locate(name.start - 1..name.end) {
        None if matches!(fault, SyntaxError::NoEnd | SyntaxError::NoCloser) => error.with_hint(
            "this is in a value that is evaluated again; <get-var-once> gives one as it is",
        ),
        place => error.at(place),
    }
}

/// A chain is as long as its text and a tree as deep as its macros, so neither may be dropped by
/// plain recursion.
impl Drop for Step {
    fn drop(&mut self) {
        let mut next = std::mem::take(&mut self.next);
        stacker::maybe_grow(64 << 10, 1 << 20, || {
            self.node = Node::idle();
            self.alternative = Link::new();
            while let Some(step) = next.get_mut() {
                next = std::mem::take(&mut step.next);
            }
        });
    }
}
