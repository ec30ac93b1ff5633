//! Reads entries, with editing and a history on a terminal.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Editor};

use super::vocabulary::{LineHelper, Tags};
use crate::failure::{Failure, Outcome};
use crate::{Cli, terminal};

pub(super) struct Prompt {
    editor: Editor<LineHelper, FileHistory>,
    history: Option<PathBuf>,
}

impl Prompt {
    pub(super) fn new(cli: &Cli) -> Outcome<Self> {
        let config = Config::builder().completion_type(CompletionType::List).build();
        let mut editor = Editor::with_config(config).map_err(unreadable)?;
        let mut history = None;
        if io::stdin().is_terminal() {
            let keys = "Tab completes a name, Ctrl-C stops an entry and Ctrl-D leaves.";
            terminal::note(&format!("{}. {keys}\n", cli.full_version()));
            history = history_file(cli.name);
        }
        // The first run has no history, and one that cannot be kept is no reason to stop.
        let _ = history.as_ref().map(|file| editor.load_history(file));
        Ok(Self { editor, history })
    }

    /// Lines up to the one that closes every tag, or nothing once the input has ended.
    pub(super) fn entry(&mut self, tags: &Tags, variables: &[String]) -> Outcome<Option<String>> {
        let mut entry = String::new();
        loop {
            let (variables, earlier) = (variables.to_vec(), entry.clone());
            self.editor.set_helper(Some(LineHelper { tags: tags.clone(), variables, earlier }));
            match self.editor.readline(if entry.is_empty() { ">>> " } else { "... " }) {
                Ok(line) => entry.push_str(&line),
                Err(ReadlineError::Interrupted) => return Ok(Some(String::new())),
                Err(ReadlineError::Eof) => return Ok((!entry.is_empty()).then_some(entry)),
                Err(error) => return Err(unreadable(error)),
            }
            if !tags.is_unfinished(&entry) {
                self.remember(&entry);
                return Ok(Some(entry));
            }
            entry.push('\n');
        }
    }

    fn remember(&mut self, entry: &str) {
        if let (Ok(true), Some(file)) = (self.editor.add_history_entry(entry), &self.history) {
            let _ = self.editor.append_history(file);
        }
    }
}

/// The file in the user's folder for state, which is made if need be.
fn history_file(command: &str) -> Option<PathBuf> {
    let state = std::env::var_os("XDG_STATE_HOME").map(PathBuf::from);
    let state = state.filter(|folder| folder.is_absolute());
    let folder = state.or_else(|| Some(std::env::home_dir()?.join(".local/state")))?.join(command);
    std::fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
}

fn unreadable(error: ReadlineError) -> Failure {
    Failure::cannot("read standard input", error)
}
