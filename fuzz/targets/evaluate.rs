//! Any page gives an output or an error, and the same one with the caches on as with them off.
//! What follows a NUL is data, in the variable `input`.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use mhtml_eval::{Engine, Page, Text};
use mhtml_fuzz::{builder, is_spent};

static CACHED: LazyLock<Engine> = LazyLock::new(|| builder().build());
static PLAIN: LazyLock<Engine> = LazyLock::new(|| builder().caching(false).build());

fn outcome(engine: &Engine, page: &Page, input: &str) -> Option<Result<String, String>> {
    let mut session = engine.session();
    match session.set("input", Text::data(input)).and_then(|()| session.render(page)) {
        Err(error) if is_spent(&error) => None,
        result => Some(result.map_err(|error| error.to_string())),
    }
}

fuzz_target!(|text: &str| {
    let (source, input) = text.split_once('\0').unwrap_or((text, "<é>"));
    let page = Page::new("page", source);
    let Some(first) = outcome(&CACHED, &page, input) else { return };
    let again = outcome(&CACHED, &page, input);
    for other in again.into_iter().chain(outcome(&PLAIN, &Page::new("page", source), input)) {
        assert_eq!(first, other);
    }
});
