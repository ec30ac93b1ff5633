//! The words of a command line.

use super::words::{Arguments, place};
use super::{Context, Walk};
use crate::Finding;
use crate::facts::ValueSource;

/// The programs and options with which the output may end without a line break.
const UNENDED: [&str; 9] = ["-j", "-n", "-z", "awk", "cat", "curl", "head", "printf", "tr"];

impl Walk<'_> {
    /// Finds the double quotes that were meant for the shell, and gives the command's output.
    pub(super) fn command(&mut self, arguments: &Arguments<'_>, context: Context) -> ValueSource {
        let is_linted = context.is_linted() && !arguments.is_invocation;
        // Quotes around the first word, or around one that has syntax of the shell, make one word on purpose.
        let is_echo = arguments.positional.first().is_some_and(|it| it.text == "echo");
        for [before, word] in arguments
            .positional
            .array_windows()
            .filter(|[_, it]| it.is_quoted && is_linted && !is_echo)
        {
            let is_syntax = word.text.starts_with(['-', '|', '>', '<', '&', ';', '2'])
                || word.text.contains(['\'', '"', '<', '>', '|']);
            if !is_syntax
                && (word.text.trim().contains(char::is_whitespace)
                    || (word.text.contains('*') && before.text.starts_with('-')))
            {
                let message = "these double quotes do not reach the shell, which will split or expand the text";
                let finding =
                    Finding::warning(message, place(word), "put single quotes inside them");
                self.find(
                    context,
                    finding.replacing(format!("'{}'", crate::facts::text_at(&place(word)))),
                );
            }
        }
        let mut words = arguments.positional.iter().flat_map(|it| it.text.split_whitespace());
        let is_computed =
            arguments.positional.first().is_none_or(|it| it.text.starts_with(['<', '%']));
        if is_computed || words.any(|it| UNENDED.contains(&it)) {
            ValueSource::Unknown
        } else {
            ValueSource::ProgramOutput
        }
    }
}
