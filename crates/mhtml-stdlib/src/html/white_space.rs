//! Squeezing the white space of HTML.

use mhtml_eval::{Call, Result, Tag, Text, Value, is_space};

use super::markup::{run_length, view};
use crate::shared::splice::Splice;
use crate::shared::text::rewrite_variable;

/// The elements whose white space has a meaning.
const PROTECTED: [&str; 3] = ["pre", "textarea", "script"];

pub(super) const CLEANUP_WHITESPACE: Tag =
    Tag::simple("cleanup-whitespace", "[VAR] beautify=", cleanup_whitespace)
        .changes("VAR")
        .doc(
            "Squeezes the white space of VAR or, with no argument, of all that the page has output \
             so far. A run becomes one newline if it has a line break, and else one space; at the \
             end, or before a `>`, it goes. `beautify=true` keeps one blank line where there were \
             any. Text in double quotes, `pre`, `textarea` and `script` is left alone.",
        )
        .examples(&[
            ("<ul >\n\n   <li>one   item\n<cleanup-whitespace>", "<ul>\n<li>one item"),
            (
                "<set-var s=\"a   <pre>b   c</pre>\"><cleanup-whitespace s><get-var s>",
                "a <pre>b   c</pre>",
            ),
        ]);

fn cleanup_whitespace(call: &mut Call<'_>) -> Result<Value> {
    let beautify = call.test("beautify")?;
    if !call.args().is_empty() {
        return rewrite_variable(call, |_, text| squeeze(&text, beautify));
    }
    call.rewrite_output(|output| squeeze(output, beautify))?;
    Ok(Value::EMPTY)
}

fn squeeze(text: &Text, beautify: bool) -> Result<Text> {
    let (mut splice, view) = (Splice::new(text), view(text));
    let (mut protection, mut at) = (Protection::default(), 0);
    while at < view.len() {
        let end = at + run_length(&view[at..], is_space);
        match view.get(end) {
            _ if end == at => protection.pass(&view[at..]),
            _ if protection.applies() => {}
            None | Some(b'>') => _ = splice.cut(at..end)?,
            Some(_) => splice.respell(at..end, squeezed(&text[at..end], beautify))?,
        }
        at = end.max(at + 1);
    }
    splice.finish()
}

fn squeezed(run: &str, beautify: bool) -> &'static str {
    match run.matches(['\n', '\r']).count() - run.matches("\r\n").count() {
        0 => " ",
        2.. if beautify => "\n\n",
        _ => "\n",
    }
}

/// What is open at a place in the text.
#[derive(Default)]
struct Protection {
    quoted: bool,
    /// How many of each of the [`PROTECTED`] elements.
    depths: [usize; PROTECTED.len()],
}

impl Protection {
    fn applies(&self) -> bool {
        self.quoted || self.depths.iter().any(|&depth| depth > 0)
    }

    /// Moves past the first byte of `rest`.
    fn pass(&mut self, rest: &[u8]) {
        match rest {
            [b'"', ..] => self.quoted = !self.quoted,
            _ if self.quoted => {}
            [b'<', b'/', tag @ ..] => self.change_depth(tag, -1),
            [b'<', tag @ ..] => self.change_depth(tag, 1),
            _ => {}
        }
    }

    fn change_depth(&mut self, tag: &[u8], change: isize) {
        let name = &tag[..run_length(tag, |it| !is_space(it) && !matches!(it, '<' | '>' | '/'))];
        if let Some(index) =
            PROTECTED.iter().position(|it| name.eq_ignore_ascii_case(it.as_bytes()))
        {
            self.depths[index] = self.depths[index].saturating_add_signed(change);
        }
    }
}
