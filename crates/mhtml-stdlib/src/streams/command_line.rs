//! Joins the WORDs of `cgi-exec`, and marks what the shell must take literally.

use mhtml_eval::{Block, Call, Callable, Kind, Result, Text};
use mhtml_syntax::{Memo, Scanner, Token};

/// Any other word with a `=` is the program's, as `--color=never` is.
const KEYWORDS: [&str; 5] = ["output", "errors", "encoding", "timeout", "nowait"];

/// The command line. A call whose result holds any data is data as a whole, since a page that has
/// put its own text before a visitor's, as in a message, did not mean that as shell syntax.
pub(super) fn of(call: &mut Call<'_>) -> Result<Text> {
    let is_own = |name: &Block| KEYWORDS.iter().any(|it| name.is_word(it));
    let words =
        Vec::from_iter(call.pairs().filter(|(name, value)| value.is_none() || !is_own(name)));
    let mut line = Text::new();
    for (position, &(word, value)) in words.iter().enumerate() {
        line.push_str(if position == 0 { "" } else { " " })?;
        add(call, word, words.len() == 1 && value.is_none(), &mut line)?;
        if let Some(value) = value {
            line.push_str("=")?;
            add(call, value, false, &mut line)?;
        }
    }
    Ok(line)
}

fn add(call: &mut Call<'_>, word: &Block, is_alone: bool, line: &mut Text) -> Result<()> {
    let parts = parts(call, word)?;
    // One call that is all there is gives a whole command line.
    let is_whole_line = is_alone && parts.len() == 1;
    parts.iter().try_for_each(|part| match call.text(part)? {
        text if text.has_data() && !is_whole_line => line.push_as(Kind::Data, &text),
        text => line.push(&text),
    })
}

/// Each call of a word, and each stretch of text between them.
fn parts(call: &Call<'_>, word: &Block) -> Result<Vec<Block>> {
    let written = word.written()?;
    let bytes = written.masked();
    let shape = |name: &[u8]| match call.callable(str::from_utf8(name).ok()?)? {
        Callable::Builtin(tag) => Some(((), tag.shape())),
        Callable::User(definition) => Some(((), definition.shape())),
    };
    let (scanner, memo) = (Scanner::new(&bytes), Memo::default());
    let (mut spans, mut at) = (Vec::new(), 0);
    while at < bytes.len() {
        call.reserve(spans.len() * size_of::<Block>())?;
        call.watch().check()?;
        let item = scanner.read(at, &shape, &memo);
        if matches!(item.token, Token::Fault(..)) {
            return Ok(vec![word.clone()]);
        }
        spans.extend(
            [item.text.clone(), item.text.end..item.end].into_iter().filter(|it| !it.is_empty()),
        );
        at = item.end;
    }
    Ok(match spans.len() {
        ..=1 => vec![word.clone()],
        _ => spans.into_iter().map(|span| word.part(span)).collect(),
    })
}
