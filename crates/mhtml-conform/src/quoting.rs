//! Keeps a text a text in XML and in Markdown.

use std::fmt;

/// `text` as XML or HTML, less the characters that those cannot hold.
pub(crate) fn escaped(text: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        text.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\0'..='\x08' | '\x0B'..='\x1F' | '\u{FFFE}' | '\u{FFFF}' => f.write_str("\u{FFFD}"),
            _ => write!(f, "{character}"),
        })
    })
}

/// `text` as a part of one line of Markdown.
pub(crate) fn inline(text: &str) -> String {
    escaped(text).to_string().replace('|', "\\|").replace('*', "\\*").replace('\n', " ")
}
