//! Source shown as it is written.

use mhtml_eval::{Block, Call, Result, Role, Tag, Value};

use super::markup::escape;
use crate::shared::text::flag;

const ENTITIES: &[(u8, &str)] = &[(b'&', "&amp;"), (b'<', "&lt;"), (b'>', "&gt;")];

pub(super) const VERBATIM: Tag = Tag::container("verbatim", "quote", verbatim)
    .role(Role::Verbatim)
    .doc(
        "Gives the body as it is written, with its tags and comments unevaluated. With `quote`, \
         `&`, `<` and `>` become entities, so that a browser shows the source.",
    )
    .examples(&[
        ("<verbatim><add 2 3></verbatim>", "<add 2 3>"),
        ("<verbatim quote><add 2 3></verbatim>", "&lt;add 2 3&gt;"),
    ]);

fn verbatim(call: &mut Call<'_>) -> Result<Value> {
    let body = call.body().map(Block::written).transpose()?.unwrap_or_default();
    Ok(if flag(call, "quote", 0)? { escape(&body, ENTITIES)? } else { body }.into())
}
