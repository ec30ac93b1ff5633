//! A page as a CGI script. The request is in the variables of `env::` and on standard input.

use std::time::Duration;

use http::{HeaderValue, StatusCode, header};
use mhtml_eval::{Call, Output, Result, Session, Text};

use super::form::Form;
use super::{charset, response};
use crate::web::head::Head;
use crate::web::{cookies, printed};

const HTML: &str = "text/html";

/// How long to wait for input between two looks at the time limit.
const PATIENCE: Duration = Duration::from_millis(50);

/// Reads whatever form data the environment announces. If that has `GATEWAY_INTERFACE`, this also
/// takes the cookies, and makes the tags that set parts of the response work.
///
/// It fails at the session's limits, and if the body cannot be read or is malformed.
pub fn begin(session: &mut Session) -> Result<()> {
    session.act(|call| {
        if call.lookup(var!("env::gateway_interface")).is_some() {
            Head::open(call);
            let cookies = call.get(var!("env::http_cookie")).into_text()?;
            cookies::receive(call, &cookies)?;
            #[cfg(feature = "sessions")]
            tell_sessions(call)?;
            if let Some(user) = call.lookup(var!("env::remote_user")) {
                set!(call, "mhtml::remote-user" = user);
            }
        }
        read_form(call)
    })
}

#[cfg(feature = "sessions")]
fn tell_sessions(call: &mut Call<'_>) -> Result<()> {
    let method = call.get(var!("env::request_method")).into_text()?;
    crate::sessions::visitor::arrive(call, &method, |call, header| {
        let name = Text::source(&format!("http_{}", header.replace('-', "_")));
        call.lookup(&mhtml_eval::Ref::new(package!("env"), &name))?.into_text().ok()
    })
}

fn read_form(call: &mut Call<'_>) -> Result<()> {
    let names = [var!("env::content_type"), var!("env::query_string"), var!("env::path_info")];
    let [content_type, query, path_info] = names.map(|name| call.get(name).into_text());
    let body = read_body(call)?;
    let mut form = Form::new(call);
    if !body.is_empty() {
        form.read_body(&content_type?, body)?;
    }
    form.read_query(query?.as_str())?;
    form.read_path_info(&path_info?)?;
    form.finish()
}

/// The bytes that were announced, or as many of them as come.
fn read_body(call: &mut Call<'_>) -> Result<Vec<u8>> {
    let length = call.get(var!("env::content_length")).leading_integer().unwrap_or(0);
    let length = usize::try_from(length).unwrap_or(0);
    call.reserve(length)?;
    let (mut body, mut filled) = (vec![0; length], 0);
    while filled < length {
        call.watch().check()?;
        match call.host().read_input(&mut body[filled..], PATIENCE)? {
            Some(0) => break,
            count => filled += count.unwrap_or(0),
        }
    }
    body.truncate(filled);
    if filled < length {
        call.warn(format!("the request announced {length} bytes, but only {filled} came"))?;
    }
    Ok(body)
}

/// Finishes a session in which [`begin`] found a request, and gives all that is to be printed:
/// the headers, and the body in the charset that they name. If the page names none, that is `usual`.
///
/// If there was no request, this does nothing, and [`Session::finish`] gives the output.
pub fn respond(session: &mut Session, usual: &str) -> Result<Option<Vec<u8>>> {
    let Some(mut script) = Script::of(session)? else { return Ok(None) };
    let (output, mut body) = (script.finish(session)?, Vec::new());
    session.act(|call| {
        body = charset::encode(call, output, &mut script.head, charset::named(usual)?)?;
        Ok(())
    })?;
    Ok(Some([script.written()?.into_bytes(), body].concat()))
}

/// The head of a script's response.
struct Script {
    head: Head,
    /// The head as the page printed it, if that is all there is and the server will understand it.
    printed: Option<Text>,
    /// Whether the server passes the output on unread, with its status line.
    is_unparsed: bool,
}

impl Script {
    fn of(session: &mut Session) -> Result<Option<Self>> {
        let mut script = None;
        session.act(|call| {
            let name = call.get(var!("env::script_name")).into_text()?;
            let is_unparsed = name.rsplit('/').next().is_some_and(|it| it.starts_with("nph-"))
                || call.lookup(var!("mhtml::unparsed-headers")).is_some();
            script = Head::take(call).map(|head| Self { head, printed: None, is_unparsed });
            Ok(())
        })?;
        Ok(script)
    }

    fn finish(&mut self, session: &mut Session) -> Result<Output> {
        let head = &mut self.head;
        let has_set_any = head.status.is_some() || !head.headers.is_empty();
        let (body, printed) = response::finish(session, head)?;
        // With no status, a server follows a `Location` that stands alone, and ignores any other.
        let lacks_status = head.status.is_none()
            && head.headers.contains_key(header::LOCATION)
            && head.headers.len() > 1;
        if lacks_status || (has_set_any && head.headers.contains_key(header::LOCATION)) {
            head.status.get_or_insert(StatusCode::FOUND);
        }
        if has_set_any || lacks_status || (printed.starts_with("HTTP/") && !self.is_unparsed) {
            head.headers.entry(header::CONTENT_TYPE).or_insert(HeaderValue::from_static(HTML));
        } else {
            self.printed = Some(printed);
        }
        Ok(body)
    }

    fn written(&self) -> Result<String> {
        if let Some(printed) = &self.printed {
            return printed::rewritten(printed, &self.head);
        }
        let status = self.head.status.map(|status| format!("Status: {status}\n"));
        let headers = self.head.headers.iter();
        let headers = headers
            .map(|(name, it)| format!("{name}: {}\n", String::from_utf8_lossy(it.as_bytes())));
        Ok(status.into_iter().chain(headers).chain(["\n".into()]).collect())
    }
}
