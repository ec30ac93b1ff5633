//! Any bytes can be decoded, read and checked, and the reader's memo changes no reading.

#![no_main]

use std::collections::HashMap;
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use mhtml_check::Checker;
use mhtml_eval::{Page, Tag};
use mhtml_syntax::{Argument, Homonym, Memo, Piece, Scanner, Shape, Span, Token, Vocabulary};

static CHECKER: LazyLock<Checker> = LazyLock::new(|| Checker::new(&mhtml_fuzz::builder().build()));

static TAGS: LazyLock<HashMap<&[u8], &Tag>> = LazyLock::new(|| {
    let tags = mhtml_stdlib::SECTIONS.iter().flat_map(|section| section.tags());
    tags.map(|tag| (tag.name().as_bytes(), tag)).collect()
});

struct Standard;

impl Vocabulary for Standard {
    type Tag = &'static str;

    fn lookup(&self, name: &[u8]) -> Option<(Self::Tag, Shape)> {
        TAGS.get(name).map(|tag| (tag.name(), tag.shape()))
    }

    fn homonym(&self, name: &Self::Tag) -> Option<Homonym> {
        TAGS[name.as_bytes()].homonym_rule()
    }
}

/// Reads a block, and gives those that are inside it.
fn read(text: &str, block: Span) -> Vec<Span> {
    let scanner = Scanner::new(&text.as_bytes()[..block.end]);
    let (memo, mut at, mut inner) = (Memo::default(), block.start, Vec::new());
    while at < block.end {
        let item = scanner.read(at, &Standard, &memo);
        assert_eq!(item, scanner.read(at, &Standard, &Memo::default()));
        assert!(item.end > at && text.is_char_boundary(item.end));
        assert!(text.get(item.text).is_some());
        if let Token::Call(call) = item.token {
            let words = scanner.arguments(call.arguments, true).flat_map(|it| match it {
                Argument::Positional(word) => vec![word],
                Argument::Keyword(name, value) => vec![name, value],
            });
            for piece in words.flat_map(|word| word.pieces()) {
                if let Piece::Copied(span) = piece {
                    inner.push(span);
                }
            }
            inner.extend(call.body);
        }
        at = item.end;
    }
    inner
}

fuzz_target!(|bytes: &[u8]| {
    let encoding = mhtml_host::Encoding::default();
    let Ok(text) = encoding.decode(bytes) else { return };
    let mut blocks = read(&text, 0..text.len());
    while let Some(block) = blocks.pop() {
        assert!(text.get(block.clone()).is_some());
        blocks.extend(read(&text, block));
    }
    for finding in CHECKER.check(&Page::new("page", &text)).findings() {
        assert!(finding.to_string().starts_with("page:"), "{finding}");
    }
    encoding.encode_document(text);
});
