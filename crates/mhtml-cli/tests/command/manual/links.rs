//! The links between documents.

use std::fs;
use std::path::Path;

use pulldown_cmark::{Event, Options, Parser, Tag};

use super::document::Document;
use crate::support::REPOSITORY;

#[test]
fn every_link_within_the_repository_leads_somewhere() {
    let mut broken = Vec::new();
    for Document { name, .. } in Document::all() {
        let markdown = super::read(&name).unwrap();
        for event in Parser::new_ext(&markdown, Options::ENABLE_TABLES) {
            if let Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) = event
                && !dest_url.contains(':')
                && !leads_somewhere(&Path::new(REPOSITORY).join(&name), &dest_url)
            {
                broken.push(format!("{name}: {dest_url}"));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

fn leads_somewhere(document: &Path, link: &str) -> bool {
    let beside = |file| document.parent().unwrap().join(file);
    let (target, wanted) = match link.split_once('#') {
        None => return beside(link).exists(),
        Some(("", wanted)) => (document.to_owned(), wanted),
        Some((file, wanted)) => (beside(file), wanted),
    };
    let markdown = fs::read_to_string(target).unwrap_or_default();
    markdown.lines().filter(|line| line.starts_with('#')).any(|heading| anchor(heading) == wanted)
}

fn anchor(heading: &str) -> String {
    let title = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
    title.replace(|it: char| !it.is_alphanumeric() && !"-_".contains(it), "")
}
