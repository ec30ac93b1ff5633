//! What some standard tags do to the reading of a page, which no signature can say.

use mhtml_eval::{Shape, Tag};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Ordinary,
    /// Defines a tag of this shape.
    Define(Shape),
    Undefine,
    Load(Search),
    /// Needs a file that is no page.
    LoadData,
    /// Drops its arguments and body unread.
    Comment,
    /// Gives its body unread.
    Verbatim,
    /// Its first argument may be the name of a tag, which need not exist.
    Name,
    /// The same, but of a built-in tag even if a definition hides it.
    BuiltinName,
    /// Evaluates text that it has made.
    Evaluate,
    /// Its body has a second branch, after a marker of this name.
    Fork(&'static str),
    /// Each argument is a test.
    Negate,
    /// Gives a number, whatever it is asked.
    Count,
}

/// How a file is looked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Search {
    WebPath,
    Library,
    PlainPath,
}

impl Role {
    pub(crate) fn of(tag: &Tag) -> Self {
        match tag.name() {
            "define-function" | "define-tag" => Self::Define(Shape::Simple),
            "define-container" => Self::Define(Shape::Container),
            "defweakmacro" => Self::Define(Shape::Weak),
            "undef" => Self::Undefine,
            "include" | "replace-page" => Self::Load(Search::WebPath),
            "require" => Self::Load(Search::Library),
            "eval-file" => Self::Load(Search::PlainPath),
            "load-data" => Self::LoadData,
            "comment" => Self::Comment,
            "verbatim" => Self::Verbatim,
            "apply" | "defined?" | "%%function-alist" | "set-output-radix" => Self::Name,
            "primitive?" => Self::BuiltinName,
            "%%eval" | "%%backquote-eval" | "%%backquote-expr" => Self::Evaluate,
            "cif" => Self::Fork("else"),
            "whenelse" => Self::Fork("elsewhen"),
            "not" => Self::Negate,
            "array-size" | "string-length" | "add" | "sub" | "mul" | "div" | "mod" | "max"
            | "min" | "random" => Self::Count,
            _ => Self::Ordinary,
        }
    }
}

/// The starts of the names of variables that a section makes or obeys even if none of its tags is
/// called, and that section.
pub(crate) const SECTION_VARIABLES: &[(&str, &str)] =
    &[("mhc::exit-code", "pages"), ("mhc::explicit-output-only", "pages"), ("*date*::", "dates")];

/// The variables that change where files are looked for.
pub(crate) const SEARCH_SETTINGS: &[&str] =
    &["mhtml::include-prefix", "mhtml::relative-prefix", "mhtml::require-directories"];

/// The variable that makes `;;;` ordinary text.
pub(crate) const INHIBIT_COMMENTS: &str = "mhtml::inhibit-comment-parsing";

/// What stands before a built-in tag's name when it is used as a variable.
pub(crate) const BUILTIN_PACKAGE: &str = "*meta-html*::";

/// What stands before a user tag's name when it is used as a variable.
pub(crate) const USER_PACKAGE: &str = "*user-functions*::";

/// The folders of a site in which `require` also looks, and how many folders above the page.
pub(crate) const LIBRARY_FOLDERS: [&str; 3] = ["tagsets", "macros", "includes"];
pub(crate) const LIBRARY_REACH: usize = 2;
