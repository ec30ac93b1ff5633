//! Hands data to the shell as literal text.
//!
//! Data is never pasted into the command. Each piece is assigned to a variable at the very start,
//! where quoting is simple, and the command refers to that. The shell does not read a variable's
//! value as syntax, so even where this module misjudges the source's quotes, no data is run.

use mhtml_eval::{Error, ErrorKind, Kind, Result, Text, excerpt};

use super::command_name::ShellWords;

/// What the shell is reading.
#[derive(Clone, Copy, PartialEq, Eq)]
enum ShellContext {
    SingleQuotes,
    DoubleQuotes,
    Backquotes,
    Parentheses,
    Arithmetic,
    Comment,
}

impl ShellContext {
    fn is_command(self) -> bool {
        matches!(self, Self::Backquotes | Self::Parentheses)
    }
}

/// A command that is being written, and where the shell stands at its end.
#[derive(Default)]
struct ShellCommand {
    text: String,
    /// The places that are open, outermost first.
    places: Vec<ShellContext>,
    /// How many of them are arithmetic.
    sums: usize,
    /// A final `\` or `$` that would act on what comes next.
    pending: Option<char>,
    /// The innermost command so far, and those around it.
    words: ShellWords,
    outer: Vec<ShellWords>,
}

/// A bound on the length of [`script`].
pub(super) fn longest_script(line: &Text) -> usize {
    line.parts().map(|(_, part)| 4 * part.len() + 128).sum()
}

/// The script that runs `line`.
pub(super) fn script(line: &Text) -> Result<String> {
    let (mut assignments, mut command) = (String::new(), ShellCommand::default());
    for (number, (kind, part)) in line.parts().enumerate() {
        if kind == Kind::Source {
            part.chars().for_each(|character| command.push(character));
        } else if command.sums > 0 {
            command.push_number(part)?;
        } else if command.words.is_at_name() && command.place() != Some(ShellContext::Comment) {
            let message =
                format!("data cannot choose the command to run, as `{}` would", excerpt(part));
            return Err(Error::with_kind(ErrorKind::UnsafeData, message).with_hint(
                "write the program in the page, and give data as its arguments; a line break starts a new command, unless it is in single quotes",
            ));
        } else {
            let name = format!("mhtml_data_{number}");
            assignments += &format!("{name}='{}'; ", part.replace('\'', r"'\''"));
            command.push_variable(&name);
        }
    }
    Ok(assignments + &command.text)
}

impl ShellCommand {
    fn place(&self) -> Option<ShellContext> {
        self.places.last().copied()
    }

    fn push(&mut self, character: char) {
        let (pending, place, depth) = (self.pending.take(), self.place(), self.places.len());
        match (pending, place, character) {
            (_, Some(ShellContext::SingleQuotes), '\'')
            | (_, Some(ShellContext::Comment), '\n') => self.close(),
            (Some('\\'), ..) | (_, Some(ShellContext::SingleQuotes | ShellContext::Comment), _) => {
            }
            (Some('$'), _, '$') => {}
            (_, _, '\\' | '$') => self.pending = Some(character),
            (_, Some(ShellContext::DoubleQuotes), '"')
            | (_, Some(ShellContext::Backquotes), '`') => self.close(),
            (_, _, '`') => self.open(ShellContext::Backquotes),
            (Some('$'), _, '(') => self.open(ShellContext::Parentheses),
            (_, Some(ShellContext::DoubleQuotes), _) => {}
            (_, _, '"') => self.open(ShellContext::DoubleQuotes),
            (_, _, '\'') => self.open(ShellContext::SingleQuotes),
            (_, _, '(') if self.text.ends_with('(') => self.open(ShellContext::Arithmetic),
            (_, _, '(') => self.open(ShellContext::Parentheses),
            (_, Some(ShellContext::Parentheses | ShellContext::Arithmetic), ')') => self.close(),
            (_, _, '#') if self.text.ends_with([' ', '\t', '\n']) => {
                self.open(ShellContext::Comment)
            }
            _ => {}
        }
        let is_quoted =
            matches!(place, Some(ShellContext::SingleQuotes | ShellContext::DoubleQuotes));
        match place {
            Some(ShellContext::Comment) if character != '\n' => {}
            Some(ShellContext::Comment) => self.words.push(character),
            _ if self.places.len() != depth => {}
            _ if is_quoted || pending == Some('\\') => self.words.push_literal(character),
            _ => self.words.push(character),
        }
        self.text.push(character);
    }

    fn open(&mut self, place: ShellContext) {
        self.sums += usize::from(place == ShellContext::Arithmetic);
        if place != ShellContext::Comment {
            self.words.push_literal('"');
        }
        if place.is_command() {
            self.outer.push(std::mem::take(&mut self.words));
        }
        self.places.push(place);
    }

    fn close(&mut self) {
        let place = self.places.pop();
        self.sums -= usize::from(place == Some(ShellContext::Arithmetic));
        if place.is_some_and(ShellContext::is_command) {
            self.words = self.outer.pop().unwrap_or_default();
        }
    }

    fn push_variable(&mut self, name: &str) {
        // Before literal text a `$` is itself, and so is a backslash between double quotes.
        match self.pending.take() {
            Some('$') => self.text.insert(self.text.len() - 1, '\\'),
            Some(_) if self.place() == Some(ShellContext::DoubleQuotes) => self.text.push('\\'),
            Some(_) => _ = self.text.pop(),
            None => {}
        }
        self.words.push_literal('$');
        // This form is one piece of a word both inside double quotes and outside them.
        let quote = if self.place() == Some(ShellContext::SingleQuotes) { "'" } else { "" };
        self.text += &format!("{quote}${{{name}+\"${name}\"}}{quote}");
    }

    /// In arithmetic a shell does read a value as syntax, so only digits may go there.
    fn push_number(&mut self, data: &str) -> Result<()> {
        let digits = data.strip_prefix('-').unwrap_or(data);
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            let message = format!(
                "data in the shell's arithmetic must be an integer, not `{}`",
                excerpt(data)
            );
            return Err(Error::with_kind(ErrorKind::UnsafeData, message));
        }
        data.chars().for_each(|digit| self.push(digit));
        Ok(())
    }
}
