//! What a file has that can matter to the pages which include it.

use mhtml_syntax::Scanner;

use crate::catalogue::Catalogue;

/// The pieces of `text` other than its prose and its HTML elements: each tag that may be a call or a
/// closer, each comment, and each placeholder. From a tag that has no end, all the rest is one piece.
pub(super) fn skeleton<'t>(text: &'t str, catalogue: &Catalogue) -> Vec<&'t str> {
    let (scanner, mut pieces, mut from) = (Scanner::new(text.as_bytes()), Vec::new(), 0);
    while let Some(start) = text[from..].find(['<', ';']).map(|at| from + at) {
        let rest = &text[start..];
        let name = rest[1..].split(|it: char| it == '>' || it == '<' || it.is_whitespace()).next();
        let name = name.unwrap_or_default().trim_start_matches('/').to_lowercase();
        let is_element = catalogue.elements.contains(&name) && catalogue.section(&name).is_none();
        let end = match rest.as_bytes() {
            [b';', b';', b';', ..] => rest.find('\n').map_or(text.len(), |at| start + at),
            // What is in a script is read by other rules.
            [b'<', ..] if !is_element || matches!(&*name, "script" | "style") => {
                scanner.tag_end(start).map_or(text.len(), |last| last + 1)
            }
            _ => start,
        };
        pieces.extend((end > start).then(|| &text[start..end]));
        from = end.max(start + 1);
    }
    pieces.extend(scanner.placeholders(0).map(|(span, _)| &text[span]));
    pieces
}
