//! What a server is to do.

use std::fmt::{self, Display};
use std::net::{TcpListener, ToSocketAddrs};
use std::time::Duration;

use mhtml_eval::{Error, Limits, Result};
use mhtml_site::{Website, cannot};

use crate::running::Running;
use crate::settings::ServerSettings;
use crate::worker::Worker;

/// A server that has yet to [start](Self::start).
#[must_use]
pub struct Server {
    website: Website,
    settings: ServerSettings,
}

impl Server {
    /// A server of a site. Each request has the [default limits](Self::default_limits), not the site's.
    /// If a change makes the configuration fail, requests go on with the last one that did not.
    pub fn new(website: Website) -> Self {
        Self { website, settings: ServerSettings::default() }
    }

    /// What a request may use unless told otherwise: 10 s and 256 MiB.
    pub fn default_limits() -> Limits {
        ServerSettings::default().limits
    }

    /// Sets what each request may use. Its time includes its wait for a worker. All the pages that
    /// have yet to be sent may together take as much memory as one request, and at least 64 MiB.
    pub fn limits(self, limits: Limits) -> Self {
        Self { settings: ServerSettings { limits, ..self.settings }, ..self }
    }

    /// Sets the size of the largest body that a request may have. The default is 16 MiB. All the
    /// bodies that are held at once may take eight times that, and at least 16 MiB.
    pub fn max_body(self, bytes: usize) -> Self {
        Self { settings: ServerSettings { max_body: bytes, ..self.settings }, ..self }
    }

    /// Sets how long a client may stall while it sends. The default is 10 s. While it receives, it
    /// may stall for three times as long.
    pub fn patience(self, patience: Duration) -> Self {
        Self { settings: ServerSettings { patience, ..self.settings }, ..self }
    }

    /// Sets whether pages are checked as in a build, mistakes are shown in the browser with their
    /// source, and open pages reload when a file changes.
    pub fn dev(self, dev: bool) -> Self {
        Self { settings: ServerSettings { dev, ..self.settings }, ..self }
    }

    /// Sets what is given a line for each request that is answered: the Common Log Format without
    /// the query, and then the seconds that it took. It must not wait long, since connections do too.
    pub fn access_log(mut self, write: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.settings.access_log = Some(Box::new(write));
        self
    }

    /// Sets what is told of each failed page, with its request as in `GET /cart.mhtml`. By default
    /// a line goes to standard error.
    pub fn on_error(self, report: impl Fn(&str, &Error) + Send + Sync + 'static) -> Self {
        Self { settings: ServerSettings { on_error: Box::new(report), ..self.settings }, ..self }
    }

    /// Sets what is told of each warning, once. By default a line goes to standard error.
    pub fn on_warning(self, report: impl Fn(&Error) + Send + Sync + 'static) -> Self {
        Self { settings: ServerSettings { on_warning: Box::new(report), ..self.settings }, ..self }
    }

    /// Starts to answer at `address`, on threads of its own. Port 0 means any free one.
    ///
    /// It fails if the address cannot be had. It also fails if the configuration does, unless the
    /// server is for [development](Self::dev).
    pub fn start(self, address: impl ToSocketAddrs + Display) -> Result<Running> {
        let listener = TcpListener::bind(&address);
        let listener = listener.map_err(|it| cannot(format_args!("listen on {address}"), it))?;
        Running::start(Worker::new(self.website, self.settings)?, listener)
            .map_err(|it| cannot("start the server", it))
    }
}

impl fmt::Debug for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Server").field("website", &self.website).finish_non_exhaustive()
    }
}
