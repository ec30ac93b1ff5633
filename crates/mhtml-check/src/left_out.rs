//! The tags of Meta-HTML 6.11 that no standard section has.

/// A line for each part of the manual of 6.11: its name, and then those of its tags.
/// A test writes the file from the declarations.
const TAGS: &str = include_str!("left_out.txt");

/// The names among them that are also elements of HTML or of common XML.
pub(crate) const ELEMENTS: [&str; 8] =
    ["banner", "echo", "index", "lang", "menu", "message", "tab", "url"];

/// The part of the manual of Meta-HTML 6.11 that has the tag `name`, if this implementation has
/// left that tag out.
///
/// ```
/// assert_eq!(mhtml_check::left_out("dump-package"), Some("debugging-commands"));
/// assert_eq!(mhtml_check::left_out("get-var"), None);
/// ```
pub fn left_out(name: &str) -> Option<&'static str> {
    tags().find(|(tag, _)| tag.eq_ignore_ascii_case(name)).map(|(_, part)| part)
}

/// Each tag in lower case, with its part.
pub(crate) fn tags() -> impl Iterator<Item = (&'static str, &'static str)> {
    let parts = TAGS.lines().filter_map(|line| line.split_once(' '));
    parts.flat_map(|(part, tags)| tags.split(' ').map(move |tag| (tag, part)))
}
