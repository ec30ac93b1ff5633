//! What a worker does with a request: it has the site answer, and deals with what goes wrong.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::http::{Request, Response, StatusCode};
use mhtml_eval::internal::{self, Waiting};
use mhtml_eval::{Cancel, Error, ErrorKind, Result};
use mhtml_site::{Body, LiveSite, Responder, SiteVersion, Website, cannot};
use mhtml_stdlib::web::Rejection;
use quick_cache::sync::Cache;

use crate::budget::HeldBody;
use crate::dev::{self, Findings, Reloader};
use crate::settings::ServerSettings;

/// How many warnings are remembered as told. Past this they may be told again.
const MOST_WARNINGS: usize = 1000;

/// If a request has waited this long and then runs out of time, the load is to blame.
const LONG_WAIT: Duration = Duration::from_secs(1);

pub(crate) type Reply = Response<Body>;

/// What all workers share.
pub(crate) struct Worker {
    pub(crate) settings: ServerSettings,
    pub(crate) reloader: Option<Reloader>,
    site: LiveSite,
    warned: Cache<String, ()>,
}

/// A request that has been read.
pub(crate) struct Incoming {
    pub(crate) request: Request<HeldBody>,
    /// The status, if the request is refused whatever it asks for.
    pub(crate) refusal: Option<StatusCode>,
    /// The addresses of the client and of the server.
    pub(crate) ends: [SocketAddr; 2],
    /// When it began to wait for a worker.
    pub(crate) arrival: Instant,
    /// Is cancelled when the client has left.
    pub(crate) abandoned: Cancel,
}

impl Worker {
    /// An author's server starts though its configuration fails, and shows why.
    pub(crate) fn new(website: Website, settings: ServerSettings) -> Result<Self> {
        let watcher = settings.dev.then(Arc::default);
        let reloader = watcher.clone().map(|it| Reloader::start(it, website.root())).transpose()?;
        let site = LiveSite::new(website.limits(settings.limits), watcher);
        let worker = Self { settings, reloader, site, warned: Cache::new(MOST_WARNINGS) };
        match worker.current(Instant::now()) {
            Err(error) if !worker.settings.dev => Err(error),
            _ => Ok(worker),
        }
    }

    /// Whether the answer is a file, and so takes the evaluation of no page.
    pub(crate) fn is_for_file(&self, incoming: &Incoming) -> bool {
        self.version(incoming).is_ok_and(|site| site.is_file(incoming.request.uri().path()))
    }

    /// Hands the response to `send`, and then does what the page left for afterwards.
    pub(crate) fn answer(&self, incoming: &Incoming, waiting: &Waiting, send: impl FnOnce(Reply)) {
        let &Incoming { ref request, ends, arrival, ref abandoned, .. } = incoming;
        if abandoned.is_cancelled() {
            return send(Body::Notice.into_html(StatusCode::SERVICE_UNAVAILABLE));
        }
        let queued = arrival.elapsed();
        let site = match self.version(incoming) {
            Ok(site) => site,
            Err(error) => return send(self.failure(&error, |_| None)),
        };
        let adapt = |session| {
            let session = internal::queued(session, Instant::now() - queued, waiting);
            // A request that may change something is not stopped half way when its client leaves.
            if request.method().is_safe() { session.with_cancel(abandoned) } else { session }
        };
        let mut responder = Responder::new(&site, request, ends, arrival, &adapt);
        let result = self.respond(&mut responder, incoming, queued);
        let mut warnings = responder.take_warnings();
        let mut reply = match result {
            Ok(reply) => reply,
            Err(error) if error.kind() == ErrorKind::Cancelled => {
                return send(self.failure(&error, |_| None));
            }
            Err(error) => {
                // The handler gets a new session, since the page may have used up its limits.
                drop(responder);
                self.warn(&warnings);
                self.report(incoming, &error);
                let adapt = |session| internal::queued(session, Instant::now(), waiting);
                let mut reply = self.failure(&error, |status| {
                    let reply =
                        Responder::new(&site, request, ends, arrival, &adapt).refuse(status);
                    reply.inspect_err(|error| self.report(incoming, error)).ok()
                });
                // A warning may explain the error.
                self.show(&warnings, &mut reply);
                return send(reply);
            }
        };
        if self.settings.dev && dev::is_html(&reply) {
            warnings.extend(responder.site_problems());
            self.show(&warnings, &mut reply);
        }
        send(reply);
        let mut session = responder.into_session().with_cancel(&Cancel::default());
        session.run_deferred().unwrap_or_else(|error| self.report(incoming, &error));
        warnings.extend(session.take_warnings());
        self.warn(&warnings);
    }

    fn respond(
        &self,
        site: &mut Responder<'_>,
        incoming: &Incoming,
        queued: Duration,
    ) -> Result<Reply> {
        let is_late = self.settings.limits.time_limit().is_some_and(|limit| queued >= limit);
        if incoming.refusal == Some(StatusCode::SERVICE_UNAVAILABLE) {
            self.report(incoming, &cannot("take the body", "too many others are held"));
        }
        if !is_late {
            let result = match incoming.refusal {
                Some(status) => site.refuse(status),
                None => site.answer(),
            };
            let has_run_out = result.as_ref().is_err_and(|it| it.kind() == ErrorKind::TimeLimit);
            if queued < LONG_WAIT || !has_run_out {
                return result;
            }
        }
        let seconds = queued.as_secs_f64();
        let message = format!("the time ran out, after {seconds:.1} s of waiting for a worker");
        Err(Error::with_kind(ErrorKind::Unavailable, message))
    }

    fn current(&self, arrival: Instant) -> Result<Arc<SiteVersion>> {
        self.site.current(arrival, |result| match result {
            Ok(configuration) => self.warn(&configuration.warnings),
            Err(error) if self.settings.dev || self.site.last_good().is_some() => {
                (self.settings.on_error)("the last good configuration stays", error);
            }
            Err(_) => {}
        })
    }

    /// Visitors get the last good configuration. An author wants to see the mistake in place of a page.
    fn version(&self, incoming: &Incoming) -> Result<Arc<SiteVersion>> {
        let is_usable =
            |it: &Arc<SiteVersion>| !self.settings.dev || it.is_file(incoming.request.uri().path());
        let current = self.current(incoming.arrival);
        current.or_else(|error| self.site.last_good().filter(is_usable).ok_or(error))
    }

    /// The response for an error. `handle` is the site's own way to make one.
    fn failure(&self, error: &Error, handle: impl FnOnce(StatusCode) -> Option<Reply>) -> Reply {
        let status = status_of(error);
        if self.settings.dev && status == StatusCode::INTERNAL_SERVER_ERROR {
            return Body::Page(dev::error_page(error, self.site.website.root())).into_html(status);
        }
        let mut reply = handle(status).unwrap_or_else(|| Body::Notice.into_html(status));
        reply.headers_mut().extend(Rejection::of(error).into_iter().flat_map(Rejection::headers));
        reply
    }

    /// The query is left out, since it may hold what a visitor would not have in a log.
    pub(crate) fn report(&self, Incoming { request, .. }: &Incoming, error: &Error) {
        (self.settings.on_error)(&format!("{} {}", request.method(), request.uri().path()), error);
    }

    fn show(&self, findings: &[Error], reply: &mut Reply) {
        if self.settings.dev {
            reply.extensions_mut().insert(Findings::of(findings, self.site.website.root()));
        }
    }

    fn warn(&self, warnings: &[Error]) {
        for warning in warnings {
            // The message may quote what a visitor sent, so only the place is remembered if there is one.
            let place = warning.location().map(ToString::to_string);
            let key = place.unwrap_or_else(|| warning.message().to_owned());
            if self.warned.get(&key).is_none() {
                self.warned.insert(key, ());
                (self.settings.on_warning)(warning);
            }
        }
    }
}

/// The status of a request that has failed.
pub(crate) fn status_of(error: &Error) -> StatusCode {
    match error.kind() {
        ErrorKind::Unavailable | ErrorKind::Cancelled => StatusCode::SERVICE_UNAVAILABLE,
        _ => Rejection::of(error).map_or(StatusCode::INTERNAL_SERVER_ERROR, Rejection::status),
    }
}

#[cfg(test)]
mod tests {
    use mhtml_eval::Limits;

    use super::*;
    use crate::budget::BodyBudget;

    /// The status of a POST to a page that has waited for so many of its 60 seconds.
    fn status_after(seconds: f64, page: &str, abandoned: &Cancel) -> u16 {
        let root = tempfile::tempdir().unwrap();
        std::fs::write(root.path().join("index.mhtml"), page).unwrap();
        let limits = Limits::default().timeout(Duration::from_secs(60)).steps(10_000_000);
        let settings =
            ServerSettings { limits, on_error: Box::new(|_, _| ()), ..Default::default() };
        let incoming = Incoming {
            request: Request::post("/").body(BodyBudget::for_requests(&settings).empty()).unwrap(),
            refusal: None,
            ends: [SocketAddr::from(([127, 0, 0, 1], 80)); 2],
            arrival: Instant::now() - Duration::from_secs_f64(seconds),
            abandoned: abandoned.clone(),
        };
        let website = Website::new(mhtml_stdlib::builder(), &root).unwrap();
        let (worker, mut status) = (Worker::new(website, settings).unwrap(), 0);
        worker.answer(&incoming, &Waiting::default(), |reply| status = reply.status().as_u16());
        status
    }

    #[test]
    fn waiting_for_a_worker_counts_against_the_time_limit() {
        let status_after = |seconds, page| status_after(seconds, page, &Cancel::default());
        assert_eq!(status_after(5.0, "page"), 200);
        assert_eq!(status_after(60.0, "page"), 503);
        assert_eq!(status_after(59.99, "<while true></while>"), 503);
    }

    #[test]
    fn a_request_whose_client_has_left_the_queue_is_not_run() {
        let abandoned = Cancel::default();
        abandoned.cancel();
        assert_eq!(status_after(0.0, "page", &abandoned), 503);
    }
}
