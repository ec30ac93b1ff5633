//! What every page of a site starts with.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use mhtml_check::Checker;
use mhtml_eval::{
    EngineBuilder, Error, ErrorKind, Files, Host, Page, Result, Session, Snapshot, Text,
};
use mhtml_host::{SITE_CONFIG, Watcher};
use mhtml_stdlib::web::BaseUrl;

use crate::dependencies::{Dependencies, Disk, Notes, ParseCache, Permission, SetupHost, Tracker};
use crate::failure::{cannot, unreadable};
use crate::rules::Rules;
use crate::steps;
use crate::website::Website;

/// A site after its setup and its configuration file have run.
pub struct Configuration {
    pub(crate) website: Arc<Website>,
    pub(crate) disk: Arc<Disk>,
    pub(crate) rules: Rules,
    pub(crate) has_steps: bool,
    /// Whether the prologue or the epilogue names a tag that emits.
    pub(crate) steps_may_emit: bool,
    pub(crate) start: Snapshot,
    /// What the setup has left, if the file does more than `start` can hold.
    before_file: Option<Snapshot>,
    file: Option<Page>,
    warnings: Vec<Error>,
    checker: OnceLock<Checker>,
}

impl Configuration {
    /// That of one build, and what it was made from unless it may differ from one build to the next.
    /// `watcher` is given all that the build reads.
    pub fn for_build(
        website: &Arc<Website>,
        parse_cache: &Arc<ParseCache>,
        watcher: Option<Arc<Watcher>>,
    ) -> Result<(Self, Option<Dependencies>)> {
        let disk = Disk::new(website.host.clone(), Some(parse_cache.clone()), watcher);
        let (configuration, notes) = Self::evaluate(website, &Arc::new(disk));
        Ok((configuration?, Some(notes.dependencies).filter(|_| !notes.is_volatile)))
    }

    pub(crate) fn evaluate(website: &Arc<Website>, disk: &Arc<Disk>) -> (Result<Self>, Notes) {
        let tracker = Tracker::new(disk, Permission::Full);
        (Self::run(website, disk, &tracker), std::mem::take(&mut *tracker.notes()))
    }

    fn run(website: &Arc<Website>, disk: &Arc<Disk>, tracker: &Arc<Tracker>) -> Result<Self> {
        let mut session = website.engine().session().with_host(tracker.clone());
        let root = Text::source(website.root.to_string_lossy().trim_end_matches('/'));
        session.set("mhtml::include-prefix", root.clone())?;
        session.set("mhtml::document-root", root)?;
        let own_host = Arc::new(SetupHost::new(&website.host, tracker));
        session.replace_host(own_host.clone());
        (website.setup)(&mut session)?;
        let (mut warnings, file) = (session.take_warnings(), read_file(website, &*own_host)?);

        let before_file = session.into_snapshot()?;
        let mut session = before_file.session().with_host(tracker.clone());
        configure(&mut session, file.as_ref())?;
        warnings.extend(session.take_warnings());
        let is_whole = session.has_only_variables() && !tracker.notes().is_volatile;
        let (rules, has_steps) =
            steps::get(&mut session, |it| Ok((Rules::of(it)?, steps::are_set(it))))?;
        Ok(Self {
            website: website.clone(),
            disk: disk.clone(),
            rules,
            has_steps,
            steps_may_emit: steps::get(&mut session, |it| Ok(steps::may_emit(it)))?,
            start: session.into_snapshot()?,
            before_file: (!is_whole).then_some(before_file),
            file,
            warnings,
            checker: OnceLock::new(),
        })
    }

    /// The session for a page of a build. The file runs again if it has left more than variables, as
    /// `<randomize>` does, or may come out differently.
    pub(crate) fn whole_session(&self, tracker: &Arc<Tracker>) -> Result<Session> {
        let Some(before_file) = &self.before_file else {
            return Ok(self.start.session().with_host(tracker.clone()));
        };
        let mut session = before_file.session().with_host(tracker.clone());
        configure(&mut session, self.file.as_ref()).map(|()| session)
    }

    /// What is known of the site's files.
    pub fn disk(&self) -> &Disk {
        &self.disk
    }

    /// Where the site is published.
    pub fn base_url(&self) -> &BaseUrl {
        &self.rules.base_url
    }

    /// Those of the setup and of the file.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// Fails unless a file may be published as it is, whether or not its name is private.
    pub fn check_copy(&self, path: &Path) -> Result<()> {
        let real = path.canonicalize().map_err(|cause| unreadable(path, cause))?;
        let is_page =
            |it: &Path| self.rules.files.is_page(it.to_string_lossy().to_lowercase().as_ref());
        let cause = match () {
            () if is_page(path) || is_page(&real) => "it is the source of a page",
            () if self.website.is_secret(&real) => "it is a database, or the configuration",
            () => {
                return self
                    .website
                    .host
                    .metadata(path)
                    .map(drop)
                    .map_err(|it| unreadable(path, it));
            }
        };
        Err(cannot(format_args!("copy {}", path.display()), cause))
    }

    /// A checker that knows the definitions of the configuration file, and reads through `host`.
    pub(crate) fn checker(&self, host: Arc<dyn Host>) -> Checker {
        let tags =
            || self.file.iter().cloned().fold(self.website.tags.clone(), EngineBuilder::prelude);
        self.checker.get_or_init(|| Checker::new(&tags().build())).clone().with_host(host)
    }

    /// Adds what the checker finds in a page to the `warnings` of its render, or fails with the first
    /// of its errors.
    pub(crate) fn check(
        &self,
        host: Arc<dyn Host>,
        page: &str,
        warnings: &mut Vec<Error>,
    ) -> Result<()> {
        let root = &self.website.root;
        let report = self.checker(host).check_files(root, &[root.join(page)]);
        let (found, errors): (Vec<_>, Vec<_>) = report
            .findings_besides(warnings)
            .cloned()
            .partition(|it| it.kind() == ErrorKind::Warning);
        warnings.extend(found);
        errors.into_iter().next().map_or(Ok(()), Err)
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

/// The file's output is dropped, unless it ends the page.
fn configure(session: &mut Session, file: Option<&Page>) -> Result<()> {
    session.hold_prints();
    file.iter().try_for_each(|page| session.configure(page))?;
    if !session.has_ended() {
        session.discard_output();
    }
    Ok(())
}
