//! Characters that the output's charset lacks.

use super::Escape;
use super::comment::CDATA_BREAK;
use super::html::{Surroundings, Tokenizer};

impl Escape {
    /// Finished `output` of this sort, with each character that its charset `lacks` spelled in ASCII
    /// as its place asks. That is a numeric reference, except in a script or a style.
    ///
    /// ```
    /// let page = mhtml_eval::Escape::Html.spell_out("→<script>'→'</script>", |it| !it.is_ascii());
    /// assert_eq!(page, r"&#8594;<script>'\u2192'</script>");
    /// ```
    pub fn spell_out(self, output: &str, mut lacks: impl FnMut(char) -> bool) -> String {
        let (mut html, mut spelled) = (Tokenizer::new(self, false), String::new());
        let (mut read, mut copied) = (0, 0);
        for (at, character) in output.char_indices().filter(|(_, it)| !it.is_ascii() && lacks(*it))
        {
            let end = at + character.len_utf8();
            while read < end && self != Self::None {
                read += html.read(&output.as_bytes()[read..end]).0;
            }
            spelled.extend([&output[copied..at], &spelling(character, html.surroundings())]);
            copied = end;
        }
        spelled + &output[copied..]
    }
}

fn spelling(character: char, place: Surroundings<'_>) -> String {
    let code = u32::from(character);
    match place {
        Surroundings::RawText(element) if element.is_script() => {
            character.encode_utf16(&mut [0; 2]).iter().map(|it| format!("\\u{it:04X}")).collect()
        }
        Surroundings::RawText(element) if element.is_style() => format!("\\{code:X} "),
        Surroundings::Comment(comment) if comment.is_cdata() => {
            CDATA_BREAK.join(&format!("&#{code};"))
        }
        _ => format!("&#{code};"),
    }
}
