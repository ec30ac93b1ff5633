//! The `id` of each heading and footnote.

use std::collections::HashMap;

/// The ids of one text, each with the last number that was added to it.
#[derive(Default)]
pub(super) struct Anchors(HashMap<String, usize>);

impl Anchors {
    /// An id that no earlier heading has. GitHub and Hugo make the same one, so links that were
    /// written for them hold.
    pub(super) fn for_heading(&mut self, text: &str) -> String {
        let letters = text.trim().chars().flat_map(char::to_lowercase);
        let plain = String::from_iter(letters.filter_map(|it| match it {
            '-' | '_' => Some(it),
            _ if it.is_whitespace() => Some('-'),
            _ => it.is_alphanumeric().then_some(it),
        }));
        let plain = if plain.is_empty() { "section".into() } else { plain };
        let mut id = plain.clone();
        while self.0.contains_key(&id) {
            let count = self.0.entry(plain.clone()).or_default();
            *count += 1;
            id = format!("{plain}-{count}");
        }
        self.0.insert(id.clone(), 0);
        id
    }
}

/// No heading's id has a colon, so this is never the same as one.
pub(super) fn for_footnote(label: &str) -> String {
    format!("fn:{}", Vec::from_iter(label.to_lowercase().split_whitespace()).join("-"))
}
