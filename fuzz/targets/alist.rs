//! Any text can be read as an alist, and what is written of it reads back as the same.
//! NULs part the text into source and data by turns.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use mhtml_eval::{Kind, Page, Text};
use mhtml_fuzz::render;

static REWRITE: LazyLock<Page> = LazyLock::new(|| Page::new("rewrite", "<alist-merge input>"));
static USE: LazyLock<Page> = LazyLock::new(|| {
    let page = "<alist? <get-var-once input>><alist-package-names input>\
                <alist-set-var input a[1]=b><alist-to-package <get-var-once input> p>\
                <package-to-alist p>";
    Page::new("use", page)
});

fuzz_target!(|parts: &str| {
    let mut text = Text::new();
    for (part, kind) in parts.split('\0').zip([Kind::Source, Kind::Data].iter().cycle()) {
        text.push_as(*kind, part).unwrap();
    }
    render(&USE, text.clone());
    if let Some(written) = render(&REWRITE, text)
        && let Some(again) = render(&REWRITE, Text::data(&written))
    {
        assert_eq!(again, written);
    }
});
