//! The commands of an `sh` or `console` block.

use super::document::Block;
use super::shell::Shell;
use super::{Outcome, difference, require};

pub(super) struct Command {
    pub(super) line: String,
    input: String,
    /// The lines that it prints, if the block shows them.
    shown: Option<Vec<String>>,
}

pub(super) fn commands(block: &Block) -> Vec<Command> {
    let is_console = block.language == "console";
    let mut commands = Vec::new();
    for line in block.text.replace("\\\n", " ").lines() {
        let typed = if is_console { line.strip_prefix("$ ") } else { Some(line) };
        if let Some(line) = typed {
            let shown = is_console.then(Vec::new);
            commands.push(Command { line: line.to_owned(), input: String::new(), shown });
            continue;
        }
        let command = commands.last_mut().expect("a console block starts with `$ `");
        match line.strip_prefix(">>> ").or(line.strip_prefix("... ")) {
            Some(entry) => command.input.extend([entry, "\n"]),
            None => command.shown.get_or_insert_default().push(line.to_owned()),
        }
    }
    commands
}

impl Command {
    pub(super) fn try_in(&self, shell: &Shell) -> Outcome {
        let words: Vec<_> = self.line.split_whitespace().take_while(|word| *word != "#").collect();
        let outcome = match words[..] {
            ["cargo", ..] => Err("say with `by=` what runs this".into()),
            ["mhtml", "serve", ..] => starts(shell, &on_free_port(&words)),
            _ if words.contains(&"--watch") => starts(shell, &words),
            _ => self.ends(shell),
        };
        outcome.map_err(|fault| format!("`{}`: {fault}", self.line))
    }

    fn ends(&self, shell: &Shell) -> Outcome {
        let (status, printed) = shell.run(&self.line, &self.input);
        let mut shown = self.shown.iter().flatten();
        let may_fail = shown.any(|line| line.starts_with("error") || line.starts_with("FAIL"));
        require(status == 0 || may_fail, format!("status {status}, after:\n{printed}"))?;
        let Some(shown) = &self.shown else { return Ok(()) };
        let lines: Vec<_> = printed.trim_end().lines().collect();
        require(fits(shown, &lines), difference(&shown.join("\n"), &printed))
    }
}

fn starts(shell: &Shell, words: &[&str]) -> Outcome {
    let first = shell.start(&words.join(" "));
    require(!first.is_empty() && !first.starts_with("error"), format!("it does not start: {first}"))
}

fn on_free_port<'a>(words: &[&'a str]) -> Vec<&'a str> {
    let mut words = words.to_vec();
    if let Some(at) = words.iter().position(|word| *word == "--listen") {
        words.drain(at..at + 2);
    }
    words.retain(|word| *word != "&" && !word.starts_with("--listen="));
    [&words[..], &["--listen", "127.0.0.1:0"]].concat()
}

fn fits(shown: &[String], lines: &[&str]) -> bool {
    match (shown, lines) {
        ([], _) => lines.is_empty(),
        ([first, rest @ ..], _) if first.trim() == "..." => {
            (0..=lines.len()).any(|skipped| fits(rest, &lines[skipped..]))
        }
        ([first, rest @ ..], [line, others @ ..]) => first == line && fits(rest, others),
        (_, []) => false,
    }
}
