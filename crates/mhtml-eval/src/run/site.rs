//! A call as it is written.

use std::fmt;
use std::ops::Range;
use std::sync::LazyLock;

use mhtml_syntax::{Argument, Scanner, is_space};
use triomphe::Arc;

use super::vocabulary::NameMeaning;
use super::{Access, Block, Cut, Place, Select, Tag};
use crate::error::{Error, Location, Result};
use crate::limits::{Charge, memory};
use crate::source::{Extent, SourceBuilder, SourceText};
use crate::value::{Name, Text, Value};
use crate::vars::SourceDialect;

/// One call as it is written in a page, which a [compiled](crate::Tag::compiled) tag makes a
/// [`Node`](crate::Node) of. It has the arguments, but no variables to evaluate them with.
pub struct Site {
    pub(crate) positional: Box<[Block]>,
    pub(crate) keywords: Box<[Keyword]>,
    pub(crate) body: Option<Box<Block>>,
    /// From the `<` through the `>`.
    pub(crate) opener: Extent,
    pub(crate) dialect: SourceDialect,
    /// Whether anything may be worked out before the call runs.
    pub(crate) is_optimized: bool,
    /// Whether reading an unset variable gets a warning.
    pub(crate) warns_of_unset: bool,
    /// Whether the call is made in an expression, as in `upcase(name)`.
    pub(crate) is_in_expression: bool,
    /// Whether nothing follows it in its block.
    pub(super) is_last: bool,
    /// The declaration, if the tag is built in.
    pub(super) tag: Option<&'static Tag>,
    name: Range<usize>,
    /// The argument text, unless the arguments are given values.
    arguments: Option<Range<usize>>,
    depth: u16,
    _charge: Charge,
}

pub(crate) struct Keyword {
    name: Block,
    value: Block,
    /// The name as a parameter's, unless it has data in it.
    folded: Option<Name>,
    /// How many positional words stand before it.
    after: usize,
}

impl Keyword {
    fn new(name: Block, value: Block, after: usize) -> Self {
        let folded = Name::from_bytes(&name.source.bytes()[name.span.clone()]);
        Self { name, value, folded, after }
    }
}

impl Site {
    /// As [`Call::args`](crate::Call::args).
    #[inline]
    pub fn args(&self) -> &[Block] {
        &self.positional
    }

    /// As [`Call::arg`](crate::Call::arg).
    pub fn arg<'a>(&'a self, argument: impl Select<'a>) -> Option<&'a Block> {
        argument.select(self)
    }

    /// A clone of an argument or the body, for a node to keep. One that is missing is empty.
    pub fn block<'a>(&'a self, argument: impl Select<'a>) -> Block {
        let empty = || Block::given(Value::EMPTY, self.opener.source.clone(), self.name.clone());
        argument.select(self).map_or_else(empty, Block::clone)
    }

    /// As [`Call::body`](crate::Call::body).
    pub fn body(&self) -> Option<&Block> {
        self.body.as_deref()
    }

    /// As [`Call::pairs`](crate::Call::pairs).
    #[inline]
    pub fn pairs(&self) -> impl Iterator<Item = (&Block, Option<&Block>)> {
        let (site, mut words, mut keywords) = (self, 0, 0);
        std::iter::from_fn(move || match site.keywords.get(keywords) {
            Some(keyword) if keyword.after == words => {
                keywords += 1;
                Some((&keyword.name, Some(&keyword.value)))
            }
            _ => {
                words += 1;
                site.positional.get(words - 1).map(|word| (word, None))
            }
        })
    }

    /// An argument as the name of a variable. One that is missing is blank.
    pub fn place<'a>(&'a self, argument: impl Select<'a>) -> Place {
        argument.select(self).map_or_else(Place::blank, |it| Place::new(it, self))
    }

    pub(super) fn bare(source: Arc<SourceText>, name: Range<usize>) -> Self {
        Self {
            positional: Box::default(),
            keywords: Box::default(),
            body: None,
            opener: Extent { source, span: name.start.saturating_sub(1)..name.end },
            dialect: SourceDialect { has_comments: true, tracks_calls: false, is_tidy: false },
            is_optimized: false,
            warns_of_unset: false,
            is_in_expression: false,
            is_last: true,
            tag: None,
            name,
            arguments: None,
            depth: 0,
            _charge: Charge::default(),
        }
    }

    /// Where the embedding program, or a section's hook, acts as a tag.
    pub(crate) fn host() -> &'static Self {
        static HOST: LazyLock<Site> =
            LazyLock::new(|| Site::bare(SourceText::computed(Text::new()), 0..0));
        &HOST
    }

    pub(super) fn new(
        block: &Block,
        call: mhtml_syntax::CallParts<NameMeaning>,
        dialect: SourceDialect,
        is_optimized: bool,
    ) -> Result<Self> {
        let (source, depth) = (&block.source, block.depth + 1);
        let mut site = Self {
            body: call.body.map(|body| Box::new(Block::new(source.clone(), body, depth))),
            dialect,
            is_optimized,
            arguments: Some(call.arguments.clone()),
            depth,
            ..Self::bare(source.clone(), call.name)
        };
        site.opener.span.end = call.arguments.end + 1;
        let (positional, keywords) = site.cut(call.tag.cut())?;
        (site.positional, site.keywords) = (positional.into(), keywords.into());
        let body = site.body.as_deref().map_or(0, size_of_val);
        let arguments = size_of_val(&*site.positional) + size_of_val(&*site.keywords);
        // The node holds the site, and about as much again as the arguments.
        site._charge.set(size_of::<Self>() + 2 * arguments + body);
        Ok(site)
    }

    /// A call with values for arguments, which errors take for this one.
    pub(crate) fn invocation(&self, positional: &[Value], keywords: &[(&str, Value)]) -> Self {
        let given = |value: &Value| {
            Block::given(value.clone(), self.opener.source.clone(), self.name.clone())
        };
        let keyword = |(name, value): &(&str, Value)| Keyword {
            name: Block::whole(SourceText::computed(Text::source(name)), 0),
            value: given(value),
            folded: Some(Name::new(name)),
            after: positional.len(),
        };
        Self {
            positional: positional.iter().map(given).collect(),
            keywords: keywords.iter().map(keyword).collect(),
            is_optimized: self.is_optimized,
            ..Self::bare(self.opener.source.clone(), self.name.clone())
        }
    }

    /// The call that is written at `span` of an expression, whose tag has the `name` there.
    pub(super) fn in_expression(
        text: &Block,
        span: Range<usize>,
        name: Range<usize>,
        arguments: impl Iterator<Item = (Option<Block>, Block)>,
    ) -> Self {
        let mut site = Self::bare(text.source.clone(), name);
        (site.opener.span, site.depth, site.is_in_expression) = (span, text.depth + 1, true);
        site.with_arguments(arguments)
    }

    /// The same call with these arguments, each with its keyword if it has one.
    pub(super) fn with_arguments(
        &self,
        arguments: impl Iterator<Item = (Option<Block>, Block)>,
    ) -> Self {
        let (mut positional, mut keywords) = (Vec::new(), Vec::new());
        for (name, value) in arguments {
            match name {
                Some(name) => keywords.push(Keyword::new(name, value, positional.len())),
                None => positional.push(value),
            }
        }
        Self {
            _charge: Charge::new(
                size_of::<Self>() + size_of_val(&*positional) + size_of_val(&*keywords),
            ),
            positional: positional.into(),
            keywords: keywords.into(),
            body: None,
            opener: self.opener.clone(),
            name: self.name.clone(),
            arguments: None,
            ..*self
        }
    }

    /// Makes one argument of the positional ones, for a tag that does not cut its text into words.
    pub(super) fn join_words(&mut self, cut: Cut) -> Result<()> {
        if self.positional.len() > 1 && !matches!(cut, Cut::Keywords | Cut::Words) {
            let separator = if cut == Cut::Joined { "" } else { " " };
            self.positional = [Block::joined(&self.positional, separator, self.depth)?].into();
            self.keywords.iter_mut().for_each(|keyword| keyword.after = 1);
        }
        Ok(())
    }

    /// All the arguments, each with its keyword if it has one.
    pub(super) fn arguments(&self) -> impl Iterator<Item = (Option<&Block>, &Block)> {
        self.pairs().map(|(word, value)| value.map_or((None, word), |value| (Some(word), value)))
    }

    /// What `tag` does with the variable that `argument` names, if it has declared that.
    pub(super) fn access(&self, tag: &Tag, argument: &Block) -> Option<Access> {
        match self.position(argument) {
            _ if !tag.takes_names() => None,
            Some(position) => tag.access(position),
            None => {
                let keyword = self.keywords.iter().find(|it| std::ptr::eq(&it.value, argument))?;
                tag.keyword_access(&keyword.name.source_text()?)
            }
        }
    }

    /// Which of the positional arguments `argument` is.
    pub(super) fn position(&self, argument: &Block) -> Option<usize> {
        let offset =
            std::ptr::from_ref(argument).addr().checked_sub(self.positional.as_ptr().addr())?;
        Some(offset / size_of::<Block>()).filter(|position| *position < self.positional.len())
    }

    /// The same call, with a value for its body.
    #[cfg(feature = "serde")]
    pub(super) fn with_body(self, body: Value) -> Self {
        let body = Block::given(body, self.opener.source.clone(), self.name.clone());
        Self { body: Some(Box::new(body)), ..self }
    }

    /// Cuts the argument text into positional arguments and keywords.
    pub(crate) fn cut(&self, cut: Cut) -> Result<(Vec<Block>, Vec<Keyword>)> {
        let (mut positional, mut keywords) = (Vec::new(), Vec::new());
        let span = match (&self.arguments, cut) {
            (Some(span), Cut::Keywords | Cut::Words | Cut::Joined) => span.clone(),
            _ => return Ok((vec![self.argument_text(cut)?], keywords)),
        };
        let block = |word| Block::word(&self.opener.source, &word, self.depth);
        let scanner = Scanner::new(self.opener.source.bytes()).comments(self.dialect.has_comments);
        for argument in scanner.arguments(span, cut != Cut::Words) {
            match argument {
                Argument::Positional(word) => positional.push(block(word)?),
                Argument::Keyword(name, value) => {
                    keywords.push(Keyword::new(block(name)?, block(value)?, positional.len()));
                }
            }
            memory::check(2 * (size_of_val(&positional[..]) + size_of_val(&keywords[..])))?;
        }
        if cut == Cut::Joined && positional.len() > 1 {
            positional = vec![Block::joined(&positional, "", self.depth)?];
        }
        Ok((positional, keywords))
    }

    /// The argument text as one block, less the leading white space that `cut` drops.
    pub(crate) fn argument_text(&self, cut: Cut) -> Result<Block> {
        let Some(span) = &self.arguments else {
            let mut text = SourceBuilder::default();
            for (position, (keyword, value)) in
                self.arguments().filter(|it| self.is_in_expression || it.0.is_none()).enumerate()
            {
                text.insert(&Text::from(if position == 0 { "" } else { " " }))?;
                if let Some(keyword) = keyword {
                    keyword.paste(&mut text).and_then(|()| text.insert(&"=".into()))?;
                }
                value.paste(&mut text)?;
            }
            return Ok(Block::whole(text.finish(), self.depth));
        };
        let spaces =
            self.opener.source.bytes()[span.clone()].iter().take_while(|&&byte| is_space(byte));
        let dropped = match cut {
            Cut::AfterSpaces => spaces.count(),
            Cut::AfterSpace => spaces.take(1).count(),
            _ => 0,
        };
        Ok(Block::new(self.opener.source.clone(), span.start + dropped..span.end, self.depth))
    }

    /// Whether the call is written somewhere, rather than made by a tag.
    pub(crate) fn is_written(&self) -> bool {
        self.arguments.is_some()
    }

    /// The value of the last keyword that is called `name`.
    pub(crate) fn keyword(&self, name: &Name) -> Option<&Block> {
        for keyword in self.keywords.iter().rev() {
            if keyword.folded.as_ref().is_some_and(|folded| folded == name) {
                return Some(&keyword.value);
            }
        }
        None
    }

    /// As `keyword`. Most names are told apart by their length.
    #[inline]
    pub(super) fn keyword_spelled(&self, name: &str) -> Option<&Block> {
        let may_be = |it: &Keyword| it.name.span.len() == name.len() || !name.is_ascii();
        if self.keywords.iter().any(may_be) { self.keyword(&Name::new(name)) } else { None }
    }

    /// The name, as written.
    pub(crate) fn name(&self) -> &str {
        &self.opener.source.text[self.name.clone()]
    }

    pub(crate) fn location(&self) -> Option<Location> {
        self.opener.location()
    }

    /// Makes an error that has no place yet point at this call.
    #[cold]
    #[inline(never)]
    pub(crate) fn blame(&self, error: Error) -> Error {
        if error.needs_location() { error.at(self.location()) } else { error }
    }

    /// Notes that an error came out of the definition or file that this call ran.
    #[cold]
    pub(crate) fn chain(&self, mut error: Error) -> Error {
        if let Some(location) = error.location().and_then(|_| self.location()) {
            error.push_frame(self.name(), location);
        }
        error
    }
}

impl fmt::Debug for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Site").field("tag", &self.name()).finish_non_exhaustive()
    }
}
