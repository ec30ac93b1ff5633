//! Follows the words of one shell command, to tell where the shell takes the name of a program.

/// After each of these, the next word is still the name of a command.
const PREFIXES: [&str; 17] = [
    "!", "{", "if", "then", "elif", "else", "while", "until", "do", "time", "exec", "command",
    "env", "nice", "nohup", "sudo", "xargs",
];

/// These run all their arguments, or the file that those name.
const EVALUATORS: [&str; 3] = ["eval", ".", "source"];

/// These run the argument after `-c`.
const SHELLS: [&str; 4] = ["sh", "bash", "dash", "zsh"];

#[derive(Default)]
pub(super) struct ShellWords {
    expected: ExpectedWord,
    /// The word so far, with its quotes.
    word: String,
    /// Whether that word is the file of a `<` or a `>`.
    is_redirected: bool,
}

#[derive(Default, Clone, Copy, PartialEq, Eq)]
enum ExpectedWord {
    #[default]
    Name,
    Argument,
    ArgumentOfShell,
    Code,
}

impl ShellWords {
    /// Whether what is added here would choose what runs.
    pub(super) fn is_at_name(&self) -> bool {
        match self.expected {
            _ if self.is_redirected => false,
            ExpectedWord::Name => !is_assignment(&self.word),
            other => other == ExpectedWord::Code,
        }
    }

    /// Adds a character that has no meaning to the shell where it stands.
    pub(super) fn push_literal(&mut self, character: char) {
        self.word.push(character);
    }

    /// Adds a character that stands outside quotes.
    pub(super) fn push(&mut self, character: char) {
        match character {
            ' ' | '\t' => self.end_word(),
            '<' | '>' => {
                // In `2>`, the digit is no word.
                if self.word.bytes().all(|byte| byte.is_ascii_digit()) {
                    self.word.clear();
                }
                self.end_word();
                self.is_redirected = true;
            }
            '&' | '|' if self.is_redirected && self.word.is_empty() => {}
            ';' | '&' | '|' | '\n' | ')' => *self = Self::default(),
            _ => self.word.push(character),
        }
    }

    fn end_word(&mut self) {
        let word = std::mem::take(&mut self.word);
        if word.is_empty() || std::mem::take(&mut self.is_redirected) {
            return;
        }
        let (program, is_option) =
            (word.rsplit('/').next().unwrap_or_default(), word.starts_with('-'));
        self.expected = match self.expected {
            ExpectedWord::Name
                if is_assignment(&word) || is_option || PREFIXES.contains(&program) =>
            {
                ExpectedWord::Name
            }
            ExpectedWord::Name if EVALUATORS.contains(&program) => ExpectedWord::Code,
            ExpectedWord::Name if SHELLS.contains(&program) => ExpectedWord::ArgumentOfShell,
            ExpectedWord::ArgumentOfShell if is_option && word.ends_with('c') => ExpectedWord::Name,
            ExpectedWord::ArgumentOfShell if is_option => ExpectedWord::ArgumentOfShell,
            ExpectedWord::Code => ExpectedWord::Code,
            _ => ExpectedWord::Argument,
        };
    }
}

fn is_assignment(word: &str) -> bool {
    let name = word.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || it == '_');
    name.starts_with('=')
        && name.len() < word.len()
        && !word.starts_with(|it: char| it.is_ascii_digit())
}
