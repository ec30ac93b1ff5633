//! The documents, and the code blocks in them.

use std::fs;
use std::path::Path;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

use crate::support::REPOSITORY;

pub(super) struct Document {
    /// The path from the top of the repository.
    pub(super) name: String,
    pub(super) blocks: Vec<Block>,
}

pub(super) struct Block {
    pub(super) line: usize,
    pub(super) language: String,
    pub(super) text: String,
    attributes: String,
}

impl Document {
    /// The README, the changelog, and the pages of docs/ that are not generated.
    pub(super) fn all() -> Vec<Self> {
        let entries = fs::read_dir(Path::new(REPOSITORY).join("docs")).unwrap();
        let names = entries.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
        let mut names: Vec<_> = names.filter(|name| name.ends_with(".md")).collect();
        names.extend(["CHANGELOG.md".into(), "README.md".into()]);
        names.sort();
        names.iter().filter_map(|name| Some(Self::new(name, &super::read(name).ok()?))).collect()
    }

    pub(super) fn new(name: &str, markdown: &str) -> Self {
        let mut blocks = Vec::new();
        let mut events = Parser::new(markdown).into_offset_iter();
        while let Some((event, span)) = events.next() {
            let info = match &event {
                Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) => info,
                Event::Start(Tag::CodeBlock(CodeBlockKind::Indented)) => "",
                _ => continue,
            };
            let (language, attributes) = info.split_once(' ').unwrap_or((info, ""));
            let text = events.by_ref().map_while(|(event, _)| match event {
                Event::Text(text) => Some(text.into_string()),
                _ => None,
            });
            blocks.push(Block {
                line: 1 + markdown[..span.start].matches('\n').count(),
                language: language.to_owned(),
                text: text.collect(),
                attributes: attributes.to_owned(),
            });
        }
        Self { name: name.to_owned(), blocks }
    }
}

impl Block {
    pub(super) fn attribute(&self, key: &str) -> Option<&str> {
        self.attributes.split(' ').find_map(|word| word.strip_prefix(key)?.strip_prefix('='))
    }
}
