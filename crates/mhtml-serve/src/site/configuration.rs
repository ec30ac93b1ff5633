//! What every request starts with.

use std::path::Path;
use std::sync::Arc;

use axum::http;
use mhtml_eval::{Error, Host, Page, Result, Session, Snapshot, Text};
use mhtml_stdlib::web::Request;

use super::editions::Editions;
use super::rules::Rules;
use super::{Site, steps};
use crate::server::failed_read;

/// The result of the set-up and the configuration file. Clones share it.
#[derive(Clone)]
pub(super) struct Configuration {
    pub(super) rules: Arc<Rules>,
    pub(super) has_steps: bool,
    pub(super) start: Arc<Snapshot>,
    pub(super) editions: Arc<Editions>,
    /// The configuration file, if there is one.
    pub(super) page: Option<Page>,
    /// Why this is the last good one, and not the present one.
    pub(super) fault: Option<Error>,
}

impl Configuration {
    pub(super) fn evaluate(site: &Site, host: Arc<dyn Host>) -> Result<Self> {
        let mut session = site.engine.session().with_host(host.clone());
        let page = run(site, &*host, &mut session)?;
        let (mut rules, mut has_steps) = Default::default();
        session.act(|call| {
            (rules, has_steps) = (Rules::of(call)?, steps::are_set(call));
            Ok(())
        })?;
        let mut start = session.into_snapshot()?;
        start.make_room_for(&usual_session(site, &start)?);
        let (rules, start, editions) = (Arc::new(rules), Arc::new(start), Arc::default());
        Ok(Self { rules, has_steps, start, editions, page, fault: None })
    }
}

/// A session with the variables that nearly every request sets.
fn usual_session(site: &Site, snapshot: &Snapshot) -> Result<Session> {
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
    page.iter().try_for_each(|page| session.configure(page))?;
    site.report_warnings(session.take_warnings());
    Ok(page)
}

fn read(host: &dyn Host, path: &Path) -> Result<Page> {
    let text = host.read(path, usize::MAX).and_then(|bytes| host.decode(bytes, None));
    Ok(Page::script(path.display().to_string(), text.map_err(|it| failed_read(path, it))?))
}
