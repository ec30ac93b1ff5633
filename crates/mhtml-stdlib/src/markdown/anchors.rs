//! The `id` of each heading and footnote.

use std::collections::{HashMap, HashSet};

use pulldown_cmark::Event;
use unicode_properties::{GeneralCategory, GeneralCategoryGroup, UnicodeGeneralCategory};

/// The ids of one text.
#[derive(Default)]
pub(super) struct Anchors<'t> {
    /// Each has the last number that was added to it.
    taken: HashMap<String, usize>,
    /// What stands between the braces of each `{#id}` or `{.class}` that ends a line.
    written: HashSet<&'t str>,
    /// The ids among those that no heading has come for yet.
    reserved: HashSet<&'t str>,
}

impl<'t> Anchors<'t> {
    /// Keeps the ids that `text` gives to its headings from the other headings.
    pub(super) fn of(text: &'t str) -> Self {
        let written = memchr::memchr_iter(b'{', text.as_bytes()).filter_map(|at| {
            let rest = Some(&text[at + 1..]).filter(|it| it.starts_with(['#', '.', ' ']))?;
            let (inner, after) = rest.split_at(rest.find(['{', '}', '\n'])?);
            let after = after.strip_prefix('}')?.trim_start_matches([' ', '\t', '#']);
            let ends_line = after.is_empty() || after.starts_with('\n');
            (ends_line && !text[..at].ends_with('\\') && are_attributes(inner)).then_some(inner)
        });
        let written = HashSet::from_iter(written);
        let reserved = written.iter().copied().filter_map(id_among).collect();
        Self { taken: HashMap::new(), written, reserved }
    }

    /// Takes the attributes off the end of the events inside a heading, and gives the id among them.
    pub(super) fn take_id(&mut self, events: &mut [Event<'_>]) -> Option<String> {
        let texts = events.rsplit_mut(|it| !matches!(it, Event::Text(_))).next()?;
        let whole = String::from_iter(texts.iter().filter_map(|event| match event {
            Event::Text(text) if !self.written.is_empty() => Some(&**text),
            _ => None,
        }));
        let (text, inner) = whole.strip_suffix('}')?.rsplit_once('{')?;
        let id = id_among(self.written.get(inner)?);
        texts.fill(Event::Text("".into()));
        texts[0] = Event::Text(text.trim_end().to_owned().into());
        let id = id?;
        Some(match self.reserved.remove(id) {
            true => self.taken.entry(id.into()).insert_entry(0).key().clone(),
            false => self.unique(id.into()),
        })
    }

    /// An id that no other heading has. GitHub makes the same one, so links that were written for
    /// it hold.
    pub(super) fn for_heading(&mut self, text: &str) -> String {
        let mut plain = text.chars().flat_map(char::to_lowercase).collect::<String>();
        plain.retain(|it| matches!(it, ' ' | '-') || is_word_character(it));
        self.unique(if plain.is_empty() { "section".into() } else { plain.replace(' ', "-") })
    }

    /// What follows the `fn:` in the id of a footnote. It needs no escaping.
    pub(super) fn for_footnote(&mut self, label: &str) -> String {
        let mut plain = Vec::from_iter(label.to_lowercase().split_whitespace()).join("-");
        plain.retain(is_in_id);
        self.unique(plain)
    }

    fn unique(&mut self, plain: String) -> String {
        let mut id = plain.clone();
        while self.taken.contains_key(&id) || self.reserved.contains(&*id) {
            let count = self.taken.entry(plain.clone()).or_default();
            *count += 1;
            id = format!("{plain}-{count}");
        }
        self.taken.entry(id.clone()).or_default();
        id
    }
}

/// Whether `text` is like `#install .wide`.
fn are_attributes(text: &str) -> bool {
    let is_attribute = |word: &str| {
        let name = word.strip_prefix(['#', '.']).unwrap_or_default();
        name.starts_with(is_word_character) && name.chars().all(is_in_id)
    };
    !text.trim().is_empty() && text.split_whitespace().all(is_attribute)
}

fn id_among(attributes: &str) -> Option<&str> {
    attributes.split_whitespace().find_map(|word| word.strip_prefix('#'))
}

fn is_in_id(character: char) -> bool {
    matches!(character, '-' | '.' | ':') || is_word_character(character)
}

/// Whether it is a letter, a mark on one, a digit, or something like `_`.
fn is_word_character(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphanumeric() || character == '_';
    }
    character.is_alphabetic()
        || character.general_category_group() == GeneralCategoryGroup::Mark
        || [GeneralCategory::DecimalNumber, GeneralCategory::ConnectorPunctuation]
            .contains(&character.general_category())
}
