//! Fitting text into columns and sentences.

use arrayvec::ArrayString;
use mhtml_eval::{ArgumentRole, Call, Kind, Result, Tag, Text, Value, is_space};

use super::characters::{first, length};
use crate::shared::elements::unsigned;
use crate::shared::number::Number;
use crate::shared::splice::Splice;
use crate::shared::text::{flag, keyword_choice};

const PAD_WIDTH: usize = 15;
const WRAP_WIDTH: usize = 60;

/// A long filling is appended in runs of this size.
const RUN_BYTES: usize = 256;

pub(super) const PAD: Tag = Tag::simple("pad", "STRING [WIDTH] align= pad-char= truncate", pad)
    .argument_roles(&[("STRING", ArgumentRole::Value), ("WIDTH", ArgumentRole::Number)])
    .doc(
        "Trims STRING and fills it out to WIDTH characters, 15 by default, with spaces or with \
         `pad-char=`. The text goes on the right, unless `align=` is `left`, `middle` or `center`. \
         A longer text is left whole, or cut to WIDTH with `truncate`.",
    )
    .examples(&[
        ("<pad 42 5 pad-char=0>", "00042"),
        ("[<pad menu 9 align=center>] [<pad September 3 truncate>]", "[  menu   ] [Sep]"),
    ]);

/// For each alignment, how many halves of the filling go before the text.
const HALVES_BEFORE: &[(&str, usize)] = &[("left", 0), ("middle", 1), ("center", 1), ("right", 2)];

fn pad(call: &mut Call<'_>) -> Result<Value> {
    let text = trimmed(call.text(0)?);
    let width = match call.arg(1).filter(|it| !it.is_word("truncate")) {
        Some(width) => call.integer(width)?.map_or(0, unsigned),
        None => PAD_WIDTH,
    };
    let align = call.borrow_text("align")?;
    let halves = keyword_choice("align", &align, HALVES_BEFORE)?.unwrap_or(2);
    let filler = Filler::read(call, "pad-char")?;
    let Some(missing) = width.checked_sub(length(&text)) else {
        return Ok(if flag(call, "truncate", 1)? { first(&text, width) } else { text }.into());
    };
    let (before, mut padded) = (missing.saturating_mul(halves) / 2, Text::new());
    filler.push(call, before, &mut padded)?;
    padded.push(&text)?;
    filler.push(call, missing - before, &mut padded)?;
    Ok(padded.into())
}

fn trimmed(text: Text) -> Text {
    if text.starts_with(is_space) || text.ends_with(is_space) { text.trimmed() } else { text }
}

/// A character to fill space with, and its kind.
struct Filler(char, Kind);

impl Filler {
    /// The first character of a keyword, or a space if it is blank.
    #[inline(always)]
    fn read(call: &mut Call<'_>, keyword: &str) -> Result<Self> {
        let given = call.borrow_text(keyword)?;
        let Some(character) = given.chars().next().filter(|_| !given.is_blank()) else {
            return Ok(Self(' ', Kind::Source));
        };
        let kind = given.has_data().then(|| first(&given, 1).parts().last().map(|(kind, _)| kind));
        Ok(Self(character, kind.flatten().unwrap_or(Kind::Source)))
    }

    /// Appends the character so many times.
    #[inline]
    fn push(&self, call: &Call<'_>, count: usize, to: &mut Text) -> Result<()> {
        let Self(character, kind) = *self;
        if count == 0 {
            return Ok(());
        }
        call.reserve(count.saturating_mul(character.len_utf8()))?;
        let mut run = ArrayString::<RUN_BYTES>::new();
        let longest = (0..count).take_while(|_| run.try_push(character).is_ok()).count();
        let mut left = count;
        while left > 0 {
            let taken = left.min(longest);
            to.push_as(kind, &run[..taken * character.len_utf8()])?;
            left -= taken;
        }
        Ok(())
    }
}

pub(super) const WORD_WRAP: Tag =
    Tag::simple("word-wrap", "TEXT width= indent= skip-first= indentation-character=", word_wrap)
        .argument_roles(&[("TEXT", ArgumentRole::Value), ("width= indent=", ArgumentRole::Number)])
        .doc(
            "Breaks TEXT into lines shorter than `width=`, 60 by default, and adds a space at the \
             end. Two newlines in a row end a paragraph, and any other counts as a space. A word \
             is never split. `indent=N` puts N spaces, or N of `indentation-character=`, before \
             each line; `skip-first=true` spares the first.",
        )
        .examples(&[
            ("<word-wrap \"the tide turns at noon\" width=12>", "the tide\nturns at\nnoon "),
            (
                "<word-wrap \"the tide turns\" width=12 indent=2 indentation-character=.>",
                "..the tide\n..turns ",
            ),
        ]);

fn word_wrap(call: &mut Call<'_>) -> Result<Value> {
    let text = call.text(0)?;
    let width = call.integer("width")?.filter(|&width| width != 0).map_or(WRAP_WIDTH, unsigned);
    let depth = call.integer("indent")?.map_or(0, unsigned).min(width);
    let (skip_first, filler) =
        (call.test("skip-first")?, Filler::read(call, "indentation-character")?);
    if text.is_blank() {
        return Ok(text.derive("").into());
    }
    let mut wrapped = break_lines(&join_lines(&text)?, width)?;
    wrapped.push_str(" ")?;
    if depth > 0 {
        let mut margin = Text::new();
        filler.push(call, depth, &mut margin)?;
        wrapped = indent(&wrapped, &margin, skip_first)?;
    }
    Ok(wrapped.into())
}

/// Makes a space of each newline that is not one of a pair.
fn join_lines(text: &Text) -> Result<Text> {
    let mut splice = Splice::new(text);
    let mut newlines = text.match_indices('\n').map(|(at, _)| at).peekable();
    while let Some(at) = newlines.next() {
        if newlines.next_if_eq(&(at + 1)).is_none() {
            splice.respell(at..at + 1, " ")?;
        }
    }
    splice.finish()
}

/// Makes a newline of the space before each word that would reach column `width`.
fn break_lines(text: &Text, width: usize) -> Result<Text> {
    let (mut splice, mut at) = (Splice::new(text), 0);
    for paragraph in text.split('\n') {
        let (mut column, mut has_word) = (0, false);
        for word in paragraph.split(' ') {
            let length = word.chars().count();
            if has_word && length > 0 && column + length >= width {
                splice.respell(at - 1..at, "\n")?;
                column = 0;
            }
            has_word |= length > 0;
            column += length + 1;
            at += word.len() + 1;
        }
    }
    splice.finish()
}

fn indent(text: &Text, margin: &Text, skip_first: bool) -> Result<Text> {
    let text = text.subtext(text.trim_start_matches(is_space));
    let mut splice = Splice::new(&text);
    let later_lines = text.match_indices('\n').map(|(at, _)| at + 1);
    for start in (!skip_first).then_some(0).into_iter().chain(later_lines) {
        splice.cut(start..start)?.push(margin)?;
    }
    splice.finish()
}

pub(super) const PLURALIZE: Tag = Tag::simple("pluralize", "NUM WORD", pluralize)
    .argument_roles(&[("NUM", ArgumentRole::Value)])
    .doc("Gives NUM, a space and WORD, with an `s` unless NUM is 1.")
    .examples(&[("<pluralize 1 oar>, <pluralize 3 sail>", "1 oar, 3 sails")]);

fn pluralize(call: &mut Call<'_>) -> Result<Value> {
    let mut phrase = call.text(0)?;
    let is_one = Number::parse(&phrase).is_some_and(|it| it.compare(Number::Integer(1)).is_eq());
    phrase.push_str(" ")?;
    phrase.push(&call.text(1)?)?;
    phrase.push_str(if is_one { "" } else { "s" })?;
    Ok(phrase.into())
}
