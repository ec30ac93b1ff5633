//! What a tag's declaration says of its arguments.

use super::{Block, Site, Tag};
use crate::error::{Error, Result, excerpt, suggestion};

/// What a tag does with a variable whose name it is given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// See [`Tag::reads`].
    Reads,
    /// See [`Tag::changes`].
    Changes,
    /// See [`Tag::sets`].
    Sets,
}

impl Tag {
    /// Declares the arguments that name a variable which the tag only reads: words of the signature,
    /// with spaces between them. `ARRAYVAR` is one unless it is declared otherwise, and must be evaluated
    /// by [`Call::array_name`](crate::Call::array_name).
    ///
    /// A call that gives a list or a record may stand in place of such a name. In an expression, the
    /// argument is a value, and the tag gets the name of a variable that holds it.
    ///
    /// ```
    /// use mhtml_eval::{Access, Tag, Value};
    ///
    /// const LAST: Tag = Tag::simple("last-of", "LIST", |call| {
    ///     let Some(name) = call.array_name(0)? else { return Ok(Value::EMPTY) };
    ///     Ok(call.array(&name)?.iter().next_back().cloned().into())
    /// })
    /// .reads("LIST");
    ///
    /// assert_eq!(LAST.access(0), Some(Access::Reads));
    /// ```
    pub const fn reads(self, arguments: &'static str) -> Self {
        self.with_access(Access::Reads, arguments)
    }

    /// As [`reads`](Self::reads), for a variable that the tag changes, as `sort` does. In an
    /// expression, the call gives the changed copy of the first such argument.
    pub const fn changes(self, arguments: &'static str) -> Self {
        self.with_access(Access::Changes, arguments)
    }

    /// As [`reads`](Self::reads), for a variable that the tag only stores in. The keyword `into=` is
    /// one. In an expression, a call that leaves out a positional one gives what it would store there.
    pub const fn sets(self, arguments: &'static str) -> Self {
        self.with_access(Access::Sets, arguments)
    }

    const fn with_access(mut self, access: Access, arguments: &'static str) -> Self {
        self.accesses[access as usize] = arguments;
        self
    }

    /// What the tag does with the variable that the argument at `position` names, if it names one.
    pub fn access(&self, position: usize) -> Option<Access> {
        let word = self.operand(position)?;
        self.declared_access(word).or((word == "ARRAYVAR").then_some(Access::Reads))
    }

    /// As [`access`](Self::access), for the value of a keyword.
    pub fn keyword_access(&self, keyword: &str) -> Option<Access> {
        let keyword = self.keywords().find(|it| it.eq_ignore_ascii_case(keyword))?;
        self.declared_access(&format!("{keyword}=")).or((keyword == "into").then_some(Access::Sets))
    }

    pub(super) fn is_array(&self, position: usize) -> bool {
        self.operand(position) == Some("ARRAYVAR")
    }

    fn operand(&self, position: usize) -> Option<&'static str> {
        let last = || self.operands().last().filter(|_| self.repeats());
        self.operands().nth(position).or_else(last).map(|(word, _)| word)
    }

    /// Whether any argument could be read in place of its name.
    pub(super) fn takes_names(&self) -> bool {
        self.accesses != [""; 3] || self.signature().contains("ARRAYVAR")
    }

    fn declared_access(&self, word: &str) -> Option<Access> {
        let is_listed =
            |access: &Access| self.accesses[*access as usize].split(' ').any(|it| it == word);
        [Access::Reads, Access::Changes, Access::Sets].into_iter().find(is_listed)
    }

    /// The words of the signature without their punctuation, each with whether it is optional.
    fn words(&self) -> impl Iterator<Item = (&'static str, bool)> {
        let words = self.signature().split_whitespace().scan(0, |open, word| {
            let is_optional = *open > 0 || word.starts_with('[');
            *open = (*open + word.matches('[').count()).saturating_sub(word.matches(']').count());
            Some((word.trim_matches(['[', ']', '.']), is_optional))
        });
        words.filter(|(word, _)| !word.is_empty())
    }

    fn operands(&self) -> impl Iterator<Item = (&'static str, bool)> {
        self.words().filter(|(word, _)| !word.contains(|it: char| it == '=' || it.is_lowercase()))
    }

    /// The flags too, since each may be given a value.
    fn keywords(&self) -> impl Iterator<Item = &'static str> {
        let names =
            self.words().map(|(word, _)| word.split_once('=').map_or(word, |(name, _)| name));
        names.filter(|name| name.contains(char::is_lowercase))
    }

    fn repeats(&self) -> bool {
        self.signature().contains("...")
    }

    /// Fails if a test is written as `<$ n>3>` or `<$ n>=3>` is. It would be true or false whatever `n` is.
    pub(super) fn check_tests(&self, site: &Site) -> Result<()> {
        let is_cut =
            |(word, value): &(&Block, Option<&Block>)| match (word.after_expression(), value) {
                (Some(rest), Some(_)) => rest.is_empty(),
                (Some(rest), None) => {
                    let operand = site.position(word).and_then(|it| self.operands().nth(it));
                    rest.first().is_some_and(|it| *it != b'<')
                        && operand.is_some_and(|it| it.0 == "TEST")
                }
                (None, _) => false,
            };
        match self.signature().contains("TEST").then(|| site.pairs().find(is_cut)).flatten() {
            Some((word, _)) => Err(word
                .error("this `>` ends the expression, and does not compare")
                .with_hint("put a space before it, as in <$ n > 3> or <$ n >= 3>")),
            None => Ok(()),
        }
    }

    /// Fails unless the arguments of a call in an expression fit the signature.
    pub(super) fn check_call(&self, site: &Site) -> Result<()> {
        let form = || {
            format!(
                "it takes {}",
                Some(self.signature()).filter(|it| !it.is_empty()).unwrap_or("none")
            )
        };
        let least = self.operands().filter(|(_, is_optional)| !is_optional).count();
        let most = if self.repeats() { usize::MAX } else { self.operands().count() };
        site.check_count(least, most).map_err(|error| error.with_hint(form()))?;
        let is_pair = |word: &str| {
            word.split_once('=').is_some_and(|(it, _)| !it.contains(char::is_lowercase))
        };
        if self.words().any(|(word, _)| is_pair(word)) {
            return Ok(());
        }
        site.check_keywords(&Vec::from_iter(self.keywords().map(String::from)))
    }
}

impl Site {
    pub(super) fn check_count(&self, least: usize, most: usize) -> Result<()> {
        let (bound, limit) = match self.positional.len() {
            count if count < least => ("needs at least", least),
            count if count > most => ("takes at most", most),
            _ => return Ok(()),
        };
        let (plural, count) = (if limit == 1 { "" } else { "s" }, self.positional.len());
        Err(Error::new(format!(
            "<{}> {bound} {limit} argument{plural}, but has {count}",
            self.name()
        )))
    }

    /// Fails if the call has a keyword that is not among those `known`, which are in lower case.
    pub(super) fn check_keywords(&self, known: &[String]) -> Result<()> {
        let mut keywords =
            self.arguments().filter_map(|(name, _)| Some((name?, name?.source_text()?)));
        let Some((block, name)) = keywords.find(|(_, name)| !known.contains(&name.to_lowercase()))
        else {
            return Ok(());
        };
        let all = (!known.is_empty()).then(|| format!("it has `{}=`", known.join("=`, `")));
        let error = block.error(format!("<{}> has no keyword `{}=`", self.name(), excerpt(&name)));
        Err(error.with_any_hint(suggestion(&name, known).or(all)))
    }
}
