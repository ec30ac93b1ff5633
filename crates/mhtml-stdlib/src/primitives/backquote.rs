//! Templates for code.

use std::ops::Range;

use memchr::memmem;
use mhtml_eval::{
    Block, Call, Charge, Cut, Error, ErrorKind, Result, Role, Shape, Tag, Text, Value,
};
use mhtml_syntax::{MAX_NESTING, Memo, Scanner, SyntaxError, Token};

use super::evaluate::shape_of;
use crate::shared::splice::Splice;

/// What starts a hole in a template.
const COMMA_AND_TAG: &[u8] = b",<";

pub(super) const BACKQUOTE_EXPR: Tag = Tag::simple("%%backquote-expr", "[TEXT...]", backquote_expr)
    .cut(Cut::AfterSpaces)
    .role(Role::Evaluates)
    .doc(
        "Gives TEXT unevaluated, except that each tag directly after a comma is evaluated, and \
         replaces both itself and the comma.",
    )
    .examples(&[("<%%backquote-expr <mul ,<add 2 4> 7>>", "<mul 6 7>")]);

fn backquote_expr(call: &mut Call<'_>) -> Result<Value> {
    let template = call.arg(0).map(Block::written).transpose()?.unwrap_or_default();
    let (mask, memo) = (template.masked(), Memo::default());
    let (mut filled, mut from) = (Splice::new(&template), 0);
    while let Some(hole) = next_hole(call, &mask, from, &memo)? {
        from = hole.end;
        let code = without_commas(&template.slice(hole.clone()))?;
        let value = call.capture(|call| call.rescan(code.into()))?;
        filled.cut(hole)?.push(&value.into_text()?)?;
    }
    Ok(filled.finish()?.into())
}

pub(super) const BACKQUOTE_EVAL: Tag = Tag::simple("%%backquote-eval", "[TEXT...]", backquote_eval)
    .cut(Cut::AfterSpaces)
    .role(Role::Evaluates)
    .doc("Evaluates what `%%backquote-expr` gives for TEXT.")
    .examples(&[(
        "<set-var n=1><%%backquote-eval <defsubst first>,<get-var n></defsubst>><set-var n=2><first>",
        "1",
    )]);

fn backquote_eval(call: &mut Call<'_>) -> Result<Value> {
    let code = backquote_expr(call)?;
    call.rescan(code)
}

/// The first comma with a whole tag after it, from `from` on. A container includes its closer.
fn next_hole(
    call: &Call<'_>,
    mask: &[u8],
    mut from: usize,
    memo: &Memo,
) -> Result<Option<Range<usize>>> {
    let vocabulary = |name: &[u8]| {
        Some(((), str::from_utf8(name).map_or(Shape::Simple, |name| shape_of(call, name))))
    };
    let scanner = Scanner::new(mask).budget(|bytes| Some(Box::new(Charge::of::<u8>(bytes).ok()?)));
    while let Some(comma) = memmem::find(&mask[from..], COMMA_AND_TAG) {
        let start = from + comma + 1;
        let item = scanner.read(start, &vocabulary, memo);
        call.watch().pace(item.end - start)?;
        match item.token {
            Token::Call(_) if item.text.is_empty() => return Ok(Some(start - 1..item.end)),
            Token::Fault(SyntaxError::NoRoom, _) => call.reserve(usize::MAX)?,
            Token::Fault(..) => {
                let message = format!("nesting limit of {MAX_NESTING} tags in a template exceeded");
                return Err(Error::with_kind(ErrorKind::Syntax, message));
            }
            _ => {}
        }
        // No tag starts in what the reader copied, but it may end in a comma.
        from = start.max(item.text.end - 1);
    }
    Ok(None)
}

/// `code` without the commas that stand directly before a tag.
fn without_commas(code: &Text) -> Result<Text> {
    let mut kept = Splice::new(code);
    for comma in memmem::find_iter(&code.masked(), COMMA_AND_TAG) {
        kept.cut(comma..comma + 1)?;
    }
    kept.finish()
}
