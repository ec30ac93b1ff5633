//! One request, and the ways in which it can be answered.

use std::net::SocketAddr;
use std::time::Instant;

use http::header::{self, HeaderValue};
use http::{Method, Response, StatusCode, Uri};
use mhtml_eval::{Error, Package, Ref, Result, Session, Setting, Text};
use mhtml_host::Encoding;
use mhtml_stdlib::web::{self, Rejection, Request};
use percent_encoding::{CONTROLS, utf8_percent_encode};

use super::emitters::Body;
use super::site::SiteVersion;
use crate::failure::cannot;
use crate::routes::{Route, Router};
use crate::steps;

const HTTP_TO_HOST: Setting = Setting::new("http-to-host");
const HTTP_PREFIX: Setting = Setting::new("http-prefix");

pub(super) type Reply = Response<Body>;

/// Finds what answers a request, and runs that if it is a page.
pub struct Responder<'a> {
    pub(super) site: &'a SiteVersion,
    pub(super) router: Router<'a>,
    pub(super) method: &'a Method,
    pub(super) uri: &'a Uri,
    pub(super) request: Request<'a>,
    pub(super) arrival: Instant,
    adapt: &'a dyn Fn(Session) -> Session,
    pub(super) session: Session,
    /// Those of the checker, and of the sessions before this one.
    warnings: Vec<Error>,
}

impl<'a> Responder<'a> {
    /// For a request between a client and a server. Each session for it goes through `adapt`.
    pub fn new(
        site: &'a SiteVersion,
        received: &'a http::Request<impl AsRef<[u8]>>,
        [client, server]: [SocketAddr; 2],
        arrival: Instant,
        adapt: &'a dyn Fn(Session) -> Session,
    ) -> Self {
        let (method, uri, request) =
            (received.method(), received.uri(), Request::new(received).between(client, server));
        let (router, session) = (Router(&site.configuration), new_session(site, adapt));
        Self { site, router, method, uri, request, arrival, adapt, session, warnings: Vec::new() }
    }

    /// Answers with an error, whatever the request asks for.
    pub fn refuse(&mut self, status: StatusCode) -> Result<Reply> {
        match self.request.begin(&mut self.session) {
            Err(error) if Rejection::of(&error).is_some() => {
                // A handler that starts a session would let another site replace the visitor's.
                let mut reply = self.error(status)?;
                reply.headers_mut().remove(header::SET_COOKIE);
                Ok(reply)
            }
            begun => begun.and_then(|()| self.error(status)),
        }
    }

    /// The warnings since the last call.
    pub fn take_warnings(&mut self) -> Vec<Error> {
        self.warnings.drain(..).chain(self.session.take_warnings()).collect()
    }

    /// The errors and warnings that a build would give for the configuration, for the pages that
    /// emit, and for the names of files.
    pub fn site_problems(&mut self) -> Vec<Error> {
        let emitters = self.prefix().map(|prefix| self.site.emitters(&prefix, self.arrival));
        let problems = emitters.iter().flat_map(|it| &it.problems);
        self.site.configuration.warnings.iter().chain(problems).cloned().collect()
    }

    /// The session, which may have work left for after the response.
    pub fn into_session(self) -> Session {
        self.session
    }

    /// Does what comes before the search for a file, and gives the response if that has made one.
    pub(super) fn begin(&mut self) -> Result<Option<Reply>> {
        self.request.begin(&mut self.session)?;
        if !self.router.rules().has_steps || !steps::end_before_request(&mut self.session)? {
            return Ok(None);
        }
        self.set_variables()?;
        self.respond(StatusCode::OK).map(Some)
    }

    /// Starts again, with a session in which no page has run.
    pub(super) fn restart(&mut self) -> Result<Option<Reply>> {
        self.warnings.extend(self.session.take_warnings());
        self.session = new_session(self.site, self.adapt);
        self.begin()
    }

    pub(super) fn follow(&mut self, route: &Route) -> Result<Option<Reply>> {
        if !route.lacks_slash && self.router.rules().files.is_page(route.path.as_ref()) {
            return self.page(route, StatusCode::OK);
        }
        let Some(file) = self.router.real_path(route)? else { return Ok(None) };
        match route.lacks_slash {
            true => self.add_slash(route).map(Some),
            false => self.file(&route.path, Body::of_file(file)?).map(Some),
        }
    }

    fn page(&mut self, route: &Route, status: StatusCode) -> Result<Option<Reply>> {
        if !self.site.may_run(route)? {
            return Ok(None);
        } else if self.ends_before_page(route)? {
            return self.respond(StatusCode::OK).map(Some);
        }
        self.run(route, |it| it.respond(status)).map(Some)
    }

    /// Does all that comes before a page, and says whether that has made the response.
    pub(super) fn ends_before_page(&mut self, route: &Route) -> Result<bool> {
        self.session.act(|call| {
            route.parameters.iter().try_for_each(|(name, value)| {
                let name = Ref::new(&Package::named("route"), &Text::data(name));
                call.set(&name, Text::data(value).into())
            })
        })?;
        let request = self.request.for_page(&route.path, &route.path_info);
        request.set_variables(&mut self.session, self.site.configuration.website.root())?;
        request.read_form(&mut self.session)?;
        Ok(self.site.configuration.rules.has_steps && steps::end_before_page(&mut self.session)?)
    }

    /// Runs a page, and then `finish`. For an author it is checked too, as in a build.
    pub(super) fn run<T>(
        &mut self,
        route: &Route,
        finish: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let page = self.site.page(route, &mut self.session)?;
        let result = self.session.run(&page).and_then(|()| finish(self));
        if !self.site.is_dev {
            return result;
        }
        self.warnings.extend(self.session.take_warnings());
        let (host, path) = (self.site.host.clone(), &route.path[1..]);
        let checked = self.site.configuration.check(host, path, &mut self.warnings);
        result.and_then(|result| checked.map(|()| result))
    }

    /// The response with what the site has at `path`. Only a page takes the methods that change things.
    pub(super) fn file(&mut self, path: &str, body: Body) -> Result<Reply> {
        let is_page = matches!(body, Body::Page(_));
        if !is_page && !matches!(*self.method, Method::GET | Method::HEAD | Method::POST) {
            let mut reply = self.error(StatusCode::METHOD_NOT_ALLOWED)?;
            reply.headers_mut().insert(header::ALLOW, HeaderValue::from_static("GET, HEAD, POST"));
            return Ok(reply);
        }
        let mut reply = body.into_html(StatusCode::OK);
        let headers = reply.headers_mut();
        headers.insert(header::CONTENT_TYPE, self.router.rules().content_type(path.as_ref()));
        if !is_page && !self.site.is_dev {
            headers.remove(header::CACHE_CONTROL);
        }
        Ok(reply)
    }

    /// Answers a folder's URL that lacks its final `/`.
    fn add_slash(&mut self, route: &Route) -> Result<Reply> {
        // Below a base path the site is served as it is published, where a folder has no page's name.
        if route.parameters.is_empty() && self.router.rules().base_path.is_empty() {
            return self.redirect_to(&route.path);
        }
        self.redirect_to(&format!("{}/", self.router.web_path(self.uri.path()).unwrap_or_default()))
    }

    /// Sends the client to a web path, with the query that it gave.
    pub(super) fn redirect_to(&mut self, path: &str) -> Result<Reply> {
        self.set_variables()?;
        let host = steps::get(&mut self.session, |call| steps::setting(call, HTTP_TO_HOST))?;
        let query = self.uri.query().map(|query| format!("?{query}"));
        let path = web::encode_path(&format!("{}{path}", self.router.rules().base_path));
        let address = format!("{host}{path}{}", query.unwrap_or_default());
        let address = utf8_percent_encode(&address, CONTROLS).to_string();
        let address = HeaderValue::try_from(address).map_err(|it| cannot("redirect", it))?;
        let mut reply = Body::Notice.into_html(StatusCode::FOUND);
        reply.headers_mut().insert(header::LOCATION, address);
        Ok(reply)
    }

    /// What the site's handler or its page for 404 gives, or else the server's own words.
    pub(super) fn error(&mut self, status: StatusCode) -> Result<Reply> {
        let names =
            ["mhttpd::default-document".into(), format!("mhttpd::{}-handler", status.as_str())];
        let handler = steps::get(&mut self.session, |call| {
            Ok(names.iter().find(|it| call.callable(it).is_some()))
        })?;
        let Some(handler) = handler else {
            let page = (status == StatusCode::NOT_FOUND).then(|| self.router.not_found_page());
            let reply =
                page.transpose()?.flatten().map_or(Ok(None), |it| self.page(&it, status))?;
            return Ok(reply.unwrap_or_else(|| Body::Notice.into_html(status)));
        };
        self.set_variables()?;
        self.session.set("mhttpd::result-code", i64::from(status.as_u16()))?;
        self.session.set("mhttpd::result-reason", status.canonical_reason())?;
        self.session.set("mhttpd::requested-url", Text::data(&self.uri.to_string()))?;
        self.session.act(|call| steps::invoke(call, &Text::source(handler).into()))?;
        self.respond(status)
    }

    pub(super) fn respond(&mut self, status: StatusCode) -> Result<Reply> {
        let response = web::respond(&mut self.session, status)?;
        let named = response.headers().get(header::CONTENT_TYPE);
        let is_markup = named
            .is_some_and(|it| it == "text/html; charset=utf-8" || it == "text/xml; charset=utf-8");
        // As in a build, a `<meta>` is made to name the charset that the page really has.
        let correct = |text| Encoding::default().encode_document(text);
        let correct = |bytes| String::from_utf8(bytes).map_or_else(|it| it.into_bytes(), correct);
        Ok(response.map(|bytes| Body::Page(if is_markup { correct(bytes) } else { bytes })))
    }

    pub(super) fn set_variables(&mut self) -> Result<()> {
        self.request.set_variables(&mut self.session, self.site.configuration.website.root())
    }

    /// The URL of the site's root, as the client has it.
    pub(super) fn prefix(&mut self) -> Result<Text> {
        self.request.set_root_url(&mut self.session)?;
        steps::get(&mut self.session, |call| steps::setting(call, HTTP_PREFIX))
    }
}

fn new_session(site: &SiteVersion, adapt: &dyn Fn(Session) -> Session) -> Session {
    adapt(site.configuration.start.session().with_host(site.host.clone()))
}
