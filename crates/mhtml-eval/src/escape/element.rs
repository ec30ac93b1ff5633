//! Names in tags, and the nesting of HTML, SVG and MathML, on which their meaning depends.

use arrayvec::ArrayVec;

use super::namespace::Namespaces;

/// The start of a name. It is longer than any name that has a meaning here.
pub(super) type Word = ArrayVec<u8, 24>;

/// The same for an attribute's name, or a value that has a meaning here.
pub(super) type LongWord = ArrayVec<u8, 64>;

/// Adds a byte to a name, in lower case.
pub(super) fn spell<const N: usize>(word: &mut ArrayVec<u8, N>, byte: u8) {
    if !word.is_full() {
        word.push(byte.to_ascii_lowercase());
    }
}

/// Whether `word` is one of `words`, which have spaces between them.
pub(super) fn is_among(word: &[u8], words: &str) -> bool {
    let (Some(&first), words) = (word.first(), words.as_bytes()) else { return false };
    memchr::memchr_iter(first, words).any(|at| {
        (at == 0 || words[at - 1] == b' ')
            && words[at..].split(|&byte| byte == b' ').next() == Some(word)
    })
}

/// The elements of SVG and MathML that hold HTML again.
const ISLANDS: &str = "foreignobject desc title mi mo mn ms mtext";

/// The elements of HTML that end any SVG or MathML that was left open.
const BREAKERS: &str = "b big blockquote body br center code dd div dl dt em embed h1 h2 h3 h4 h5 \
    h6 head hr i img li listing menu meta nobr ol p pre ruby s small span strong strike sub sup \
    table tt u ul var";

/// The elements that the escaper knows by name, apart from those of media.
const SPECIAL: &str = "animate iframe math meta noembed noframes plaintext script set style svg \
    textarea title xmp";

/// The tag that is being read.
#[derive(Debug, Default)]
pub(super) struct HtmlTag {
    pub(super) name: Word,
    /// What stands before the name and its `:`, in XML.
    pub(super) prefix: Word,
    pub(super) attribute: LongWord,
    pub(super) is_closer: bool,
    /// Whether it is a `<meta>` that sends the browser on.
    pub(super) is_refresh: bool,
    /// Whether it is a `<script>` that holds HTML, once it has a `type`.
    pub(super) is_template: Option<bool>,
}

impl HtmlTag {
    /// Whether its name changes nothing about its attributes or what follows it.
    pub(super) fn is_ordinary(&self) -> bool {
        !self.is_closer && !is_among(&self.name, SPECIAL)
    }

    pub(super) fn start(&mut self, is_closer: bool) {
        self.name.clear();
        self.prefix.clear();
        (self.is_closer, self.is_refresh, self.is_template) = (is_closer, false, None);
    }
}

/// The open elements at which the language changes.
#[derive(Debug, Default)]
pub(super) struct Nesting {
    open: ArrayVec<Word, 16>,
    /// Whether the document is XML, by its declaration or its type.
    pub(super) is_xml: bool,
    /// Whether a browser is told that the document is HTML, whatever it declares.
    pub(super) is_sent_as_html: bool,
    /// Whether any tag has been read, after which a declaration is only pasted in.
    pub(super) has_begun: bool,
    pub(super) namespaces: Namespaces,
}

impl Nesting {
    pub(super) fn is_plain_html(&self) -> bool {
        !self.is_xml && self.open.is_empty()
    }

    /// Whether XML's rules hold: `<a/>` is closed, and there are CDATA sections but no raw text.
    pub(super) fn is_foreign(&self) -> bool {
        self.is_xml || self.open.last().is_some_and(|name| is_root(name))
    }

    /// Whether `script` and `style` have their meanings of the web in this tag.
    pub(super) fn is_web(&self, tag: &HtmlTag) -> bool {
        !self.is_xml
            || (self.is_sent_as_html && tag.name[..] == *b"script")
            || self.namespaces.is_web(tag)
    }

    /// Takes note of a whole tag, and says whether it is foreign.
    pub(super) fn read(&mut self, tag: &HtmlTag, closes_itself: bool) -> bool {
        self.has_begun = true;
        if self.is_xml {
            self.namespaces.read(tag, closes_itself);
            return true;
        }
        if self.open.is_empty() && !is_root(&tag.name) {
            return false;
        }
        if tag.is_closer {
            let found = self.open.iter().rposition(|name| *name == tag.name);
            self.open.truncate(found.unwrap_or(self.open.len()));
            return self.is_foreign();
        }
        while self.is_foreign() && is_among(&tag.name, BREAKERS) {
            self.open.pop();
        }
        let is_foreign = self.is_foreign();
        let changes = is_root(&tag.name) || (is_foreign && is_among(&tag.name, ISLANDS));
        if changes && !closes_itself && !self.open.is_full() {
            self.open.push(tag.name.clone());
        }
        is_foreign
    }
}

fn is_root(name: &[u8]) -> bool {
    matches!(name, b"svg" | b"math")
}
