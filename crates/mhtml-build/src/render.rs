//! Evaluates one page of a site.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use mhtml_eval::{Error, Escape, Host, Page, Result, Session};
use mhtml_host::Encoding;
use mhtml_stdlib::web::{self, Emission, FileRules};

use crate::failure::unreadable;
use crate::job::{Job, Workshop};
use crate::staging::Staging;

impl Workshop<'_> {
    /// Renders the page of a job, and stages its files. `host` is the session's own.
    pub(crate) fn make(&self, session: &mut Session, host: &dyn Host, job: &mut Job) -> Result<()> {
        let (root, path) = (&self.site.root, &job.source.path);
        let (page, encoding) = (read(session, host, &root.join(path))?, self.site.encoding);
        self.start.prepare(session)?;
        web::set_path_variables(session, root, &format!("/{path}"))?;
        let staging = Rc::new(RefCell::new(Staging::new(self, job, encoding)));
        let shared = staging.clone();
        let stage = move |page: Emission<'_, '_>| shared.borrow_mut().add(page);
        let render = |it: &mut Session| evaluate(it, &page, job.own_output(), encoding);
        let own = web::stream_emitted(session, |_| true, stage, render)?;
        staging.borrow_mut().finish(&own, job)
    }
}

fn read(session: &mut Session, host: &dyn Host, path: &Path) -> Result<Page> {
    let mut text = String::new();
    session.act(|call| {
        let bytes = host.read(path, call.room()).map_err(|error| unreadable(path, error))?;
        call.reserve(bytes.len())?;
        text = host.decode(bytes, None).map_err(|error| unreadable(path, error))?;
        Ok(())
    })?;
    Ok(Page::script(path.display().to_string(), text))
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
    encode(path, text, encoding)
}

/// The bytes of the file at `path`. JSON and scripts have no way to name a charset, and so are UTF-8.
pub(crate) fn encode(path: &str, text: String, encoding: Encoding) -> Result<Vec<u8>> {
    let is_lacking =
        |it: &char| !it.is_ascii() && encoding.encode(it.to_string()).starts_with(b"&#");
    match FileRules::escape_in(path) {
        Escape::Script => Ok(text.into_bytes()),
        Escape::None if encoding == Encoding::default() => Ok(text.into_bytes()),
        Escape::None if let Some(character) = text.chars().find(is_lacking) => {
            let message = format!("{path} has `{character}`, which {} lacks", encoding.name());
            Err(Error::new(message)
                .with_hint("plain text has no other way to write it, so build in UTF-8"))
        }
        _ => Ok(encoding.encode_document(text)),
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
