//! Any text can be read as a date, and a time that is written in full reads back as the same.
//! What follows a `|` is the value of `TZ`.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use mhtml_eval::{Page, Text};
use mhtml_fuzz::render;

static READ: LazyLock<Page> = LazyLock::new(|| {
    let page = "<set-var date=<match <get-var-once input> \"^[^|]*\" action=extract>\
                         env::tz=<match <get-var-once input> \"^[^|]*.\" action=delete>>\
                <set-var rest=\"<date::parse-date <get-var-once date>>\
                                <date::canonicalize <get-var-once date>>\
                                <date::skip-months-backward <get-var-once date>>\
                                <date::format-time <get-var-once date>>\">\
                <date::date-to-time <get-var-once date>>";
    Page::new("read", page)
});
static REREAD: LazyLock<Page> = LazyLock::new(|| {
    let page = "<set-var date=<date::format-time \"YYYY-MM-DD hh:mm:ss\" <get-var-once input>>>\
                <if <get-var-once date> <date::date-to-time <get-var-once date>>>";
    Page::new("reread", page)
});

fuzz_target!(|text: &str| {
    if let Some(time) = render(&READ, Text::data(text)).filter(|time| !time.is_empty())
        && let Some(again) = render(&REREAD, Text::data(&time)).filter(|time| !time.is_empty())
    {
        assert_eq!(again, time);
    }
});
