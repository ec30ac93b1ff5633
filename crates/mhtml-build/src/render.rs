//! Evaluates one page of a site.

use std::path::Path;

use mhtml_eval::{Error, Escape, Host, Page, Result, Session};
use mhtml_host::Encoding;
use mhtml_stdlib::web::{self, EmittedPage, FileRules};

use crate::Site;
use crate::failure::unreadable;
use crate::job::Job;
use crate::start::Start;

/// All that a page made.
pub(crate) struct Rendered {
    pub(crate) own: Vec<u8>,
    pub(crate) emitted: Vec<EmittedPage>,
    pub(crate) encoding: Encoding,
}

impl Site {
    /// Renders the page of a job. `host` is the session's own.
    pub(crate) fn render(
        &self,
        session: &mut Session,
        host: &dyn Host,
        start: &Start<'_>,
        job: &Job,
    ) -> Result<Rendered> {
        let path = &job.source.path;
        let (page, encoding) = read(session, host, &self.root.join(path))?;
        let encoding = self.encoding.unwrap_or(encoding);
        start.prepare(session)?;
        web::set_path_variables(session, &self.root, &format!("/{path}"))?;
        let (own, emitted) =
            web::collect_emitted(session, |it| evaluate(it, &page, job.own_output(), encoding))?;
        Ok(Rendered { own, emitted, encoding })
    }
}

fn read(session: &mut Session, host: &dyn Host, path: &Path) -> Result<(Page, Encoding)> {
    let mut decoded = Default::default();
    session.act(|call| {
        let bytes = host.read(path, call.room()).map_err(|error| unreadable(path, error))?;
        call.reserve(bytes.len())?;
        decoded = mhtml_host::decode_page(bytes).map_err(|error| unreadable(path, error))?;
        Ok(())
    })?;
    let (text, encoding) = decoded;
    Ok((Page::script(path.display().to_string(), text), encoding))
}

/// Makes the content of the file at `path`.
fn evaluate(session: &mut Session, page: &Page, path: &str, encoding: Encoding) -> Result<Vec<u8>> {
    let mut was_replaced = false;
    let output = web::render_file(session, path, |session| {
        if !session.has_ended() {
            session.run(page)?;
        }
        was_replaced = session.has_ended();
        Ok(())
    })?;
    if session.exit_status() != 0 {
        return Err(Error::new(format!("the page ended with status {}", session.exit_status())));
    }
    session.run_deferred()?;
    if !output.is_text() {
        return Ok(output.into_bytes());
    }
    let text = output.into_string();
    if let Some(forwarding) = redirection(&text).filter(|_| was_replaced) {
        return Ok(forwarding.into_bytes());
    }
    let bytes = encode(path, text, encoding);
    if FileRules::escape_in(path) == Escape::Html && encoding.is_denied_by(&bytes) {
        let message = format!(
            "{path} is written in {}, but its <meta> names another charset",
            encoding.name()
        );
        session.act(|call| call.warn(message))?;
    }
    Ok(bytes)
}

/// The bytes of the file at `path`. JSON and scripts have no way to name a charset, and so are UTF-8.
pub(crate) fn encode(path: &str, text: String, encoding: Encoding) -> Vec<u8> {
    match FileRules::escape_in(path) {
        Escape::Script => text.into_bytes(),
        Escape::None if encoding == Encoding::default() => text.into_bytes(),
        _ => encoding.encode_document(text),
    }
}

/// A file cannot send the header that `<redirect>` prints, so the browser is told in HTML.
fn redirection(output: &str) -> Option<String> {
    let address = output.strip_prefix("Location: ")?.lines().next()?.replace('&', "&amp;");
    Some(format!(
        "<!doctype html>\n<meta charset=\"utf-8\">\n<title>Moved</title>\n\
         <meta http-equiv=\"refresh\" content=\"0; url={address}\">\n"
    ))
}
