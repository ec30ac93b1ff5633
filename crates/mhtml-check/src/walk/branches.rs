//! Tests and branches that do not choose what they seem to.

use mhtml_eval::{Error, ErrorKind, Location, Role};
use mhtml_syntax::{Argument, Memo, Token};

use super::names::Meaning;
use super::words::{Arguments, place};
use super::{Call, Context, Walk, has_placeholder, warning};
use crate::expressions::{blanked, end_of_first};
use crate::passage::Passage;
use crate::signature::Signature;

/// What other languages write between two branches.
const MARKERS: [&str; 5] = ["else", "elsewhen", "elseif", "elif", "elsif"];

/// A call with more words than this is not searched for markup that they cut apart.
const MOST_WORDS: usize = 256;

impl Walk<'_> {
    /// Finds a test that is one call of a tag which always gives a number.
    pub(super) fn test(&mut self, word: &Passage<'_>, context: Context) {
        let end = word.text.len();
        let item = self.scanner(word, end).read(0, &self.names(context), &Memo::default());
        if let Token::Call(call) = item.token
            && let Meaning::Builtin(builtin) = call.tag
            && matches!(builtin.tag.declared_role(), Some(Role::Counts))
            && item.text.is_empty()
            && item.end == end
        {
            let message = format!(
                "this test is never blank: <{}> gives a number, and 0 is true",
                &word.text[call.name]
            );
            let hint = "compare the number, as in <gt NUMBER 0>";
            self.find(context, warning(message, place(word)).with_hint(hint));
        }
    }

    /// Finds a test whose expression ends at a `>` that was meant to compare, and says whether it did.
    pub(super) fn cut_test(
        &mut self,
        arguments: &Arguments<'_>,
        signature: &Signature,
        context: Context,
    ) -> bool {
        const MESSAGE: &str = "this `>` ends the expression, and does not compare";
        if context.is_quiet {
            return false;
        }
        // `<$ n>=3>` reads as a keyword, at which only a tag with a test fails.
        let kind = if signature.has_test() { ErrorKind::Tag } else { ErrorKind::Warning };
        let as_keyword = arguments.keywords.iter().find_map(|(name, _)| {
            let end = end_of_first(&name.text).filter(|end| *end == name.text.len())?;
            let is_refused = signature.keyword(&name.text).is_none();
            is_refused.then(|| Error::with_kind(kind, MESSAGE).at(name.location(end - 1..end)))
        });
        // `<when <$ n> 3>>` runs, with a word too many and a `>` after its opener.
        let has_rest = signature.most().is_some_and(|most| arguments.positional.len() > most)
            && arguments.passage.text[arguments.written.end..].starts_with(">>");
        let tests = arguments.positional.iter().enumerate();
        let as_word = tests.filter(|(at, _)| signature.has_test_at(*at)).find_map(|(_, word)| {
            let end = end_of_first(&word.text)?;
            let (rest, place) = (&word.text[end..], || word.location(end - 1..end));
            match rest {
                "" => has_rest.then(|| warning(MESSAGE, place())),
                _ if rest.starts_with('<') || has_placeholder(rest, context) => None,
                _ => Some(Error::new(MESSAGE).at(place())),
            }
        });
        let Some(finding) = as_keyword.or(as_word) else { return false };
        let hint = "put a space before it, as in <$ n > 3> or <$ n >= 3>";
        self.find(context, finding.with_hint(hint));
        true
    }

    /// Finds a marker such as `<else>` that parts no branches, and says whether `name` is one.
    pub(super) fn marker(&mut self, name: &str, place: Location, context: Context) -> bool {
        if !MARKERS.contains(&name) || self.closed.contains(name) {
            return false;
        }
        if context.is_fork
            && self.markers.last_mut().and_then(|due| due.take_if(|it| *it == name)).is_some()
        {
            return true;
        }
        let hint =
            "write <cif TEST>...<else>...</cif>, with another <cif> inside for a third branch";
        self.find(
            context,
            warning(format!("<{name}> parts no branches here, and is copied as text"), place)
                .with_hint(hint),
        );
        true
    }

    /// Finds an element that opens in one bare word and closes in another, and says whether it did.
    pub(super) fn cut_markup(
        &mut self,
        passage: &Passage<'_>,
        call: &Call<'_>,
        has_keywords: bool,
        context: Context,
    ) -> bool {
        if context.is_quiet {
            return false;
        }
        let words = self
            .scanner(passage, call.arguments.end)
            .arguments(call.arguments.clone(), has_keywords);
        let words = words.take(MOST_WORDS).map(|argument| match argument {
            Argument::Positional(word) | Argument::Keyword(_, word) => word.span(),
        });
        let words =
            Vec::from_iter(words.filter(|span| !passage.text[span.clone()].starts_with('"')));
        let text = |index: usize| blanked(&passage.text[words[index].clone()]).to_lowercase();
        for first in 0..words.len() {
            let word = text(first);
            let Some(name) = self.open_element(&word) else { continue };
            let closer = format!("</{name}>");
            let closes =
                |later: &usize| text(*later).contains(&closer) && !opens(&text(*later), name);
            let Some(last) = (first + 1..words.len()).find(closes) else { continue };
            // An opener and a closer on their own may be two arguments on purpose.
            let is_pair = word.ends_with('>') && text(last) == closer;
            if is_pair && (last == first + 1 || !matches!(call.tag, Meaning::Builtin(_))) {
                continue;
            }
            let message = format!(
                "an argument ends at white space, so this <{name}> is parted from its closer"
            );
            let hint = format!("make it one argument: <group <{name}>...{closer}>");
            self.find(
                context,
                warning(message, passage.location(words[first].clone())).with_hint(hint),
            );
            return true;
        }
        false
    }

    /// The element that `word` starts with or has at its top, if the word does not close it.
    fn open_element<'w>(&self, word: &'w str) -> Option<&'w str> {
        let (_, tag) = word.split_once('<')?;
        let name = tag.split(|it: char| it == '>' || it.is_whitespace()).next()?;
        let is_element = self.checker.catalogue.elements.contains(name);
        (is_element && !word.contains(&format!("</{name}>"))).then_some(name)
    }
}

fn opens(word: &str, name: &str) -> bool {
    word.contains(&format!("<{name}>")) || word.contains(&format!("<{name} "))
}
