//! Tags that older pages call, and that have nothing left to do.

use mhtml_eval::{Call, Result, Tag, Value};

pub(super) const NON_EXECUTABLE: Tag =
    Tag::simple("mhtml::non-executable", "[PACKAGE...]", nothing)
        .doc("Does nothing, since what a visitor sends is never evaluated. Older pages call it.")
        .examples(&[("<mhtml::non-executable posted>Thank you.", "Thank you.")]);

pub(super) const POST_SECURE: Tag = Tag::simple("mhtml::post-secure", "", nothing)
    .doc("Does nothing, since what a visitor sends is never evaluated. Older pages call it.")
    .examples(&[("<mhtml::post-secure>Thank you.", "Thank you.")]);

fn nothing(_: &mut Call<'_>) -> Result<Value> {
    Ok(Value::EMPTY)
}
