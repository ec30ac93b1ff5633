//! Which characters of a text a browser will read as markup.

use std::borrow::Cow;

use mhtml_eval::{Kind, Result, Text, is_space};

use crate::shared::splice::Splice;

/// Stands for a byte that has no meaning in HTML.
const INERT: u8 = 0x80;

/// The bytes of `text`, less the meaning of those that are not markup; offsets are the same.
/// Unlike [`Text::masked`], this keeps raw text, which is written as it is, and the white space of
/// data. JSON is hidden whole, since it would no longer be JSON if it were edited.
pub(super) fn view(text: &Text) -> Cow<'_, [u8]> {
    if !text.has_data() {
        return text.as_bytes().into();
    }
    let visible = |kind, byte: u8| match kind {
        Kind::Source | Kind::SourceString | Kind::Raw | Kind::Fragment => true,
        Kind::Json | Kind::Collection => false,
        _ => is_space(byte.into()),
    };
    let mask = |kind| move |byte| if visible(kind, byte) { byte } else { INERT };
    text.parts().flat_map(|(kind, part)| part.bytes().map(mask(kind))).collect()
}

/// Replaces some characters of markup with their entities. Data is escaped when it is written.
pub(super) fn escape(text: &Text, entities: &[(u8, &str)]) -> Result<Text> {
    let mut splice = Splice::new(text);
    for (at, byte) in view(text).iter().enumerate() {
        if let Some((_, entity)) = entities.iter().find(|(character, _)| character == byte) {
            splice.respell(at..at + 1, entity)?;
        }
    }
    splice.finish()
}

/// How many bytes at the start of `bytes` pass the `test`.
pub(super) fn run_length(bytes: &[u8], test: impl Fn(char) -> bool) -> usize {
    bytes.iter().take_while(|&&byte| test(byte.into())).count()
}
