//! Reading source: from a variable, and from the page itself.

use mhtml_eval::{Access, ArgumentRole, Bytes, Call, Result, Tag, Text, Value};
use mhtml_syntax::{Argument, Piece, Scanner, Word, is_space};

use crate::shared::elements::unsigned;

pub(super) const READ_SEXP: Tag = Tag::simple("%%read-sexp", "REF [OFFSET-REF]", read_sexp)
    .reads("REF")
    .changes("OFFSET-REF")
    .doc(
        "Gives the next word or tag of the text in REF, read as an argument is. It starts at the \
         character whose offset OFFSET-REF holds, and moves that past what it read. A word that \
         started with a quote is given in quotes.",
    )
    .examples(&[(
        "<set-var-verbatim line=\"sum <add 1 2>\"><%%read-sexp line at>|<%%read-sexp line at>|<get-var at>",
        "sum|<add 1 2>|13",
    )]);

fn read_sexp(call: &mut Call<'_>) -> Result<Value> {
    call.watch().check()?;
    let held = Value::from(call.reference(0)?.map(|name| call.get(&name)));
    let (text, cursor) = (held.into_text()?, call.reference(1)?);
    let offset = cursor.as_ref().and_then(|it| call.get(it).leading_integer()).map_or(0, unsigned);
    let Some((start, _)) = text.char_indices().nth(offset).filter(|_| !text.is_blank()) else {
        return Ok(Value::EMPTY);
    };
    let (item, end) = read_item(&text, start)?;
    if let Some(cursor) = cursor {
        call.set(&cursor, (offset + text[start..end].chars().count()).into())?;
    }
    Ok(item.into())
}

/// The item at or after the byte `start`, and where the next one may begin.
fn read_item(text: &Text, start: usize) -> Result<(Text, usize)> {
    let mask = text.masked();
    let tag_end = end_of_first_tag(&mask[start..]).map(|length| start + length);
    let end = tag_end.unwrap_or(mask.len());
    let mut words = Scanner::new(&mask).comments(false).arguments(start..end, false);
    let Some(Argument::Positional(word)) = words.next() else { return Ok((Text::new(), end)) };
    let item = spell(text, &word)?;
    let item = if mask[word.span().start] == b'"' { item.quoted()? } else { item };
    Ok((item, end.min(word.span().end + 1)))
}

/// The length of `source` through the `>` that closes an outermost `<` in its first word.
fn end_of_first_tag(source: &[u8]) -> Option<usize> {
    let mut bytes = source.iter().copied().enumerate().skip_while(|&(_, byte)| is_space(byte));
    let (scanner, mut depth, mut quoted) = (Scanner::new(source).comments(false), 0_usize, false);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' => drop(bytes.next()),
            b'"' => quoted = !quoted,
            _ if quoted => {}
            b'<' if scanner.opens_expression(at) => {
                let end = scanner.tag_end(at).ok()?;
                if depth == 0 {
                    return Some(end + 1);
                }
                bytes.nth(end - at - 1);
            }
            b'<' => depth += 1,
            b'>' if depth == 1 => return Some(at + 1),
            b'>' => depth = depth.saturating_sub(1),
            _ if depth == 0 && is_space(byte) => break,
            _ => {}
        }
    }
    None
}

fn spell(text: &Text, word: &Word<'_>) -> Result<Text> {
    let mut spelled = Text::new();
    for piece in word.pieces() {
        match piece {
            Piece::Copied(span) => spelled.push_slice(text, span)?,
            Piece::Escaped(character) => spelled.push_str(character)?,
        }
    }
    Ok(spelled)
}

pub(super) const THE_PAGE: Tag = Tag::simple("%%the-page", "[VAR]", the_page)
    .argument_roles(&[("VAR", ArgumentRole::Name(Access::Sets))])
    .doc(
        "Gives the output so far, followed by the source that is still to be evaluated. With VAR, \
         it stores them there as a binary variable instead.",
    )
    .examples(&[("<add 1 2>[<%%the-page>]", "3[3[]]")]);

fn the_page(call: &mut Call<'_>) -> Result<Value> {
    let page = call.output_so_far()?.concat(&call.unread_source()?)?;
    let Some(name) = call.var_name(0)? else { return Ok(page.into()) };
    call.reserve(page.len())?;
    call.replace(&name, Bytes::from(&page));
    Ok(Value::EMPTY)
}

pub(super) const POINT: Tag =
    Tag::simple("%%point", "", |call| Ok(call.output_so_far()?.chars().count().into()))
        .doc("Gives the number of characters that the page has output so far.")
        .examples(&[("Ahoy <%%point>", "Ahoy 5")]);
