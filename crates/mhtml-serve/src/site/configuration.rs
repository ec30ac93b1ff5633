//! What every request starts with.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use axum::http;
use mhtml_eval::{Error, Page, Result, Session, Snapshot, Text};
use mhtml_host::{Journal, Stamp};
use mhtml_stdlib::web::Request;

use super::rules::Rules;
use super::{Site, steps};
use crate::server::cannot;

/// One worker's result of the set-up and the configuration file.
pub(crate) struct Configuration {
    pub(super) rules: Rules,
    pub(super) has_steps: bool,
    pub(super) start: Snapshot,
    /// What it was made from, unless some of that is too new for its stamp to be trusted.
    sources: Option<Vec<(PathBuf, Option<Stamp>)>>,
}

impl Configuration {
    /// What is `kept`, after evaluating it anew if need be.
    pub(super) fn current<'k>(site: &Site, kept: &'k mut Option<Self>) -> Result<&'k Self> {
        let current = kept.take().filter(Self::is_current);
        Ok(kept.insert(current.map_or_else(|| Self::evaluate(site), Ok)?))
    }

    fn is_current(&self) -> bool {
        let is_same = |(path, stamp): &(PathBuf, _)| Stamp::at(path) == *stamp;
        self.sources.as_ref().is_some_and(|sources| sources.iter().all(is_same))
    }

    pub(super) fn evaluate(site: &Site) -> Result<Self> {
        let (start, journal) = (SystemTime::now(), Journal::default());
        let host = site.host.clone().journal(&journal);
        let mut session = site.engine.session().with_host(Arc::new(host));
        run(site, &mut session)?;

        let paths = journal.take().into_iter().chain(site.options.inputs().map(Path::to_owned));
        let sources = paths.map(|path| match Stamp::at(&path) {
            Some(stamp) if !stamp.was_settled_at(start) => None,
            stamp => Some((path, stamp)),
        });
        let (mut rules, mut has_steps) = Default::default();
        session.act(|call| {
            (rules, has_steps) = (Rules::of(call)?, steps::are_set(call));
            Ok(())
        })?;
        let mut snapshot = session.into_snapshot()?;
        snapshot.make_room_for(&rehearsal(site, &snapshot)?);
        Ok(Self { rules, has_steps, start: snapshot, sources: sources.collect() })
    }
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

fn run(site: &Site, session: &mut Session) -> Result<()> {
    let root = Text::source(site.root.to_string_lossy().trim_end_matches('/'));
    session.hold_prints();
    session.set("mhtml::include-prefix", root.clone())?;
    session.set("mhtml::document-root", root)?;
    (site.options.setup)(session)?;
    if let Some(path) = &site.options.config {
        let text = fs::read(path).map_err(Into::into).and_then(mhtml_host::decode);
        let text =
            text.map_err(|it| cannot(format_args!("read {}", path.display()), Error::from(it)));
        session.run(&Page::script(path.display().to_string(), text?))?;
    }
    site.report_warnings(session);
    Ok(())
}
