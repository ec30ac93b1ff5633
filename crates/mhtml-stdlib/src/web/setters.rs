//! The tags that set the status, a header or the whole of the response.

use http::StatusCode;
use http::header::{self, HeaderName};
use mhtml_eval::{Call, Cut, Error, ErrorKind, Escape, Gives, Result, Tag, Text, Value};

use super::head::{self, Head};
use super::{media, values};
use crate::shared::{destination, names};

pub(super) const SET_STATUS: Tag = Tag::simple("set-status", "CODE", set_status)
    .gives(Gives::Nothing)
    .doc(
        "Sets the status of the response, from 200 to 599. Before a `redirect`, a CODE such as 303 \
         chooses the sort of redirection.",
    )
    .examples(&[("<set-status 410>That offer has ended.", "That offer has ended.")]);

fn set_status(call: &mut Call<'_>) -> Result<Value> {
    let code = call.text(0)?;
    if let Some(response) = Head::of(call) {
        response.status = Some(head::status(&code)?);
    }
    Ok(Value::EMPTY)
}

pub(super) const SET_HEADER: Tag = Tag::simple("set-header", "NAME VALUE...", set_header)
    .cut(Cut::Words)
    .gives(Gives::Nothing)
    .doc(
        "Sets a header of the response, in place of an earlier one of that name other than \
         `Set-Cookie`. The words of VALUE are joined by spaces. It loses its line breaks, and a \
         blank one removes the header. NAME cannot be data.\n\n\
         `Content-Type` says how data is written in the body: escaped for HTML, XML, JSON or \
         JavaScript, and as it is for any other type. A type of text that names no charset is sent \
         with the right one.",
    )
    .examples(&[("<set-header Content-Type text/csv>port,berths", "port,berths")]);

fn set_header(call: &mut Call<'_>) -> Result<Value> {
    let (name, mut value) = (call.text(0)?, call.text(1)?);
    for word in call.args().iter().skip(2) {
        value.push_str(" ")?;
        value.push(&call.text(word)?)?;
    }
    let Some(response) = Head::of(call) else { return Ok(Value::EMPTY) };
    let name = header_name(&name)?;
    let url = values::destination(&name, &value);
    response.set(name, &value)?;
    url.iter().try_for_each(|url| destination::check(call, url)).map(|()| Value::EMPTY)
}

fn header_name(name: &Text) -> Result<HeaderName> {
    if name.has_data() {
        return Err(Error::with_kind(ErrorKind::UnsafeData, "the name of a header cannot be data"));
    }
    HeaderName::try_from(name.trim_ascii()).map_err(|_| {
        Error::new(format!("`{name}` is not the name of a header"))
            .with_hint("write it without a colon, as in <set-header Content-Type text/plain>")
    })
}

pub(super) const WRITE_DOWNLOAD_FILE: Tag = Tag::simple(
    "http::write-download-file",
    "VAR filename= type=",
    write_download_file,
)
.reads("VAR")
.doc(
    "Ends the page, and answers with VAR as a file to save: its bytes, or its elements one a line. \
             The defaults are `filename=download.csv` and `type=application/data`.",
)
.examples(&[(
    "Dropped.<set-var rows[]=\"port\\nOban\"><http::write-download-file rows filename=a.csv>",
    "port\nOban",
)]);

fn write_download_file(call: &mut Call<'_>) -> Result<Value> {
    let content = names::content(call, 0)?;
    let or = |text: Text, default| if text.is_blank() { Text::from(default) } else { text };
    let name = or(call.text("filename")?, "download.csv");
    let content_type = or(call.text("type")?, "application/data");
    if let Some(response) = Head::of(call) {
        (response.status, response.is_complete) = (Some(StatusCode::OK), true);
        response.set(header::CONTENT_TYPE, &content_type)?;
        let disposition = format!("attachment; {}", values::file_name(&name));
        response.set(header::CONTENT_DISPOSITION, &Text::source(&disposition))?;
    } else if !matches!(media::escape(&content_type, &Text::new()), Escape::Html | Escape::Xml) {
        call.set_escape(Escape::None);
    }
    match content.as_bytes() {
        Some(bytes) => call.end_page_with_bytes(bytes.clone()),
        None => call.end_page(Value::lines(content.elements())),
    }
}
