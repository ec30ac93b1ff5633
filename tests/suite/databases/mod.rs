//! SQL, sessions and files of records.
//!
//! Most tests run on SQLite, on PostgreSQL, and on PostgreSQL behind a pooler in transaction mode.
//! `MHTML_TEST_POSTGRES` and `MHTML_TEST_POOLER` have the URLs of servers on which they may make
//! databases, and `tests/postgres.py` starts both. A test whose server is missing is ignored.

/// Makes tests of a function that takes a [`Site`], one for each database that is named.
macro_rules! on {
    ($test:ident: $($(#[$needs:meta])* $database:ident),*) => {
        mod $test {
            $(#[test] $(#[$needs])* fn $database() {
                super::$test(&super::Site::$database());
            })*
        }
    };
}

macro_rules! on_postgres {
    ($test:ident $(, $(#[$needs:meta])* $other:ident)*) => {
        on!($test: #[cfg_attr(not(has_postgres), ignore = "it needs PostgreSQL")] on_postgres
            $(, $(#[$needs])* $other)*);
    };
}

macro_rules! on_postgres_and_pooler {
    ($test:ident $(, $other:ident)*) => {
        on_postgres!($test, #[cfg_attr(not(has_pooler), ignore = "it needs PgBouncer")] on_pooler
            $(, $other)*);
    };
}

macro_rules! on_each {
    ($test:ident) => {
        on_postgres_and_pooler!($test, on_sqlite);
    };
}

mod binding;
mod connections;
mod expressions;
mod formats;
mod functions;
mod logging_in;
mod migrations;
mod pool;
mod records;
mod sessions;
mod statements;
mod transactions;
mod types;

use std::hash::{BuildHasher, RandomState};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use mhtml_eval::{Engine, Error, Escape, Limits, Page, Result, Text};
use mhtml_host::{Database, Machine};
use mhtml_stdlib::web;
use tempfile::TempDir;

use crate::support::eventually;

/// A folder in which pages may write, and an empty database.
#[derive(Clone)]
struct Site {
    url: String,
    host: Machine,
    engine: Engine,
    folder: Arc<TempDir>,
}

impl Site {
    fn on_sqlite() -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self::new(folder.path().join("site.db").to_str().unwrap(), folder.into())
    }

    fn on_postgres() -> Self {
        Self::on_server("MHTML_TEST_POSTGRES")
    }

    fn on_pooler() -> Self {
        Self::on_server("MHTML_TEST_POOLER")
    }

    fn on_server(variable: &str) -> Self {
        let url = std::env::var(variable).expect(variable);
        let server = Self::new(&url, tempfile::tempdir().unwrap().into());
        let name = format!("test_{:x}", RandomState::new().hash_one(()));
        server.ask(&format!("create database {name}"));
        server.at(&format!("{}/{name}", url.rsplit_once('/').unwrap().0))
    }

    fn new(url: &str, folder: Arc<TempDir>) -> Self {
        let host = Machine::new(folder.path()).allow_read("").allow_write("");
        let host = host.database(Database::new(url).unwrap());
        let limits = Limits::default().timeout(crate::conformance::PATIENCE);
        let engine = mhtml_stdlib::builder().host(host.clone()).escape(Escape::None).limits(limits);
        Self { url: url.into(), engine: engine.strict(true).build(), host, folder }
    }

    /// The same folder, with connections of its own to `url`, as another process has.
    fn at(&self, url: &str) -> Self {
        Self::new(url, self.folder.clone())
    }

    /// As [`at`](Self::at), with more in the URL.
    fn with_parameters(&self, parameters: &str) -> Self {
        self.at(&format!("{}?{parameters}", self.url))
    }

    fn with_limits(&self, limits: Limits) -> Self {
        let engine = mhtml_stdlib::builder().host(self.host.clone()).limits(limits).build();
        Self { engine, ..self.clone() }
    }

    fn hurried(&self) -> Self {
        self.with_limits(Limits::default().timeout(Duration::from_millis(150)))
    }

    fn is_postgres(&self) -> bool {
        self.url.starts_with("postgres")
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Renders a page whose variable `v` holds `data`.
    fn try_with(&self, page: &str, data: &str) -> Result<String> {
        let mut session = self.engine.session();
        session.set("v", Text::data(data))?;
        session.render(&Page::new("page", page))
    }

    #[track_caller]
    fn with(&self, page: &str, data: &str) -> String {
        self.try_with(page, data).unwrap_or_else(|error| panic!("{error}\nin: {page}"))
    }

    #[track_caller]
    fn render(&self, page: &str) -> String {
        self.with(page, "")
    }

    #[track_caller]
    fn failure(&self, page: &str) -> Error {
        self.try_with(page, "1").expect_err(page)
    }

    /// The status and the body of a page that answers a request with this cookie.
    fn respond(&self, page: &str, cookie: &str) -> (u16, String) {
        let request = http::Request::builder().header("cookie", cookie).body([]).unwrap();
        let mut session = self.engine.session();
        let request = web::Request::new(&request);
        request.begin(&mut session).unwrap();
        request.set_variables(&mut session, self.folder.path()).unwrap();
        session.run(&Page::new("page", page)).unwrap();
        let response = web::respond(&mut session, http::StatusCode::OK).unwrap();
        (response.status().as_u16(), String::from_utf8(response.into_body()).unwrap())
    }

    /// The first cell that a statement gives.
    #[track_caller]
    fn ask(&self, statement: &str) -> String {
        self.render(&query(statement))
    }

    /// Runs `meanwhile` while another thread is inside the tag that `opener` opens.
    fn while_inside(&self, before: &str, opener: &str, body: &str, meanwhile: impl FnOnce()) {
        let tag = opener.split(' ').next().unwrap();
        let wait = "<make-directories inside><while <not <file-exists go>>></while>";
        let page = format!("{before}<{opener}>{body}{wait}</{tag}>");
        std::thread::scope(|scope| {
            let other = scope.spawn(|| self.render(&page));
            eventually(|| self.path("inside").exists() || other.is_finished());
            meanwhile();
            std::fs::write(self.path("go"), "").unwrap();
        });
    }

    /// Renders `page` 20 times on each of 8 threads, which have their number in `v`.
    fn crowd(&self, page: &str) {
        let sites = [self.clone(), self.at(&self.url)];
        std::thread::scope(|scope| {
            for (number, site) in sites.iter().cycle().take(8).enumerate() {
                scope.spawn(move || {
                    (0..20).for_each(|_| drop(site.with(page, &number.to_string())))
                });
            }
        });
    }
}

/// The call that runs `statement`, in which tags are evaluated.
fn query(statement: &str) -> String {
    format!("<sql::query {}>", quoted(statement))
}

fn quoted(statement: &str) -> String {
    format!("\"{}\"", statement.replace('\\', "\\\\").replace('"', "\\\""))
}

#[track_caller]
fn assert_says(error: &Error, words: &str) {
    assert!(format!("{error:#}").contains(words), "no `{words}` in:\n{error:#}");
}
