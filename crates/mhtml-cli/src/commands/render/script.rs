//! FILE, and what follows it on the command line.

use std::borrow::Cow;
use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::Path;

use mhtml_eval::{Error, Page};
use mhtml_host::Standalone;

use crate::failure::{Failure, Outcome};
use crate::options::Options;
use crate::source;
use crate::{Cli, diagnostic};

/// The page to run, and what it is given.
pub(super) struct PageToRun<'a> {
    /// The names and values of each `--set` after FILE, in turn.
    pub(super) set: Vec<String>,
    pub(super) wants_version: bool,
    file: &'a Path,
    arguments: Vec<Cow<'a, str>>,
    line: &'a [OsString],
    /// How many words of the line come before FILE.
    file_at: usize,
}

impl<'a> PageToRun<'a> {
    /// Reads `words`: the end of the command `line`, from FILE on.
    pub(super) fn parse(line: &'a [OsString], words: &'a [OsString]) -> Result<Self, &'static str> {
        let (file, mut rest) = match words {
            [file, rest @ ..] => (Path::new(file), rest),
            [] => (Path::new("-"), words),
        };
        let ((set, arguments), file_at) = (Default::default(), line.len() - words.len());
        let mut script = Self { set, wants_version: false, file, arguments, line, file_at };
        // A web server makes arguments of a visitor's query.
        if env::var_os("GATEWAY_INTERFACE").is_some() {
            (script.line, rest) = (&line[..line.len() - rest.len()], &[]);
        }
        script.take(rest.iter().map(|word| word.to_string_lossy())).map(|()| script)
    }

    fn take(&mut self, mut words: impl Iterator<Item = Cow<'a, str>>) -> Result<(), &'static str> {
        while let Some(word) = words.next() {
            match &*word {
                "--" => self.arguments.extend(&mut words),
                "--version" => self.wants_version = true,
                "--set" => {
                    let pair = words.next().zip(words.next());
                    let (name, value) = pair.ok_or("--set needs a NAME and a VALUE")?;
                    self.set.extend([name.into(), value.into()]);
                }
                _ => self.arguments.push(word),
            }
        }
        Ok(())
    }

    pub(super) fn is_standard_input(&self) -> bool {
        self.file == "-"
    }

    /// A path that leads to what the page is read from.
    pub(super) fn path(&self) -> &Path {
        if self.is_standard_input() { "/dev/stdin".as_ref() } else { self.file }
    }

    pub(super) fn read(&self, options: &Options) -> Outcome<Page> {
        if self.is_standard_input() {
            source::standard_input(options)
        } else {
            source::file(self.file, options)
        }
    }

    /// Adds a hint to a failure to [read](Self::read), if a subcommand may have been meant.
    pub(super) fn explain(&self, cli: &Cli, failure: Failure) -> Failure {
        let (command, word) = (crate::commands::definition(cli), self.file.to_string_lossy());
        let subcommands = command.get_subcommands().map(clap::Command::get_name);
        let hint = match mhtml_eval::nearest(&word, subcommands) {
            _ if self.is_standard_input() || self.file.is_file() => return failure,
            Some(meant) if !self.file.exists() => format!("did you mean `{} {meant}`?", cli.name),
            _ if word.contains(['.', '/']) && !self.file.is_dir() => return failure,
            _ => format!("name a page, or a subcommand that `{} --help` lists", cli.name),
        };
        match failure {
            Failure::Error(error) => error.with_hint(hint).into(),
            other => other,
        }
    }

    pub(super) fn standalone(&self, cli: &Cli) -> Standalone {
        // The URL of the database may have a password.
        let words = self.line.iter().enumerate().map(|(at, word)| match word.to_string_lossy() {
            word if at >= self.file_at => word,
            _ if at > 0 && self.line[at - 1] == "--database" => "...".into(),
            word if word.starts_with("--database=") => "--database=...".into(),
            word => word,
        });
        crate::commands::standalone(cli, self.file).arguments(&self.arguments).command_line(words)
    }

    /// Tells someone at a terminal that an option came too late to count, unless the page looks at
    /// its arguments.
    pub(super) fn point_out_late_options(&self, cli: &Cli, page: &Page) {
        let Some(option) = self.arguments.iter().find(|word| word.starts_with('-')) else { return };
        let mentions = |name| page.text().contains(name);
        if io::stderr().is_terminal()
            && !["program-arguments", "mhc::argv"].into_iter().any(mentions)
        {
            let message = format!("{option} follows the page, so it is an argument for the page");
            let hint = format!("options go first: {} {option} ... {}", cli.name, page.name());
            diagnostic::print_warnings(&[Error::new(message).with_hint(hint)]);
        }
    }
}
