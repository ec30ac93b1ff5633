//! A call, with all that can be worked out before it runs.

use std::ops::Range;
use std::sync::LazyLock;

use mhtml_syntax::{Argument, Scanner, is_space};
use once_cell::race::OnceBox;
use triomphe::Arc;

use super::{Block, Source};
use crate::definition::Prepared;
use crate::ledger::{self, Charge};
use crate::name::Name;
use crate::plan::Plan;
use crate::table::Key;
use crate::vars::Meaning;
use crate::{Cut, Error, Intrinsic, Location, Result, Tag, Text, Value};

pub(crate) struct Site {
    pub(crate) callee: Callee,
    pub(crate) positional: Box<[Block]>,
    pub(crate) keywords: Box<[Keyword]>,
    pub(crate) body: Option<Box<Block>>,
    pub(crate) plan: Plan,
    pub(crate) comments: bool,
    pub(crate) source: Arc<Source>,
    name: Range<usize>,
    /// The argument text, unless the arguments are given values.
    arguments: Option<Range<usize>>,
    depth: u16,
    _charge: Charge,
}

pub(crate) enum Callee {
    Builtin(&'static Tag),
    /// Whatever definition has this name when the call runs.
    User {
        key: Key,
        takes_keywords: bool,
        prepared: OnceBox<Prepared>,
    },
    /// The embedding program or a section's hook, acting as a tag.
    Host,
}

pub(crate) struct Keyword {
    pub(crate) name: Block,
    pub(crate) value: Block,
    /// The name as a parameter's, unless it has data in it.
    pub(crate) folded: Option<Name>,
    /// How many positional words stand before it.
    pub(crate) after: usize,
}

impl Callee {
    fn new(meaning: Meaning, name: &str) -> Self {
        match meaning {
            Meaning::Builtin(tag) => Self::Builtin(tag),
            Meaning::User { takes_keywords } => Self::User {
                key: Key::new(Name::new(name)),
                takes_keywords,
                prepared: OnceBox::new(),
            },
            Meaning::Absent(_) => Self::Host,
        }
    }

    pub(crate) fn is(&self, meaning: Meaning) -> bool {
        match (self, meaning) {
            (Self::Builtin(own), Meaning::Builtin(tag)) => std::ptr::eq(*own, tag),
            (Self::User { takes_keywords: own, .. }, Meaning::User { takes_keywords }) => {
                *own == takes_keywords
            }
            _ => false,
        }
    }

    fn cut(&self) -> Cut {
        match self {
            Self::Builtin(tag) => tag.cut,
            Self::User { takes_keywords: true, .. } => Cut::Keywords,
            Self::User { .. } | Self::Host => Cut::Words,
        }
    }
}

impl Site {
    fn bare(callee: Callee, source: Arc<Source>, name: Range<usize>) -> Self {
        Self {
            callee,
            positional: Box::default(),
            keywords: Box::default(),
            body: None,
            plan: Plan::default(),
            comments: true,
            source,
            name,
            arguments: None,
            depth: 0,
            _charge: Charge::default(),
        }
    }

    pub(crate) fn host() -> &'static Self {
        static HOST: LazyLock<Site> =
            LazyLock::new(|| Site::bare(Callee::Host, Source::computed(Text::new()), 0..0));
        &HOST
    }

    pub(crate) fn new(
        block: &Block,
        call: mhtml_syntax::Call<Meaning>,
        comments: bool,
    ) -> Result<Self> {
        let (source, depth) = (&block.source, block.depth + 1);
        let callee = Callee::new(call.tag, &source.text[call.name.clone()]);
        let mut site = Self {
            body: call.body.map(|body| Box::new(Block::new(source.clone(), body, depth))),

            comments,
            arguments: Some(call.arguments),
            depth,
            ..Self::bare(callee, source.clone(), call.name)
        };
        let (positional, keywords) = site.cut(site.callee.cut())?;
        (site.positional, site.keywords) = (positional.into(), keywords.into());
        let body = site.body.as_deref().map_or(0, size_of_val);
        site._charge.set(size_of_val(&*site.positional) + size_of_val(&*site.keywords) + body);
        Ok(site)
    }

    /// A call of `name` with values for arguments, which errors take for this one.
    pub(crate) fn invocation(
        &self,
        name: &str,
        meaning: Meaning,
        positional: &[Value],
        keywords: &[(&'static str, Value)],
    ) -> Self {
        let given =
            |value: &Value| Block::given(value.clone(), self.source.clone(), self.name.clone());
        let keyword = |(name, value): &(&'static str, Value)| Keyword {
            name: Block::whole(Source::computed((*name).into()), 0),
            value: given(value),
            folded: Some(Name::new(name)),
            after: positional.len(),
        };
        Self {
            positional: positional.iter().map(given).collect(),
            keywords: keywords.iter().map(keyword).collect(),
            ..Self::bare(Callee::new(meaning, name), self.source.clone(), self.name.clone())
        }
    }

    /// Cuts the argument text into positional arguments and keywords.
    pub(crate) fn cut(&self, cut: Cut) -> Result<(Vec<Block>, Vec<Keyword>)> {
        let (mut positional, mut keywords) = (Vec::new(), Vec::new());
        let span = match (&self.arguments, cut) {
            (Some(span), Cut::Keywords | Cut::Words | Cut::Joined) => span.clone(),
            _ => return Ok((vec![self.argument_text(cut)?], keywords)),
        };
        let block = |word| Block::word(&self.source, &word, self.depth);
        let scanner = Scanner::new(self.source.bytes()).comments(self.comments);
        for argument in scanner.arguments(span, cut != Cut::Words) {
            match argument {
                Argument::Positional(word) => positional.push(block(word)?),
                Argument::Keyword(name, value) => {
                    let name = block(name)?;
                    let folded = Name::from_bytes(&name.source.bytes()[name.span.clone()]);
                    keywords.push(Keyword {
                        name,
                        value: block(value)?,
                        folded,
                        after: positional.len(),
                    });
                }
            }
            ledger::check(2 * (size_of_val(&positional[..]) + size_of_val(&keywords[..])))?;
        }
        if cut == Cut::Joined && positional.len() > 1 {
            positional = vec![Block::joined(&positional, "", self.depth)?];
        }
        Ok((positional, keywords))
    }

    /// The argument text as one block, less the leading white space that `cut` drops.
    pub(crate) fn argument_text(&self, cut: Cut) -> Result<Block> {
        let Some(span) = &self.arguments else {
            return Block::joined(&self.positional, " ", self.depth);
        };
        let spaces = self.source.bytes()[span.clone()].iter().take_while(|&&byte| is_space(byte));
        let dropped = match cut {
            Cut::AfterSpaces => spaces.count(),
            Cut::AfterSpace => spaces.take(1).count(),
            _ => 0,
        };
        Ok(Block::new(self.source.clone(), span.start + dropped..span.end, self.depth))
    }

    pub(crate) fn intrinsic(&self) -> Option<Intrinsic> {
        let Callee::Builtin(tag) = self.callee else { return None };
        tag.intrinsic.map(|(intrinsic, _)| intrinsic)
    }

    /// Whether the call is written somewhere, rather than made by a tag.
    pub(crate) fn is_written(&self) -> bool {
        self.arguments.is_some()
    }

    /// The value of the last keyword that is called `name`.
    #[inline(always)]
    pub(crate) fn keyword(&self, name: &Name) -> Option<&Block> {
        let found = self.keywords.iter().rfind(|keyword| keyword.folded.as_ref() == Some(name));
        found.map(|keyword| &keyword.value)
    }

    /// The name, as written.
    pub(crate) fn name(&self) -> &str {
        &self.source.text[self.name.clone()]
    }

    /// The opener, from its `<` through its `>`.
    pub(crate) fn span(&self) -> Range<usize> {
        self.name.start.saturating_sub(1)
            ..self.arguments.as_ref().map_or(self.name.end, |span| span.end + 1)
    }

    pub(crate) fn location(&self) -> Option<Location> {
        Source::locate(&self.source, self.span())
    }

    /// Makes an error that has no place yet point at this call.
    #[cold]
    #[inline(never)]
    pub(crate) fn place(&self, error: &mut Error) {
        if error.needs_location() {
            error.set_location(self.location());
        }
    }

    /// As `place`, taking and giving the error.
    #[cold]
    pub(crate) fn blame(&self, mut error: Error) -> Error {
        self.place(&mut error);
        error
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
