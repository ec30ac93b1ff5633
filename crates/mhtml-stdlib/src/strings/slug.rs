//! Names for URLs.

use mhtml_eval::{ArgumentRole, Call, Cut, Result, Tag, Value};

use crate::shared::slug::slug;

pub(super) const SLUGIFY: Tag = Tag::simple("slugify", "TEXT...", slugify)
    .cut(Cut::Words)
    .argument_roles(&[("TEXT", ArgumentRole::Value)])
    .doc(
        "Gives the words of TEXT in lower case with hyphens between them, to name a page. Latin \
         letters lose their accents, and apostrophes are dropped. The letters of other scripts \
         stay as they are.",
    )
    .examples(&[
        ("<slugify \"Smørrebrød & l'été, No. 5\">", "smorrebrod-lete-no-5"),
        ("<slugify \"Новый год\">", "новый-год"),
    ]);

fn slugify(call: &mut Call<'_>) -> Result<Value> {
    let mut words = String::new();
    for word in call.args() {
        let text = call.text(word)?;
        call.reserve(words.len() + text.len())?;
        words.extend([&text, " "]);
    }
    Ok(call.derive(slug(call, &words)?).into())
}
