//! Replacing the page, and what comes after it.

use mhtml_eval::{Call, Gives, Result, Role, Tag, Value};

use super::include::{evaluate, with_file};

pub(super) const REPLACE_PAGE: Tag =
    Tag::simple("replace-page", "[WEBPATH] alt= alternate= contents=", replace_page)
        .role(Role::Includes)
        .reads("contents=")
        .doc(
            "Ends the page, and makes its whole output what including WEBPATH gives. With \
             `contents=`, the output is the text or the bytes of that variable instead.",
        )
        .example_files(&[("closed.mhtml", "Back on <get-var day>.")])
        .examples(&[
            ("Welcome!<set-var day=Monday><replace-page closed.mhtml>Menu", "Back on Monday."),
            ("<set-var answer=pong>dropped<replace-page contents=answer>", "pong"),
        ]);

fn replace_page(call: &mut Call<'_>) -> Result<Value> {
    let Some(name) = call.reference("contents")? else {
        return call.end_page_with(|call| with_file(call, evaluate));
    };
    let output = call.get(&name);
    match output.as_bytes() {
        Some(bytes) => call.end_page_with_bytes(bytes.clone()),
        None => call.end_page(output),
    }
}

pub(super) const AFTER_PAGE_RETURN: Tag =
    Tag::container("%%after-page-return", "", after_page_return)
        .gives(Gives::Nothing)
        .doc(
            "Saves the body, to be evaluated once the page's output has been delivered. What it \
             gives is dropped, so it is for slow work such as writing a log.",
        )
        .examples(&[(
            "<%%after-page-return><set-var state=done></%%after-page-return>[<get-var state>]",
            "[]",
        )]);

fn after_page_return(call: &mut Call<'_>) -> Result<Value> {
    if let Some(body) = call.body() {
        call.defer(body);
    }
    Ok(Value::EMPTY)
}
