//! One request, from its first variable to its answer.

use std::fs;
use std::time::SystemTime;

use axum::http::header::{self, HeaderValue};
use axum::http::{self, Method, Response, StatusCode};
use mhtml_eval::{Call, ErrorKind, Page, Result, Session, Setting, Text};
use mhtml_stdlib::web::{self, Request};

use super::route::{Finder, Route};
use super::{Answer, Configuration, Site, StaticFile, Visit, notice, steps};
use crate::dev;
use crate::server::cannot;

const HTTP_TO_HOST: Setting = Setting::new("http-to-host");

pub(super) struct Exchange<'a> {
    site: &'a Site,
    configuration: &'a Configuration,
    visit: &'a Visit,
    request: Request<'a>,
    finder: Finder<'a>,
    session: Session,
}

impl<'a> Exchange<'a> {
    pub(super) fn new(site: &'a Site, configuration: &'a Configuration, visit: &'a Visit) -> Self {
        let request = Request::new(&visit.request).between(visit.client, visit.server);
        let finder = Finder { site, rules: &configuration.rules };
        Self { site, configuration, visit, request, finder, session: configuration.start.session() }
    }

    pub(super) fn answer(&mut self) -> Result<Answer> {
        if let Some(status) = self.visit.refusal {
            return self.refuse(status);
        }
        self.request.begin(&mut self.session)?;
        if self.ends_in(steps::per_request)? {
            self.request.set_variables(&mut self.session, &self.site.root)?;
            return self.respond(StatusCode::OK);
        }
        let answer = match self.finder.find(self.visit.request.uri().path()) {
            Some(route) if route.lacks_slash => self.redirect(&route)?,
            Some(route) if self.finder.rules.files.is_page(route.path.as_ref()) => {
                self.page(&route)?
            }
            Some(route) => self.file(&route),
            None => self.emitted()?,
        };
        answer.map_or_else(|| self.error(StatusCode::NOT_FOUND), Ok)
    }

    /// Answers with an error, whatever the request asks for.
    pub(super) fn refuse(&mut self, status: StatusCode) -> Result<Answer> {
        self.request.begin(&mut self.session)?;
        self.error(status)
    }

    /// Runs what the page saved for after its response.
    pub(super) fn end(mut self) {
        if let Err(error) = self.session.run_deferred() {
            self.site.report(self.visit, &error);
        }
        self.abandon();
    }

    pub(super) fn abandon(mut self) {
        self.site.report_warnings(&mut self.session);
    }

    /// Runs a step before the page, and says whether it has made the response. If not, its output
    /// is dropped.
    fn ends_in(&mut self, step: impl FnOnce(&mut Call<'_>) -> Result<()>) -> Result<bool> {
        if !self.configuration.has_steps {
            return Ok(false);
        }
        self.session.act(step)?;
        let has_ended = self.session.has_ended();
        if !has_ended {
            self.session.discard_output();
        }
        Ok(has_ended)
    }

    fn page(&mut self, route: &Route) -> Result<Option<Answer>> {
        if !self.may_run(route) {
            return Ok(None);
        }
        if let Some(answer) = self.before_page(route)? {
            return Ok(Some(answer));
        }
        let page = self.load(route)?;
        self.session.run(&page)?;
        self.respond(StatusCode::OK).map(Some)
    }

    /// The file that a build would write for the URL, if the nearest default page that has
    /// `<emit-page>` makes one.
    fn emitted(&mut self) -> Result<Option<Answer>> {
        let (path, routes) = self.finder.emitters(self.visit.request.uri().path());
        let emits = |page: Page| page.text().to_ascii_lowercase().contains("<emit-page");
        let is_emitter = |it: &&Route| self.may_run(it) && self.load(it).is_ok_and(emits);
        let Some(route) = routes.iter().find(is_emitter) else { return Ok(None) };
        if let Some(answer) = self.before_page(route)? {
            return Ok(Some(answer));
        }
        let page = self.load(route)?;
        let Some(found) = web::find_emitted(&mut self.session, &path, |it| it.run(&page))? else {
            // Nothing that the page has done may show in the error's page.
            self.site.report_warnings(&mut self.session);
            self.session = self.configuration.start.session();
            return self.refuse(StatusCode::NOT_FOUND).map(Some);
        };
        let content_type = in_utf_8(self.finder.rules.content_type(path.as_ref()));
        Ok(Some(uncached(content_type, found.text().into())))
    }

    /// A page that is kept has passed the check. Nothing may run for one that does not.
    fn may_run(&self, route: &Route) -> bool {
        self.site.pages.has(route) || self.finder.real_path(route).is_some()
    }

    /// Does all that comes before a page, and gives the answer if that has made one.
    fn before_page(&mut self, route: &Route) -> Result<Option<Answer>> {
        let request = self.request.for_page(&route.path, &route.path_info);
        request.set_variables(&mut self.session, &self.site.root)?;
        match request.read_form(&mut self.session) {
            Err(error) if error.kind() == ErrorKind::Io => {
                return self.error(StatusCode::BAD_REQUEST).map(Some);
            }
            read => read?,
        }
        let has_ended = self.ends_in(steps::prologue)? || self.ends_in(steps::per_page)?;
        has_ended.then(|| self.respond(StatusCode::OK)).transpose()
    }

    /// The page with its epilogue.
    fn load(&mut self, route: &Route) -> Result<Page> {
        let epilogue = if self.configuration.has_steps { self.get(steps::epilogue)? } else { None };
        if let Some(page) = self.site.pages.get(route, epilogue.as_ref()) {
            return Ok(page);
        }
        let (time, path) = (SystemTime::now(), self.finder.on_disk(&route.path));
        let text = self.get(|call| {
            call.read_text(&path)?.map_err(|it| cannot(format_args!("read {}", path.display()), it))
        })?;
        let text = text + epilogue.as_ref().map_or("", Page::text);
        let page = Page::script(path.display().to_string(), text);
        Ok(self.site.pages.keep(route, time, page, epilogue))
    }

    fn file(&self, route: &Route) -> Option<Answer> {
        let path = self.finder.real_path(route)?;
        let content_type = self.finder.rules.content_type(route.path.as_ref());
        // It must be at hand to be given the script that reloads it.
        if self.site.options.dev && content_type == "text/html" {
            return Some(uncached(content_type, fs::read(path).ok()?));
        }
        let mut request = http::Request::new(());
        request.headers_mut().clone_from(self.visit.request.headers());
        if self.visit.request.method() == Method::HEAD {
            *request.method_mut() = Method::HEAD;
        }
        Some(Answer::File(Box::new(StaticFile { path, content_type, request })))
    }

    fn redirect(&mut self, route: &Route) -> Result<Option<Answer>> {
        if self.finder.real_path(route).is_none() {
            return Ok(None);
        }
        self.request.set_variables(&mut self.session, &self.site.root)?;
        let host = self.get(|call| steps::setting(call, HTTP_TO_HOST))?;
        let query = self.visit.request.uri().query().map(|query| format!("?{query}"));
        let address =
            format!("{host}{}{}", web::encode_path(&route.path), query.unwrap_or_default());
        let address = HeaderValue::try_from(address).map_err(|it| cannot("redirect", it))?;
        let mut response = notice(StatusCode::FOUND);
        response.headers_mut().insert(header::LOCATION, address);
        Ok(Some(Answer::Page(response)))
    }

    /// The server's own answer: what the site's handler gives, or else a short page.
    fn error(&mut self, status: StatusCode) -> Result<Answer> {
        let names =
            ["mhttpd::default-document".into(), format!("mhttpd::{}-handler", status.as_str())];
        let handler = self.get(|call| Ok(names.iter().find(|it| call.callable(it).is_some())))?;
        let Some(handler) = handler else {
            let explains = self.site.options.dev && status == StatusCode::NOT_FOUND;
            return Ok(Answer::Page(if explains { dev::not_found() } else { notice(status) }));
        };
        let (session, url) = (&mut self.session, self.visit.request.uri().to_string());
        self.request.set_variables(session, &self.site.root)?;
        session.set("mhttpd::result-code", i64::from(status.as_u16()))?;
        session.set("mhttpd::result-reason", status.canonical_reason())?;
        session.set("mhttpd::requested-url", Text::data(&url))?;
        session.act(|call| steps::invoke(call, &Text::source(handler).into()))?;
        self.respond(status)
    }

    fn respond(&mut self, status: StatusCode) -> Result<Answer> {
        web::respond(&mut self.session, status).map(Answer::Page)
    }

    /// What `look` finds in the session. It must not evaluate anything.
    fn get<T: Default>(&mut self, look: impl FnOnce(&mut Call<'_>) -> Result<T>) -> Result<T> {
        let mut found = T::default();
        self.session.act(|call| look(call).map(|it| found = it))?;
        Ok(found)
    }
}

fn uncached(content_type: HeaderValue, body: Vec<u8>) -> Answer {
    let mut response = Response::new(body);
    response.headers_mut().insert(header::CONTENT_TYPE, content_type);
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-cache"));
    Answer::Page(response)
}

fn in_utf_8(content_type: HeaderValue) -> HeaderValue {
    let bare = content_type.to_str().ok().filter(|it| !it.contains(';'));
    bare.and_then(|it| format!("{it}; charset=utf-8").try_into().ok()).unwrap_or(content_type)
}
