//! `repl`: evaluates entries one after another, in one session.

mod expression;
mod prompt;
mod vocabulary;

use std::process::ExitCode;
use std::sync::{Arc, Mutex, PoisonError};

use mhtml_eval::{Cancel, Limits, Page, Session};

use self::prompt::Prompt;
use self::vocabulary::Tags;
use super::render::exit_code;
use crate::failure::{Failure, Outcome};
use crate::options::Options;
use crate::{Cli, diagnostic, terminal};

#[derive(Debug, clap::Args)]
pub(super) struct ReplArguments {
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(cli: &Cli, ReplArguments { options }: ReplArguments) -> Outcome {
    let standalone = super::standalone(cli, "-".as_ref());
    let host = options.standalone_host(&standalone)?;
    let engine = options.engine(cli, Limits::default()).host(host).build();
    let mut session = engine.session();
    standalone.start(&mut session)?;
    options.inputs()?.prepare(&mut session, None)?;

    let (interrupts, mut prompt) = (Interrupts::catch()?, Prompt::new(cli)?);
    let mut tags = Tags::of(&engine, &mut session)?;
    while let Some(entry) = prompt.entry(&tags, &expression::variables(&mut session))? {
        session = session.with_cancel(&interrupts.switch());
        if evaluate(&mut session, &Page::new("<entry>", entry))? {
            return Ok(exit_code(&session));
        }
        // With its memory used up, a session cannot list its tags, but the user may yet free some.
        tags = Tags::of(&engine, &mut session).unwrap_or(tags);
    }
    Ok(ExitCode::SUCCESS)
}

/// Shows what an entry gives or why it fails, and says whether it asks to leave.
fn evaluate(session: &mut Session, entry: &Page) -> Outcome<bool> {
    session.restart_limits();
    let ran = session.run(entry);
    let leaves = session.has_ended() && session.has_exited();
    let shown = ran.map_err(Failure::from).and_then(|()| show(session));
    session.discard_output();
    diagnostic::print_warnings(&session.take_warnings());
    match shown {
        Err(Failure::Error(error)) => diagnostic::print_error(&error),
        shown => shown?,
    }
    Ok(leaves)
}

fn show(session: &mut Session) -> Outcome<()> {
    let mut output = session.finish()?.into_string();
    if !output.is_empty() && !output.ends_with('\n') {
        output.push('\n');
    }
    terminal::print(output)?;
    Ok(session.run_deferred()?)
}

/// Makes Ctrl-C stop the running entry rather than the process.
#[derive(Clone, Default)]
struct Interrupts(Arc<Mutex<Cancel>>);

impl Interrupts {
    fn catch() -> Outcome<Self> {
        let interrupts = Self::default();
        let handler = interrupts.clone();
        let caught = ctrlc::set_handler(move || handler.replace(Cancel::default()).cancel());
        caught.map(|()| interrupts).map_err(|error| Failure::cannot("catch Ctrl-C", error))
    }

    /// A new switch, which the next Ctrl-C throws.
    fn switch(&self) -> Cancel {
        let cancel = Cancel::default();
        self.replace(cancel.clone());
        cancel
    }

    fn replace(&self, cancel: Cancel) -> Cancel {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), cancel)
    }
}
