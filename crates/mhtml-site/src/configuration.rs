//! What every page of a site starts with.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use mhtml_check::Checker;
use mhtml_eval::{Error, ErrorKind, Files, Page, Result, Session, Snapshot, Text};
use mhtml_host::SITE_CONFIG;

use crate::dependencies::{Disk, Notes, Permission, Tracker};
use crate::failure::{cannot, unreadable};
use crate::rules::Rules;
use crate::steps;
use crate::website::Website;

/// A site after its setup and its configuration file have run.
pub struct Configuration {
    /// The site.
    pub website: Arc<Website>,
    /// What is known of its files.
    pub disk: Arc<Disk>,
    /// What the configuration says of them.
    pub rules: Rules,
    /// Those of the setup and of the file.
    pub warnings: Vec<Error>,
    pub(crate) start: Snapshot,
    /// What the setup has left, if the file does more than `start` can hold.
    before_file: Option<Snapshot>,
    file: Option<Page>,
    checker: OnceLock<Checker>,
}

impl Configuration {
    /// Runs the setup and the file, and gives what they have read too.
    pub fn evaluate(website: &Arc<Website>, disk: &Arc<Disk>) -> (Result<Self>, Notes) {
        let [host, own] = [Permission::Full, Permission::Setup].map(|it| Tracker::new(disk, it));
        let run = || {
            let mut session = website.engine().session().with_host(host.clone());
            let root = Text::source(website.root.to_string_lossy().trim_end_matches('/'));
            session.set("mhtml::include-prefix", root.clone())?;
            session.set("mhtml::document-root", root)?;
            session.replace_host(own.clone());
            (website.setup)(&mut session)?;
            let (mut warnings, file) = (session.take_warnings(), read_file(website, &*own)?);

            let before_file = session.into_snapshot()?;
            let mut session = configured(&before_file, &host, file.as_ref())?;
            warnings.extend(session.take_warnings());
            let is_whole = session.has_only_variables() && !host.notes().is_volatile;
            let before_file = (!is_whole).then_some(before_file);
            let (rules, start) = (steps::get(&mut session, Rules::of)?, session.into_snapshot()?);
            let (website, disk, checker) = (website.clone(), disk.clone(), OnceLock::new());
            Ok(Self { website, disk, rules, warnings, start, before_file, file, checker })
        };
        let (configuration, mut notes) = (run(), host.take_notes());
        notes.merge(&own.notes());
        (configuration, notes)
    }

    /// The session for a page of a build. The file runs again if it has left more than variables, as
    /// `<randomize>` does, or may come out differently.
    pub(crate) fn whole_session(&self, tracker: &Arc<Tracker>) -> Result<Session> {
        match &self.before_file {
            Some(before_file) => configured(before_file, tracker, self.file.as_ref()),
            None => Ok(self.start.session().with_host(tracker.clone())),
        }
    }

    /// Fails unless a file may be published as it is, whether or not its name is private.
    pub fn check_copy(&self, path: &Path) -> Result<()> {
        let real = path.canonicalize().map_err(|cause| unreadable(path, cause))?;
        let is_page =
            |it: &Path| self.rules.files.is_page(it.to_string_lossy().to_lowercase().as_ref());
        let refuse = |why| Err(cannot(format_args!("copy {}", path.display()), why));
        if is_page(path) || is_page(&real) {
            return refuse("it is the source of a page");
        } else if self.website.is_secret(&real) {
            return refuse("it is a database, or the configuration");
        }
        self.website.host.metadata(path).map(drop).map_err(|cause| unreadable(path, cause))
    }

    /// A checker that knows what each page starts with, and reads through `host`.
    pub(crate) fn checker(&self, host: Arc<Tracker>) -> Checker {
        let new = || {
            let checker = Checker::new(&self.website.tags.clone().build());
            let checker = self.file.iter().cloned().fold(checker, Checker::with_config);
            checker.clone().with_variables(&mut self.start.session()).unwrap_or(checker)
        };
        self.checker.get_or_init(new).clone().with_host(host)
    }

    /// Adds what the checker finds in a page to what its render has `warned` of, or fails with the
    /// first of its errors.
    pub(crate) fn check(
        &self,
        host: Arc<Tracker>,
        page: &str,
        warned: &mut Vec<Error>,
    ) -> Result<()> {
        let root = &self.website.root;
        let report = self.checker(host).check_files(root, &[root.join(page)]);
        let mut found = Vec::from_iter(report.findings_besides(warned).cloned());
        warned.extend(found.extract_if(.., |it| it.kind() == ErrorKind::Warning));
        found.into_iter().next().map_or(Ok(()), Err)
    }
}

fn read_file(website: &Website, files: &dyn Files) -> Result<Option<Page>> {
    let path = website.config.clone().unwrap_or_else(|| website.root.join(SITE_CONFIG));
    match files.read(&path, usize::MAX).and_then(|bytes| files.decode(bytes, None)) {
        Ok(text) => Ok(Some(Page::script(path.display().to_string(), text))),
        Err(cause) if cause.is_not_found() && website.config.is_none() => Ok(None),
        Err(cause) => Err(unreadable(&path, cause)),
    }
}

fn configured(start: &Snapshot, host: &Arc<Tracker>, file: Option<&Page>) -> Result<Session> {
    let mut session = start.session().with_host(host.clone());
    session.hold_prints();
    file.iter().try_for_each(|page| session.configure(page))?;
    steps::finish(&mut session);
    Ok(session)
}
