//! A page as a CGI script. The request is in the variables of `env::` and on standard input.

use std::fmt::Write;
use std::time::Duration;

use http::header;
use mhtml_eval::{Call, Output, Result, Session};

use super::form::Form;
use super::head::Head;
use super::{cookies, printed, response};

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
            if let Some(user) = call.lookup(var!("env::remote_user")) {
                set!(call, "mhtml::remote-user" = user);
            }
        }
        read_form(call)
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
    form.read_query(path_info?.trim_start_matches('/'))?;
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
    Ok(body)
}

/// As [`Session::finish`], but gives the headers to print first, and then the body. Data in a
/// header is not escaped but loses its line breaks, and the body is escaped as its type asks.
///
/// Unless [`begin`] found a request, there are no headers and all the output is the body.
pub fn finish(session: &mut Session) -> Result<(String, Output)> {
    let mut head = None;
    session.act(|call| {
        head = Head::take(call);
        Ok(())
    })?;
    let Some(mut head) = head else { return Ok((String::new(), session.finish()?)) };
    let mut written = String::new();
    let body = session.finish_after_head(|output| {
        let (printed, length) = response::printed_unless_complete(&head, output)?;
        let has_set_any = head.status.is_some() || !head.headers.is_empty();
        head.add_printed(printed);
        written =
            if has_set_any { write(&head) } else { printed::as_written(&output.slice(0..length)) };
        Ok((length, head.escape()))
    })?;
    Ok((written, body))
}

fn write(head: &Head) -> String {
    let mut lines = head.status.map(|status| format!("Status: {status}\n")).unwrap_or_default();
    // Writing to a string cannot fail.
    for (name, value) in &head.headers {
        let _ = writeln!(lines, "{name}: {}", String::from_utf8_lossy(value.as_bytes()));
    }
    if !head.headers.contains_key(header::CONTENT_TYPE) {
        let _ = writeln!(lines, "{}: {}", header::CONTENT_TYPE, response::HTML);
    }
    lines + "\n"
}
