//! Brings a database's tables up to date with a folder of scripts.

use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use mhtml_eval::{Error, ErrorKind, Host, HostError, Page, Result, Text, Watch};

use super::commands::{Command, commands};
use super::place::faulty_token;
use crate::shared::disk;
use crate::shared::store::{Link, Schema, cell};

const MIGRATIONS: Schema = Schema {
    name: "migrations",
    version: 1,
    tables: &["CREATE TABLE mhtml_migrations (name text PRIMARY KEY, script text NOT NULL)"],
};

/// Applies to the host's database each `.sql` file of `folder` that it has not had, in the order of
/// their names and each in a transaction. Gives the names of those. Other processes that do the same
/// wait. With no such files, the database is not touched.
///
/// # Errors
/// If a file has been changed or renamed since it was applied, nothing is applied. If one fails,
/// those before it stay. The error names the file.
pub fn migrate(host: &dyn Host, folder: &Path) -> Result<Vec<String>> {
    let migrations = read_all(host, folder)?;
    if migrations.is_empty() {
        return Ok(Vec::new());
    }
    let watch = Watch::default();
    let link = Link::new(host.connect(&watch)?, &watch);
    link.locked("migrations", || {
        MIGRATIONS.put_in(&link)?;
        let mut applied = applied_to(&link)?;
        let mut pending = Vec::new();
        // An editor makes a file before anything is in it, and that may have been applied at once.
        let is_blank = |script: &str| commands(script, link.dialect()).next().is_none();
        for migration in &migrations {
            match applied.remove(&migration.name) {
                Some(script) if is_blank(&script) && !migration.is(&script) => {
                    pending.push(migration)
                }
                Some(script) => migration.check_unchanged(&script)?,
                None => pending.push(migration),
            }
        }
        applied.retain(|_, script| !is_blank(script));
        pending.iter().try_for_each(|it| it.check_not_renamed(&applied))?;
        pending.into_iter().map(|it| it.apply(&link).map(|()| it.name.clone())).collect()
    })
}

pub(super) struct Migration {
    name: String,
    pub(super) script: Page,
}

pub(super) fn read_all(host: &dyn Host, folder: &Path) -> Result<Vec<Migration>> {
    let mut names = disk::found(folder, host.files().list(folder))?.unwrap_or_default();
    names.retain(|name| name.to_lowercase().ends_with(".sql") && !name.starts_with('.'));
    names.sort();
    let read = |name: String| {
        let path = folder.join(&name);
        let text =
            host.files().read(&path, usize::MAX).and_then(|bytes| host.files().decode(bytes, None));
        let text = text.map_err(|cause| match cause {
            HostError::Io(_) | HostError::Malformed(_) => {
                Error::with_kind(ErrorKind::Io, format!("cannot read {}: {cause}", path.display()))
            }
            cause => cause.into(),
        })?;
        // A checkout on another system may have other ends of lines, and is the same script.
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        Ok(Migration { name, script: Page::new(path.display().to_string(), text) })
    };
    names.into_iter().map(read).collect()
}

/// The scripts that the database has had, by name.
fn applied_to(link: &Link) -> Result<BTreeMap<String, Text>> {
    let rows = link.rows("SELECT name, script FROM mhtml_migrations", &[])?;
    rows.iter().map(|row| Ok((cell(row, 0).text()?.into_string(), cell(row, 1).text()?))).collect()
}

impl Migration {
    fn is(&self, script: &str) -> bool {
        script.trim() == self.script.text().trim()
    }

    /// A file that has a new name would be applied twice. `gone` has the scripts whose files are gone.
    fn check_not_renamed(&self, gone: &BTreeMap<String, Text>) -> Result<()> {
        let Some((old, _)) = gone.iter().find(|(_, script)| self.is(script)) else { return Ok(()) };
        let message = format!("the migration {} has been applied as {old}", self.script.name());
        let hint = "give it that name again, or change the name in the table mhtml_migrations too";
        Err(Error::with_kind(ErrorKind::Io, message).with_hint(hint))
    }

    fn check_unchanged(&self, applied: &str) -> Result<()> {
        if self.is(applied) {
            return Ok(());
        }
        let message =
            format!("the migration {} has changed since it was applied", self.script.name());
        let hint =
            "put it back as the table mhtml_migrations has it, and make the change in a new file";
        Err(Error::with_kind(ErrorKind::Io, message).with_hint(hint))
    }

    fn apply(&self, link: &Link) -> Result<()> {
        let text = self.script.text();
        let (of_transactions, commands): (Vec<_>, Vec<_>) =
            commands(text, link.dialect()).partition(Command::is_of_transactions);
        // A `BEGIN` with its `COMMIT`, as dumps and recipes have them, asks for what is so already.
        let is_pair = |it: &&[Command<'_>]| matches!(it, [a, b] if a.begins() && b.commits());
        if let Some(command) =
            of_transactions.chunks(2).find(|it| !is_pair(it)).and_then(<[_]>::last)
        {
            let error = Error::new("a statement cannot start or end a transaction")
                .with_hint("leave it out: each file is a transaction already");
            return Err(self.failure(error, Some(command.span.clone())));
        }
        let [name, script] = [&self.name, text].map(|it| it.replace('\'', "''"));
        let note = format!(
            "INSERT INTO mhtml_migrations (name, script) VALUES ('{name}', '{script}') \
                     ON CONFLICT (name) DO UPDATE SET script = excluded.script"
        );
        let running = Cell::new(None);
        let own =
            commands.iter().inspect(|it| running.set(Some(*it))).map(|it| &text[it.span.clone()]);
        // What fails after the last statement is the fault of none of them.
        let end = std::iter::from_fn(|| running.take().and(None));
        let mut statements = [&*note].into_iter().chain(own).chain(end);
        link.with(|connection, watch| connection.apply(&mut statements, watch)).map_err(|error| {
            let span = running.get().map(|Command { span, .. }| {
                let token = faulty_token(&error, &text[span.clone()], link.dialect());
                token.map_or(span.clone(), |it| span.start + it.start..span.start + it.end)
            });
            self.failure(error, span)
        })
    }

    fn failure(&self, cause: Error, span: Option<Range<usize>>) -> Error {
        let message = format!("the migration {} failed: {}", self.script.name(), cause.message());
        let error = Error::with_kind(cause.kind(), message);
        let error = cause.hint().into_iter().fold(error, Error::with_hint);
        error.at(span.map(|span| self.script.location(span)))
    }
}
