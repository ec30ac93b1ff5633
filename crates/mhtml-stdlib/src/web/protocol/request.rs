//! The variables that tell a page about its request.

use std::net::SocketAddr;
use std::path::Path;

use http::header::{self, HeaderMap, HeaderName, HeaderValue};
use http::uri::{Authority, PathAndQuery};
use http::{Method, Uri, Version};
use mhtml_eval::{Call, Kind, Ref, Result, Session, Text, Value, Variable};

use super::form::Form;
use super::{forwarded, origin};
use crate::shared::url;
use crate::web::head::Head;
use crate::web::{BaseUrl, cookies, media, paths};

const SOFTWARE: &str = concat!("mhtml ", env!("CARGO_PKG_VERSION"));

/// An HTTP request, as a page is told of it. All of its text becomes data.
///
/// Call [`begin`](Self::begin), [`set_variables`](Self::set_variables) and
/// [`read_form`](Self::read_form), run the page, and [`respond`](super::respond). Each step fails at
/// the session's limits. An error that is the client's fault has a [`Rejection`](super::Rejection).
///
/// ```
/// use mhtml_eval::Page;
/// use mhtml_stdlib::web::{self, Request};
///
/// let page = Page::new("hello", "<set-cookie seen yes><p>Hello, <get-var posted::name>");
/// let received = http::Request::get("/hello.mhtml?name=R%26D").body("")?;
///
/// let mut session = mhtml_stdlib::builder().build().session();
/// let request = Request::new(&received).for_page("/hello.mhtml", "");
/// request.begin(&mut session)?;
/// request.set_variables(&mut session, "/srv/w".as_ref())?;
/// request.read_form(&mut session)?;
/// session.run(&page)?;
///
/// let response = web::respond(&mut session, http::StatusCode::OK)?;
/// assert_eq!(response.headers()["set-cookie"], "seen=yes; Path=/; HttpOnly; SameSite=Lax");
/// assert_eq!(response.body(), b"<p>Hello, R&amp;D");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Request<'a> {
    method: &'a Method,
    uri: &'a Uri,
    version: Version,
    headers: &'a HeaderMap,
    body: &'a [u8],
    client: Option<SocketAddr>,
    server: Option<SocketAddr>,
    page: &'a str,
    path_info: &'a str,
}

impl<'a> Request<'a> {
    /// A request whose body has been read.
    pub fn new(request: &'a http::Request<impl AsRef<[u8]>>) -> Self {
        Self {
            method: request.method(),
            uri: request.uri(),
            version: request.version(),
            headers: request.headers(),
            body: request.body().as_ref(),
            client: None,
            server: None,
            page: "",
            path_info: "",
        }
    }

    /// Sets the two ends of the connection.
    #[must_use]
    pub fn between(self, client: SocketAddr, server: SocketAddr) -> Self {
        Self { client: Some(client), server: Some(server), ..self }
    }

    /// Sets the web path of the page that answers, and the decoded rest of the URL's path.
    #[must_use]
    pub fn for_page(self, page: &'a str, path_info: &'a str) -> Self {
        Self { page, path_info, ..self }
    }

    /// Makes the session one that answers a request, and sets what does not depend on the page:
    /// `mhttpd::` and `mhttpd-received-headers::`.
    ///
    /// It then fails if the request may change something, and a browser says that it comes from
    /// another origin than the site's own or those in `mhtml::allowed-origins`.
    pub fn begin(&self, session: &mut Session) -> Result<()> {
        session.hold_prints();
        session.act(|call| {
            let has_credentials = self.headers.contains_key(header::AUTHORIZATION);
            Head::open(call, forwarded::is_https(self.headers), has_credentials);
            for header in self.headers.keys() {
                let name =
                    Ref::new(package!("mhttpd-received-headers"), &Text::data(header.as_str()));
                call.replace(&name, Variable::new(self.header(header).into())?);
            }
            #[cfg(feature = "sessions")]
            crate::sessions::visitor::arrive(
                call,
                &self.header(&header::COOKIE).unwrap_or_default(),
            )?;
            set!(call, "mhttpd::method" = Text::data(self.method.as_str()));
            set!(call, "mhttpd::location" = Text::data(self.target()));
            set!(call, "mhttpd::protocol" = "HTTP");
            set!(call, "mhttpd::protocol-version" = &self.protocol()["HTTP/".len()..]);
            set!(call, "mhttpd::requester", "mhttpd::requester-addr" = self.client());
            origin::check(call, self.method.as_str(), self.headers)
        })
    }

    /// Sets the variables of `mhtml::` and `env::`, for a site in the folder `root`.
    pub fn set_variables(&self, session: &mut Session, root: &Path) -> Result<()> {
        session.act(|call| {
            if let Some(head) = Head::of(call) {
                head.named_type = media::of_page(self.page);
            }
            self.describe_server(call)?;
            self.describe_request(call)?;
            self.describe_headers(call)?;
            paths::place(call, root, self.page, self.location())
        })
    }

    /// Sets only those of the [variables](Self::set_variables) that name the server, such as `mhtml::http-prefix`.
    pub fn set_root_url(&self, session: &mut Session) -> Result<()> {
        session.act(|call| self.describe_server(call))
    }

    /// Reads the fields of the query, the path info and the body into `posted::`. It fails if the
    /// form is malformed, is too large, or is not in its charset.
    pub fn read_form(&self, session: &mut Session) -> Result<()> {
        session.act(|call| {
            let (query, path_info) =
                (self.uri.query().unwrap_or_default(), self.encoded_path_info());
            let content_type = &self.header(&header::CONTENT_TYPE).unwrap_or_default();
            Form { query, path_info, content_type, body: self.body.to_vec() }.read(call)
        })
    }

    fn describe_server(&self, call: &mut Call<'_>) -> Result<()> {
        let forced = call.get(var!("mhtml::forced-protocol")).into_text()?.trimmed();
        let forced = forced.subtext(forced.trim_end_matches([':', '/']));
        let ((name, port), base) = (self.host(call)?, BaseUrl::of(call)?);
        let is_https = Head::of(call).is_some_and(|head| head.came_by_https)
            || (port.is_none() && base.origin.strip_prefix("https://") == Some(&name));
        let usual = if is_https { "https" } else { "http" };
        let scheme = if forced.is_empty() { usual.into() } else { forced };
        let usual_port = if scheme.eq_ignore_ascii_case("https") { 443 } else { 80 };
        let port = port.unwrap_or(usual_port);

        let mut prefix = scheme.concat(&"://".into())?.concat(&name)?;
        if port != usual_port {
            prefix.push_as(Kind::Source, &format!(":{port}"))?;
        }
        let root = prefix.concat(&base.path)?;
        set!(call, "mhtml::http-prefix", "mhtml::http-prefix-sans-sid" = root);
        set!(call, "mhtml::http-to-host" = prefix);
        set!(call, "mhtml::server-name", "env::server_name" = name);
        set!(call, "mhtml::server-port", "env::server_port" = i64::from(port));
        Ok(())
    }

    /// The server's name and port: as the client has them, or else the configuration or the socket.
    fn host(&self, call: &mut Call<'_>) -> Result<(Text, Option<u16>)> {
        let named = || Authority::try_from(self.headers.get(header::HOST)?.as_bytes()).ok();
        if let Some(host) = self.uri.authority().cloned().or_else(named) {
            return Ok((Text::data(host.host()), host.port_u16()));
        }
        let port = call.get(var!("mhtml::server-port")).leading_integer();
        let port = port.and_then(|port| port.try_into().ok()).or(self.server.map(|it| it.port()));
        let name = match (call.lookup(var!("mhtml::server-name")), self.server) {
            (Some(name), _) => name.into_text()?,
            (None, Some(SocketAddr::V4(server))) => Text::data(&server.ip().to_string()),
            (None, Some(SocketAddr::V6(server))) => Text::data(&format!("[{}]", server.ip())),
            (None, None) => "localhost".into(),
        };
        Ok((name, port))
    }

    fn describe_request(&self, call: &mut Call<'_>) -> Result<()> {
        let software = call.lookup(var!("mhtml::version")).unwrap_or_else(|| SOFTWARE.into());
        let (user, path) =
            (call.get(var!("mhtml::remote-user")), call.get(var!("mhtml::exec-path")));
        let client = call.get(var!("mhttpd::requester-addr"));
        set!(call, "env::server_software" = software);
        set!(call, "env::remote_user" = user);
        set!(call, "env::path" = path);
        set!(call, "env::remote_addr", "env::remote_host" = client);
        set!(call, "env::request_method" = Text::data(self.method.as_str()));
        set!(call, "env::server_protocol" = self.protocol());
        set!(call, "env::query_string" = Text::data(self.uri.query().unwrap_or_default()));
        set!(call, "env::path_info" = Text::data(self.path_info));
        set!(call, "mhtml::cookie-compatible", "mhtml::unparsed-headers" = true);
        if !self.path_info.is_empty() {
            set!(call, "mhtml::path-info" = Text::data(self.path_info));
        }
        Ok(())
    }

    fn describe_headers(&self, call: &mut Call<'_>) -> Result<()> {
        let or_empty = |name| self.header(name).unwrap_or_else(|| Text::data(""));
        set!(call, "env::http_user_agent" = or_empty(&header::USER_AGENT));
        set!(call, "env::http_authorization" = or_empty(&header::AUTHORIZATION));
        if let Some(host) = self.header(&header::HOST) {
            set!(call, "env::http_host" = host);
        }
        if let Some(referer) = self.header(&header::REFERER) {
            set!(call, "mhtml::referer", "env::http_referer" = referer);
        }
        if let Some(cookies) = self.header(&header::COOKIE) {
            cookies::receive(call, &cookies)?;
            set!(call, "env::http_cookie" = cookies);
        }
        if self.has_body() {
            set!(call, "env::content_length" = Value::from(self.body.len()));
            set!(call, "env::content_type" = or_empty(&header::CONTENT_TYPE));
        }
        Ok(())
    }

    /// The value of a header. One that is repeated is a list, if it can be one.
    fn header(&self, name: &HeaderName) -> Option<Text> {
        let mut values = self.headers.get_all(name).iter().map(HeaderValue::as_bytes);
        let last = values.next_back()?;
        let separator: &[u8] = match *name {
            header::CONTENT_LENGTH | header::CONTENT_TYPE | header::HOST => {
                return Some(data(last));
            }
            header::COOKIE => b"; ",
            _ => b", ",
        };
        let earlier = Vec::from_iter(values.flat_map(|value| [value, separator]));
        Some(if earlier.is_empty() {
            data(last)
        } else {
            data(&[&earlier.concat(), last].concat())
        })
    }

    fn has_body(&self) -> bool {
        !self.body.is_empty()
    }

    fn client(&self) -> Text {
        let address = self.client.map(|client| client.ip().to_canonical().to_string());
        Text::of(Kind::Data, address.unwrap_or_default())
    }

    fn protocol(&self) -> &'static str {
        match self.version {
            Version::HTTP_10 => "HTTP/1.0",
            Version::HTTP_2 => "HTTP/2.0",
            Version::HTTP_3 => "HTTP/3.0",
            _ => "HTTP/1.1",
        }
    }

    fn target(&self) -> &str {
        self.uri.path_and_query().map_or("/", PathAndQuery::as_str)
    }

    fn file_name(&self) -> &str {
        self.page.rsplit_once('/').map_or(self.page, |(_, name)| name)
    }

    /// The path and query as requested, with the page's name put in if a folder stood for it.
    fn location(&self) -> Text {
        let (path, target) = (self.uri.path(), self.target());
        let Some(query) = target.strip_prefix(path).filter(|_| path.ends_with('/')) else {
            return Text::data(target);
        };
        let name = if self.path_info.is_empty() { self.file_name() } else { "" };
        Text::of(Kind::Data, [path, &paths::encode_path(name), query].concat())
    }

    /// The path info as it was sent, so that its fields are decoded once.
    fn encoded_path_info(&self) -> &str {
        let mut rest = if self.path_info.is_empty() { "" } else { self.uri.path() };
        while let Some((component, after)) = rest.split_once('/') {
            if url::decode(component.as_bytes()) == self.file_name() {
                return after;
            }
            rest = after;
        }
        self.path_info
    }
}

fn data(bytes: &[u8]) -> Text {
    Text::of(Kind::Data, String::from_utf8_lossy(bytes))
}
