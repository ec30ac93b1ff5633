//! What every request starts with.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use axum::http;
use mhtml_eval::{Error, ErrorKind, Host, Page, Result, Session, Snapshot, Text};
use mhtml_host::{Journal, Stamp};
use mhtml_stdlib::web::Request;

use super::rules::Rules;
use super::sources::{Copies, Sources};
use super::{Site, steps};
use crate::server::failed_read;

/// One worker's result of the set-up and the configuration file.
pub(crate) struct Configuration {
    pub(super) rules: Rules,
    pub(super) has_steps: bool,
    pub(super) start: Snapshot,
    /// The configuration file, if there is one.
    pub(super) page: Option<Page>,
    /// Why this is the last good one, and not the present one.
    pub(super) fault: Option<Error>,
    /// What was last tried, unless some of that is too new for its stamp to be trusted.
    sources: Option<Vec<(PathBuf, Option<Stamp>)>>,
}

/// What the workers share of the configuration.
#[derive(Default)]
pub(super) struct LastGood(Mutex<Shared>);

#[derive(Default)]
struct Shared {
    copies: Copies,
    /// The fault that has been reported since.
    told: Option<String>,
}

impl LastGood {
    fn get(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Configuration {
    /// What is `kept`, after evaluating it anew if need be.
    pub(super) fn current<'k>(site: &Site, kept: &'k mut Option<Self>) -> Result<&'k Self> {
        let current = kept.take().filter(Self::is_current);
        Ok(kept.insert(current.map_or_else(|| Self::present_or_last_good(site), Ok)?))
    }

    fn is_current(&self) -> bool {
        let is_same = |(path, stamp): &(PathBuf, _)| Stamp::at(path) == *stamp;
        self.sources.as_ref().is_some_and(|sources| sources.iter().all(is_same))
    }

    fn present_or_last_good(site: &Site) -> Result<Self> {
        let (start, journal) = (SystemTime::now(), Journal::default());
        let configuration = Self::present(site, &journal).or_else(|fault| {
            let (copies, is_news) = {
                let mut shared = site.last_good.get();
                let told = shared.told.replace(fault.to_string());
                (shared.copies.clone(), told != shared.told)
            };
            if is_news {
                (site.options.on_error)("the last good configuration stays", &fault);
            }
            let sources = Sources::new(site.host.clone(), inputs(site).collect(), copies);
            let last = Self::evaluate(site, Arc::new(sources)).or(Err(fault.clone()))?;
            Ok::<_, Error>(Self { fault: Some(fault), ..last })
        })?;
        let sources =
            journal.take().into_iter().chain(inputs(site)).map(|path| match Stamp::at(&path) {
                Some(stamp) if !stamp.was_settled_at(start) => None,
                stamp => Some((path, stamp)),
            });
        // A shortage may end though no file changes.
        let may_pass =
            configuration.fault.as_ref().is_some_and(|it| it.kind() == ErrorKind::Unavailable);
        Ok(Self { sources: sources.collect::<Option<_>>().filter(|_| !may_pass), ..configuration })
    }

    /// Evaluates the files as they are now. If that succeeds, they become the last good ones.
    pub(super) fn present(site: &Site, journal: &Journal) -> Result<Self> {
        let host = site.host.clone().journal(journal);
        let sources = Arc::new(Sources::new(host, inputs(site).collect(), Copies::new()));
        let configuration = Self::evaluate(site, sources.clone())?;
        *site.last_good.get() =
            Shared { copies: std::mem::take(&mut sources.copies()), told: None };
        Ok(configuration)
    }

    fn evaluate(site: &Site, host: Arc<Sources>) -> Result<Self> {
        let mut session = site.engine.session().with_host(host.clone());
        let page = run(site, &*host, &mut session)?;
        let (mut rules, mut has_steps) = Default::default();
        session.act(|call| {
            (rules, has_steps) = (Rules::of(call)?, steps::are_set(call));
            Ok(())
        })?;
        let mut start = session.into_snapshot()?;
        start.make_room_for(&rehearsal(site, &start)?);
        Ok(Self { rules, has_steps, start, page, fault: None, sources: None })
    }
}

fn inputs(site: &Site) -> impl Iterator<Item = PathBuf> {
    site.options.inputs().map(Path::to_owned)
}

/// A session with the variables that nearly every request sets.
fn rehearsal(site: &Site, snapshot: &Snapshot) -> Result<Session> {
    let mut received = http::Request::new("field=");
    received.headers_mut().insert(http::header::HOST, http::HeaderValue::from_static("localhost"));
    let (request, mut session) = (Request::new(&received), snapshot.session());
    request.begin(&mut session)?;
    request.set_variables(&mut session, &site.root)?;
    request.read_form(&mut session)?;
    Ok(session)
}

/// Gives the page of the configuration file, after running it.
fn run(site: &Site, host: &dyn Host, session: &mut Session) -> Result<Option<Page>> {
    let root = Text::source(site.root.to_string_lossy().trim_end_matches('/'));
    session.hold_prints();
    session.set("mhtml::include-prefix", root.clone())?;
    session.set("mhtml::document-root", root)?;
    (site.options.setup)(session)?;
    let page = site.options.config.as_deref().map(|path| read(host, path)).transpose()?;
    page.iter().try_for_each(|page| session.run(page))?;
    site.report_warnings(session.take_warnings());
    Ok(page)
}

fn read(host: &dyn Host, path: &Path) -> Result<Page> {
    let text = host.read(path, usize::MAX).and_then(mhtml_host::decode);
    Ok(Page::script(path.display().to_string(), text.map_err(|it| failed_read(path, it))?))
}
