//! The site: all that runs on a worker.

mod configuration;
mod exchange;
mod notice;
mod pages;
mod route;
mod rules;
mod steps;

use std::collections::HashSet;
use std::fs;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use axum::http::{HeaderValue, Request, Response, StatusCode};
use mhtml_eval::{Engine, Error, Result, Session};
use mhtml_host::{Journal, Machine};

pub(crate) use self::configuration::Configuration;
use self::exchange::Exchange;
pub(crate) use self::notice::{document, notice};
use self::pages::Pages;
use crate::Server;
use crate::dev::{self, Reloader};
use crate::server::cannot;

/// How many warnings are remembered as told. Past this they may be told again.
const MOST_WARNINGS: usize = 1000;

/// A folder, and how it is served.
pub(crate) struct Site {
    pub(crate) options: Server,
    pub(crate) reloader: Option<Reloader>,
    /// Absolute, and free of links.
    root: PathBuf,
    host: Machine,
    engine: Engine,
    pages: Pages,
    warned: Mutex<HashSet<String>>,
}

/// A request that has been read.
pub(crate) struct Visit {
    pub(crate) request: Request<Vec<u8>>,
    /// The status, if the request is refused whatever it asks for.
    pub(crate) refusal: Option<StatusCode>,
    pub(crate) client: SocketAddr,
    pub(crate) server: SocketAddr,
}

/// What a worker makes of a request.
pub(crate) enum Answer {
    Page(Response<Vec<u8>>),
    File(Box<StaticFile>),
}

/// A file that may be sent as it is.
pub(crate) struct StaticFile {
    pub(crate) path: PathBuf,
    pub(crate) content_type: HeaderValue,
    /// The method, and the headers that ask for a range or set a condition.
    pub(crate) request: Request<()>,
}

impl Site {
    pub(crate) fn open(options: Server) -> Result<Self> {
        let root = fs::read_dir(&options.root).and_then(|_| options.root.canonicalize());
        let root =
            root.map_err(|it| cannot(format_args!("serve {}", options.root.display()), it))?;
        let host = options.host.clone().working_in(&root).allow_read(&root);
        let host = host.written_is_data(true).without_input();
        let journal = options.dev.then(Journal::default);
        let reloader = journal.as_ref().map(|it| Reloader::watch(&root, options.inputs(), it));
        let reloader = reloader
            .transpose()
            .map_err(|it| cannot(format_args!("watch {}", root.display()), it))?;
        let engine =
            options.engine.clone().host(journal.iter().fold(host.clone(), Machine::journal));
        let (pages, warned) = Default::default();
        let engine = engine.build();
        let site = Self { options, reloader, root, host, engine, pages, warned };
        Configuration::evaluate(&site)?;
        Ok(site)
    }

    /// Hands the answer to `send`, and then does what the page left for afterwards.
    pub(crate) fn answer(
        &self,
        kept: &mut Option<Configuration>,
        visit: &Visit,
        send: impl FnOnce(Answer),
    ) {
        let configuration = match Configuration::current(self, kept) {
            Ok(configuration) => configuration,
            Err(error) => return send(self.failure(None, visit, &error)),
        };
        let mut exchange = Exchange::new(self, configuration, visit);
        match exchange.answer() {
            Ok(answer) => {
                send(answer);
                exchange.end();
            }
            Err(error) => {
                exchange.abandon();
                send(self.failure(Some(configuration), visit, &error));
            }
        }
    }

    /// The site's handler runs in a new session, since the page may have used up its limits.
    fn failure(
        &self,
        configuration: Option<&Configuration>,
        visit: &Visit,
        error: &Error,
    ) -> Answer {
        self.report(visit, error);
        if self.options.dev {
            return Answer::Page(dev::error_page(error, &self.root));
        }
        let status = StatusCode::INTERNAL_SERVER_ERROR;
        let handled = configuration.and_then(|configuration| {
            let answer = Exchange::new(self, configuration, visit).refuse(status);
            answer.inspect_err(|error| self.report(visit, error)).ok()
        });
        handled.unwrap_or_else(|| Answer::Page(notice(status)))
    }

    /// The query is left out, since it may hold what a visitor would not have in a log.
    fn report(&self, Visit { request, .. }: &Visit, error: &Error) {
        (self.options.on_error)(&format!("{} {}", request.method(), request.uri().path()), error);
    }

    fn report_warnings(&self, session: &mut Session) {
        for warning in session.take_warnings() {
            let mut warned = self.warned.lock().unwrap_or_else(PoisonError::into_inner);
            if warned.len() == MOST_WARNINGS {
                warned.clear();
            }
            // The message may quote what a visitor sent, so only the place is remembered.
            if warned.insert(warning.location().map(ToString::to_string).unwrap_or_default()) {
                (self.options.on_warning)(&warning);
            }
        }
    }
}
