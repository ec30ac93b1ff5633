//! What the pages of one build start from.

use std::sync::{Arc, OnceLock};

use mhtml_eval::{Result, Session, Snapshot, Text};
use mhtml_stdlib::web::FileRules;

use crate::Site;
use crate::readings::Readings;
use crate::recorder::Recorder;

/// What the caller does to a session before its page.
pub(crate) type Prepare<'a> = &'a (dyn Fn(&mut Session) -> Result<()> + Sync);

/// The caller's preparation. It is tried once before any page, so that a fault in it is reported
/// once and not for each page.
pub(crate) struct Start<'a> {
    site: &'a Site,
    prepare: Prepare<'a>,
    readings: Arc<Readings>,
    trial: OnceLock<Result<Trial>>,
}

struct Trial {
    rules: FileRules,
    /// What it made and what it read, if pages can start from that.
    shared: Option<(Snapshot, Arc<Recorder>)>,
}

impl<'a> Start<'a> {
    pub(crate) fn new(site: &'a Site, prepare: Prepare<'a>, readings: Arc<Readings>) -> Self {
        Self { site, prepare, readings, trial: OnceLock::new() }
    }

    pub(crate) fn file_rules(&self) -> Result<&FileRules> {
        self.trial().map(|trial| &trial.rules)
    }

    /// Fails if the preparation has been tried, and failed.
    pub(crate) fn verdict(&self) -> Result<()> {
        self.trial.get().map_or(Ok(()), |_| self.trial().map(drop))
    }

    /// A session for one page, and its host. It has yet to be [prepared](Self::prepare).
    pub(crate) fn session(&self) -> Result<(Session, Arc<Recorder>)> {
        let (session, recorder) = match &self.trial()?.shared {
            Some((snapshot, recorder)) => (snapshot.session(), recorder.branch()),
            None => (self.site.engine.session(), self.recorder()),
        };
        let recorder = Arc::new(recorder);
        Ok((session.with_host(recorder.clone()), recorder))
    }

    pub(crate) fn prepare(&self, session: &mut Session) -> Result<()> {
        session.hold_prints();
        if self.trial()?.shared.is_some() { Ok(()) } else { self.run(session) }
    }

    fn trial(&self) -> Result<&Trial> {
        self.trial.get_or_init(|| self.try_once()).as_ref().map_err(Clone::clone)
    }

    fn try_once(&self) -> Result<Trial> {
        let recorder = Arc::new(self.recorder());
        let mut session = match self.site.shares_preparation {
            true => self.site.engine.session().with_host(recorder.clone()),
            false => self.site.engine.session().with_host(Arc::new(self.site.host.clone())),
        };
        session.hold_prints();
        self.run(&mut session)?;
        let mut rules = FileRules::default();
        session.act(|call| FileRules::of(call).map(|found| rules = found))?;
        let can_share = self.site.shares_preparation
            && !recorder.is_volatile()
            && !session.has_used_extension()
            && session.has_only_variables();
        let snapshot = can_share.then(|| session.into_snapshot()).transpose()?;
        Ok(Trial { rules, shared: snapshot.map(|snapshot| (snapshot, recorder)) })
    }

    fn run(&self, session: &mut Session) -> Result<()> {
        let root = Text::source(self.site.root.to_string_lossy().trim_end_matches('/'));
        session.set("mhtml::include-prefix", root.clone())?;
        session.set("mhtml::document-root", root)?;
        (self.prepare)(session)
    }

    fn recorder(&self) -> Recorder {
        Recorder::new(self.site.host.clone(), self.site.root.clone(), self.readings.clone())
    }
}
