//! Rewriting the page while it runs.

use mhtml_eval::{Call, Result, Tag, Text, Value};

use crate::shared::pattern;

pub(super) const SUBST_IN_PAGE: Tag =
    Tag::simple("subst-in-page", "[PATTERN...] [REPLACEMENT...]", subst_in_page)
        .role(pattern::ROLE)
        .doc(
            "Takes pairs of a PATTERN and its REPLACEMENT, as `subst-in-string` does, and applies \
             them to the page's output so far and to its source that is still to be evaluated. \
             Variables, and files that are included later, are untouched.",
        )
        .examples(&[(
            "<title>@TOPIC</title><subst-in-page @TOPIC Tides><h1>@TOPIC</h1>",
            "<title>Tides</title><h1>Tides</h1>",
        )]);

fn subst_in_page(call: &mut Call<'_>) -> Result<Value> {
    let watch = call.watch().clone();
    for pair in call.args().chunks(2) {
        let pattern = pattern::argument(call, &pair[0], false)?;
        let replacement = call.text(pair.get(1))?;
        let output = pattern.replace(&call.output_so_far()?, &replacement, &watch)?;
        call.set_output_so_far(output);
        // The space keeps `^` from matching where the source resumes.
        call.rewrite_unread_source(|source| {
            pattern.replace_from(1, &Text::from(" ").concat(source)?, &replacement, &watch)
        })?;
    }
    Ok(Value::EMPTY)
}
