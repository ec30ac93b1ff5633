//! Which elements of an XML document are XHTML or SVG. Only those have scripts and styles.

use super::element::{HtmlTag, Word, is_among};

const WEB: &str = "http://www.w3.org/1999/xhtml http://www.w3.org/2000/svg";

/// The elements that start a web page though they name no namespace.
const ROOTS: &str = "body div head script style";

/// With more bindings than this in force, every element counts as the web's.
const MOST_BINDINGS: usize = 1024;

#[derive(Debug, Default)]
pub(super) struct Namespaces {
    bindings: Vec<Binding>,
    /// How many elements are open.
    depth: usize,
    has_root: bool,
    has_overflowed: bool,
}

#[derive(Debug)]
struct Binding {
    /// That of the element which made it.
    depth: usize,
    prefix: Word,
    is_web: bool,
}

impl Namespaces {
    /// Notes the `xmlns` attribute that `tag` is at. Data or an entity may stand for any namespace.
    pub(super) fn declare(&mut self, tag: &HtmlTag, name: Option<&[u8]>) {
        let prefix = tag.attribute.strip_prefix(b"xmlns:").unwrap_or_default();
        let prefix = prefix.iter().copied().take(Word::new().capacity()).collect();
        self.bind(prefix, name.is_none_or(|name| name.contains(&b'&') || is_among(name, WEB)));
    }

    fn bind(&mut self, prefix: Word, is_web: bool) {
        if self.bindings.len() < MOST_BINDINGS {
            self.bindings.push(Binding { depth: self.depth + 1, prefix, is_web });
        } else {
            self.has_overflowed = true;
        }
    }

    /// Whether the opener that is being read is XHTML or SVG. In doubt it is.
    pub(super) fn is_web(&self, tag: &HtmlTag) -> bool {
        let is_implied = || {
            !tag.prefix.is_empty()
                || is_among(&tag.name, "html svg")
                // What follows the root shows that the document is HTML with some XML pasted in.
                || (self.depth == 0 && (self.has_root || is_among(&tag.name, ROOTS)))
        };
        self.has_overflowed || self.binding(tag).map_or_else(is_implied, |it| it.is_web)
    }

    fn binding(&self, tag: &HtmlTag) -> Option<&Binding> {
        self.bindings.iter().rfind(|binding| binding.prefix == tag.prefix)
    }

    /// Takes note of a whole tag.
    pub(super) fn read(&mut self, tag: &HtmlTag, closes_itself: bool) {
        if tag.is_closer {
            self.depth = self.depth.saturating_sub(1);
        } else if !closes_itself {
            if self.binding(tag).is_none() && self.is_web(tag) {
                self.bind(tag.prefix.clone(), true);
            }
            self.depth += 1;
        }
        self.has_root = true;
        while self.bindings.pop_if(|binding| binding.depth > self.depth).is_some() {}
    }
}
