//! JavaScript, CSS and XML that the reader takes for Meta-HTML, and so damages.

use mhtml_eval::{Error, ErrorKind, Shape};
use mhtml_syntax::Span;

use super::names::Meaning;
use super::{Call, Context, Walk, warning};
use crate::OccurrenceKind;
use crate::catalogue::Builtin;
use crate::expressions::blanked;
use crate::passage::Passage;

/// So much of a line is looked at on each side of a place.
const REACH: usize = 512;

/// Of these a word is an operator, and no argument.
const OPERATORS: &str = "|&?:+-*/%=!^";

const HINT: &str = "put the passage between <verbatim> and </verbatim>";

impl Walk<'_> {
    /// Finds a comment that is more likely three semicolons of a script, a style or an attribute.
    pub(super) fn comment(&mut self, passage: &Passage<'_>, span: Span, context: Context) {
        let text = &*passage.text;
        let end = span.start + text[span.clone()].trim_end().len();
        self.outline.mark(OccurrenceKind::Comment, || passage.location(span.start..end));
        let before = blanked(line_before(text, span.start));
        let lost = text[span.start + ";;;".len()..span.end].trim_end_matches('\n');
        let is_between =
            |quote: char| before.matches(quote).count() % 2 == 1 && lost.contains(quote);
        let is_attached = before.ends_with(|it: char| !it.is_whitespace() && it != '>');
        let loses_closer =
            ["</script", "</style"].iter().any(|it| lost.to_lowercase().contains(it));
        let is_code = self.in_code && (is_attached || loses_closer || "'`".chars().any(is_between));
        // A comment may quote something, but not without a space after its semicolons.
        let is_quoted = is_between('"') && (self.in_code || !lost.starts_with(' '));
        if is_code || is_quoted {
            let message = "`;;;` starts a comment, so the rest of this line is lost";
            let place = passage.location(span.start..span.start + ";;;".len());
            let hint =
                format!("{HINT}, each on a line of its own; before a real comment, leave a space");
            self.find(context, warning(message, place).with_hint(hint));
        }
        self.in_code &= !loses_closer;
    }

    /// Finds a call that is more likely a comparison or an element, and says whether it did.
    pub(super) fn collides(
        &mut self,
        passage: &Passage<'_>,
        call: &Call<'_>,
        context: Context,
    ) -> bool {
        let name = &passage.text[call.name.clone()];
        let message = if is_comparison(&passage.text, &call.name, call.arguments.end) {
            format!("`<{name}` starts a call here, so the text up to the next `>` is lost")
        } else if let Meaning::Builtin(builtin) = call.tag
            && self.is_element(passage, call, builtin)
        {
            self.elements.insert(name.to_lowercase());
            format!("<{name}> is a tag, so this element is lost")
        } else {
            return false;
        };
        self.find(context, warning(message, passage.location(call.name.clone())).with_hint(HINT));
        true
    }

    /// Whether a tag has only attributes, and a closer or a `/` as an element does.
    fn is_element(&self, passage: &Passage<'_>, call: &Call<'_>, builtin: &Builtin) -> bool {
        let name = passage.text[call.name.clone()].to_lowercase();
        if builtin.tag.shape() == Shape::Container
            || builtin.tag.homonym_rule().is_some()
            || name.contains(['-', ':'])
        {
            return false;
        }
        match &self.cut(passage, call, true).positional[..] {
            [] if call.body.is_some() => builtin.signature.least > 0,
            [] => self.closed_tags.contains(&name),
            [only] => {
                let word = &builtin.signature.positional_slot(0, "").word;
                let is_address = word == "URL" || word.ends_with("PATH") || word == "DIR";
                only.text == "/"
                    && !is_address
                    && builtin.signature.most().is_none_or(|most| most > 0)
            }
            _ => false,
        }
    }
}

/// The error for a `<` in a script that starts a call with no end, if it looks like one.
pub(super) fn endless_comparison(text: &str, name: &Span) -> Option<Error> {
    let end = text.floor_char_boundary(name.end + REACH);
    let message = format!("unclosed tag <{}: no `>` ends it", &text[name.clone()]);
    is_comparison(text, name, end)
        .then(|| Error::with_kind(ErrorKind::Syntax, message).with_hint(HINT))
}

/// Whether the tag's `name` has an operand before its `<`, and an operator after it.
fn is_comparison(text: &str, name: &Span, end: usize) -> bool {
    let is_operand = |it: char| it.is_alphanumeric() || "_$)]".contains(it);
    let follows_operand = text[name.clone()].chars().all(char::is_alphanumeric)
        && line_before(text, name.start - 1).trim_end().ends_with(is_operand);
    if !follows_operand {
        return false;
    }
    let rest = &*blanked(text[name.end..end.max(name.end)].trim_start());
    let word = rest.split_whitespace().next().unwrap_or_default();
    word.starts_with([')', ';']) && !word.starts_with(";;;")
        || word.starts_with("&&")
        || word.starts_with("||")
        // A lone sign may be an argument, but a script has more punctuation.
        || (!word.is_empty() && word.chars().all(|it| OPERATORS.contains(it)) && has_code(rest))
        || (word.starts_with(['-', '+']) && has_code(rest) && !rest.contains(['<', '"']))
}

fn has_code(text: &str) -> bool {
    text.contains([';', ')', '{']) || (text.starts_with('?') && text.contains(':'))
}

pub(super) fn line_after(text: &str, at: usize) -> &str {
    let near = &text[at..text.floor_char_boundary(at + REACH)];
    near.split_once('\n').map_or(near, |(line, _)| line)
}

fn line_before(text: &str, at: usize) -> &str {
    let near = &text[text.ceil_char_boundary(at.saturating_sub(REACH))..at];
    near.rsplit_once('\n').map_or(near, |(_, line)| line)
}
