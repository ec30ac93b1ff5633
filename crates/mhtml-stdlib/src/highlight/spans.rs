//! Marks up a block of code.

use mhtml_eval::{Call, Result};
use syntect::parsing::{ScopeStack, SyntaxReference};

use super::classes::class_of;
use super::parser::{GRAMMARS, ScopeParser};
use crate::shared::stack::with_stack;

/// A grammar's work grows faster than a line does, and cannot be stopped inside one.
const LONGEST_LINE: usize = 2000;

/// A grammar's work on a line also grows with how many scopes are open.
const DEEPEST: usize = 256;

/// The most that one byte of code becomes.
const MOST_GROWTH: usize = 40;

/// Names that people give a block, and that are no grammar's name or extension.
const ALIASES: [(&str, &str); 10] = [
    ("console", "sh"),
    ("csharp", "cs"),
    ("docker", "dockerfile"),
    ("golang", "go"),
    ("jsonc", "json"),
    ("jsx", "tsx"),
    ("mhtml", "html"),
    ("objc", "m"),
    ("python3", "py"),
    ("shell", "sh"),
];

/// `code` as HTML, if `info`, which is what follows a fence, starts with the name of a language.
pub(crate) fn mark_up(call: &Call<'_>, info: &str, code: &str) -> Result<Option<String>> {
    let Some(grammar) = grammar(info, code) else { return Ok(None) };
    call.reserve(code.len().saturating_mul(MOST_GROWTH))?;
    let (mut spans, mut rest) = (Spans::default(), code);
    with_stack(|| {
        let Some(parser) = ScopeParser::new(grammar) else { return Ok(None) };
        let mut reader = Reader { parser, scopes: ScopeStack::new() };
        for line in code.split_inclusive('\n') {
            call.watch().check()?;
            let Some(parts) = reader.parts(line) else { break };
            parts.into_iter().for_each(|(class, part)| spans.push(class, part));
            rest = &rest[line.len()..];
        }
        spans.push(None, rest);
        spans.switch_to(None);
        Ok(Some(spans.html))
    })
}

fn grammar(info: &str, code: &str) -> Option<&'static SyntaxReference> {
    let name = info.split([' ', '\t', ',', '{', ':']).next().filter(|name| !name.is_empty())?;
    let name = match ALIASES.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(name)) {
        Some((_, name)) => name,
        // The grammar of a PHP file takes all that is before a `<?php` for HTML.
        None if name.eq_ignore_ascii_case("php") && !code.contains("<?") => "PHP Source",
        None if ["text", "txt", "plain", "plaintext"].contains(&name) => return None,
        None => name,
    };
    GRAMMARS.find_syntax_by_token(name)
}

struct Reader {
    parser: ScopeParser,
    scopes: ScopeStack,
}

impl Reader {
    /// The parts of the next line with their classes, unless it is too much for the grammar.
    fn parts<'l>(&mut self, line: &'l str) -> Option<Vec<(Option<&'static str>, &'l str)>> {
        if line.len() > LONGEST_LINE || self.scopes.len() > DEEPEST {
            return None;
        }
        let (mut parts, mut start) = (Vec::new(), 0);
        for (at, change) in self.parser.parse(line)? {
            if at > start {
                parts.push((class_of(self.scopes.as_slice()), line.get(start..at)?));
                start = at;
            }
            self.scopes.apply(&change).ok()?;
        }
        parts.push((class_of(self.scopes.as_slice()), &line[start..]));
        Some(parts)
    }
}

/// Spans that do not nest. Neighbours of one class are one span.
#[derive(Default)]
struct Spans {
    html: String,
    open: Option<&'static str>,
}

impl Spans {
    fn push(&mut self, class: Option<&'static str>, code: &str) {
        if !code.is_empty() {
            self.switch_to(class);
        }
        for character in code.chars() {
            match character {
                '&' => self.html.push_str("&amp;"),
                '<' => self.html.push_str("&lt;"),
                '>' => self.html.push_str("&gt;"),
                _ => self.html.push(character),
            }
        }
    }

    fn switch_to(&mut self, class: Option<&'static str>) {
        if self.open != class {
            self.html.extend(self.open.map(|_| "</span>"));
            self.html.extend(class.into_iter().flat_map(|it| ["<span class=\"hl-", it, "\">"]));
            self.open = class;
        }
    }
}
