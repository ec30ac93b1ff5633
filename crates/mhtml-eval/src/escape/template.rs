//! A `<script>` that holds HTML, for a library to put in the page later.

use super::element::Nesting;
use super::raw_text::RawText;

/// What the types of such elements have in them. Any other may hold a script that runs later.
const MARKS: [&str; 7] =
    ["template", "html", "tmpl", "handlebars", "mustache", "jsrender", "ractive"];

/// Whether a script of this `type` holds markup.
pub(super) fn holds_markup(script_type: &[u8]) -> bool {
    let has = |mark: &str| script_type.windows(mark.len()).any(|it| it == mark.as_bytes());
    MARKS.into_iter().any(has) && !["json", "javascript", "ecmascript"].into_iter().any(has)
}

/// The content is escaped as markup, while this looks for its end as the browser does.
#[derive(Debug)]
pub(super) struct ScriptTemplate {
    element: RawText,
    outside: Nesting,
}

impl ScriptTemplate {
    /// The content starts with a nesting of its own.
    pub(super) fn new(element: RawText, nesting: &mut Nesting) -> Self {
        let outside = std::mem::take(nesting);
        nesting.has_begun = true;
        Self { element, outside }
    }

    /// Reads what was written, and says whether the closer's name has ended in it.
    pub(super) fn read(&mut self, written: &[u8]) -> bool {
        written.iter().any(|&byte| self.element.read(byte))
    }

    pub(super) fn may_close(&self) -> bool {
        self.element.is_in_markup()
    }

    pub(super) fn into_nesting(self) -> Nesting {
        self.outside
    }
}
