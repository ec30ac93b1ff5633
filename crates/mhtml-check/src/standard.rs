//! The variables, folders and tags to which the standard sections give a meaning.

/// The starts of the names of variables that a section makes or obeys even if none of its tags is
/// called, and that section.
pub(crate) const SECTION_VARIABLES: &[(&str, &str)] = &[
    ("mhc::exit-code", "pages"),
    ("mhc::explicit-output-only", "pages"),
    ("*date*::", "dates"),
    ("posted::", "web"),
];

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

/// The packages that the command, the server or a section fills. So are those that start with `*`.
pub(crate) const OUTSIDE_PACKAGES: [&str; 9] = [
    "date",
    "env",
    "mhc",
    "mhtml",
    "mhttpd",
    "mhttpd-received-headers",
    "mime-type",
    FORM_PACKAGE,
    ROUTE_PACKAGE,
];

pub(crate) const FORM_PACKAGE: &str = "posted";
pub(crate) const ROUTE_PACKAGE: &str = "route";

/// The variables of the page's own package that they set.
pub(crate) const OUTSIDE_VARIABLES: [&str; 2] = ["program-arguments", "sid"];

/// The variable that any user tag may have while it runs.
pub(crate) const DEBUG_LEVEL: &str = ":debug-level";

/// The variable that names a file which runs before each page.
pub(crate) const PROLOGUE: &str = "mhtml::prologue-document";

/// The folder of a site that has the scripts which make its tables.
pub(crate) const MIGRATIONS: &str = "_migrations";

/// The extensions and the media types of tables.
pub(crate) const TABLE_TYPES: [(&str, &str); 2] =
    [(".csv.", "text/csv"), (".tsv.", "text/tab-separated-values")];

pub(crate) const TIDY_LINES: &str = "tidy-lines";
