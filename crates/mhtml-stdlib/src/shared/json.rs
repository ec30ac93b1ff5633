//! What the sections that write JSON must agree on.

/// Whether `text` is a number as JSON spells one.
pub(crate) fn is_number(text: &str) -> bool {
    text.starts_with(|first: char| first == '-' || first.is_ascii_digit())
        && text.ends_with(|last: char| last.is_ascii_digit())
        && serde_json::from_str::<serde_core::de::IgnoredAny>(text).is_ok()
}
