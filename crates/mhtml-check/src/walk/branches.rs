//! Tests and branches that do not choose what they seem to.

use mhtml_eval::{Location, Role};
use mhtml_syntax::{Argument, Memo, Token};

use super::arguments::place;
use super::names::Meaning;
use super::{Call, Context, Walk, warning};
use crate::passage::Passage;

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
        let text = |index: usize| passage.text[words[index].clone()].to_lowercase();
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
