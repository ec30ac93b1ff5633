//! A page as a CGI script. The request is in the variables of `env::` and on standard input.

use std::time::Duration;

use http::header::{self, HeaderMap, HeaderValue};
use mhtml_eval::{Call, Error, Ref, Result, Session, Text};

use super::form::{self, Form};
use super::script::FinishedScript;
use super::{Rejection, forwarded, origin};
use crate::web::cookies;
use crate::web::head::Head;

/// How long to wait for input between two looks at the time limit.
const PATIENCE: Duration = Duration::from_millis(50);

/// Reads whatever form data the environment announces. If that has `GATEWAY_INTERFACE`, this also
/// takes the cookies, and makes the tags that set parts of the response work.
///
/// It fails at the session's limits, and if the body cannot be read. If the form is malformed, is
/// too large or comes from another origin, [`reject`] has the answer to the error.
pub fn begin(session: &mut Session) -> Result<()> {
    session.act(|call| {
        if call.lookup(var!("env::gateway_interface")).is_some() {
            open(call)?;
        }
        read_form(call)
    })
}

fn open(call: &mut Call<'_>) -> Result<()> {
    let (headers, user) = (headers(call)?, call.lookup(var!("env::remote_user")));
    let names = [var!("env::https"), var!("env::request_scheme"), var!("env::request_method")];
    let [https, scheme, method] = names.map(|name| call.get(name).into_text());
    let is_https = matches!(&*https?.to_ascii_lowercase(), "on" | "1")
        || scheme?.eq_ignore_ascii_case("https")
        || forwarded::is_https(&headers);
    let has_credentials = user.as_ref().is_some_and(|user| !user.is_blank())
        || !call.get(var!("env::http_authorization")).is_blank();
    Head::open(call, is_https, has_credentials);
    if let Some(user) = user {
        set!(call, "mhtml::remote-user" = user);
    }
    let cookies = call.get(var!("env::http_cookie")).into_text()?;
    cookies::receive(call, &cookies)?;
    #[cfg(feature = "sessions")]
    crate::sessions::visitor::arrive(call, &cookies)?;
    origin::check(call, &method?, &headers)
}

/// The headers that say where the request comes from.
fn headers(call: &mut Call<'_>) -> Result<HeaderMap> {
    let mut headers = HeaderMap::new();
    for name in forwarded::HEADERS.into_iter().chain(origin::HEADERS) {
        let variable = Text::source(&format!("http_{}", name.as_str().replace('-', "_")));
        if let Some(value) = call.lookup(&Ref::new(package!("env"), &variable)) {
            let value = HeaderValue::from_bytes(value.text()?.as_bytes());
            let malformed = |_| Rejection::malformed(format!("the header {name} is malformed"));
            headers.insert(&name, value.map_err(malformed)?);
        }
    }
    Ok(headers)
}

fn read_form(call: &mut Call<'_>) -> Result<()> {
    let names = [var!("env::content_type"), var!("env::query_string"), var!("env::path_info")];
    let [content_type, query, path_info] = names.map(|name| call.get(name).into_text());
    let (content_type, query, path_info) = (&content_type?, &query?, &path_info?);
    // The environment has this in place of each byte that is not UTF-8.
    if [query, path_info].iter().any(|it| it.contains(char::REPLACEMENT_CHARACTER)) {
        return Err(Rejection::malformed("the URL is not valid UTF-8"));
    }
    Form { query, path_info, content_type, body: read_body(call)? }.read(call)
}

fn read_body(call: &mut Call<'_>) -> Result<Vec<u8>> {
    let length = call.get(var!("env::content_length")).leading_integer().unwrap_or(0);
    let length = usize::try_from(length).unwrap_or(0);
    call.reserve(length).map_err(form::blame_size)?;
    let (mut body, mut filled) = (vec![0; length], 0);
    while filled < length {
        call.watch().check()?;
        match call.host().process().read_input(&mut body[filled..], PATIENCE)? {
            Some(0) => {
                let message =
                    format!("the request announced {length} bytes, but only {filled} came");
                return Err(Rejection::malformed(message));
            }
            count => filled += count.unwrap_or(0),
        }
    }
    Ok(body)
}

/// Finishes a session in which [`begin`] found a request, and gives all that is to be printed:
/// the headers, and the body in the charset that they name. If the page names none, that is `usual`.
///
/// If there was no request, this does nothing, and [`Session::finish`] gives the output.
pub fn respond(session: &mut Session, usual: &str) -> Result<Option<Vec<u8>>> {
    FinishedScript::of(session)?.map(|script| script.finish(session, usual)).transpose()
}

/// All that is to be printed, if the session has a request and `error` is a [`Rejection`] of it.
pub fn reject(session: &mut Session, error: &Error) -> Option<Vec<u8>> {
    let rejection = Rejection::of(error).filter(|_| !session.has_printed())?;
    let mut script = FinishedScript::of(session).ok()??;
    let (status, head) = (rejection.status(), &mut script.head);
    (head.status, head.headers) = (Some(status), rejection.headers());
    head.headers.insert(header::CONTENT_TYPE, HeaderValue::from_static("text/plain"));
    Some(format!("{}{status}\n", script.written()).into_bytes())
}
