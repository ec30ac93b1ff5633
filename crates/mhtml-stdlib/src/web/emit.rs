//! Pages and files that a page makes besides its own.

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;

use mhtml_eval::{
    Call, Error, ErrorKind, Escape, Location, Result, Session, Tag, Text, Value, excerpt,
};

use super::{FileRules, media};
use crate::shared::disk;
use crate::shared::paths::{self, WebFile};

/// What `<emit-page>` or `<emit-file>` has made.
#[derive(Debug)]
pub struct Emission<'a, 'c> {
    /// The call of the tag.
    pub call: &'a mut Call<'c>,
    /// Where it belongs below the site's root, as `items/oak.html`. No component is `.` or `..`.
    pub path: &'a str,
    /// Where that path is written.
    pub location: Option<Location>,
    /// The [record](Call::origin) that it is made from.
    pub origin: Option<String>,
    /// Whether the call stands in the body of an `<emit-page>`.
    pub is_nested: bool,
    /// The text of a page, with its data not yet escaped. It is empty for a file.
    pub body: &'a Text,
    /// The file whose bytes are to be published, as the host names it.
    pub file: Option<&'a Path>,
    /// Whether [`escaped`](Self::escaped) has been called.
    pub was_escaped: bool,
}

impl Emission<'_, '_> {
    /// The text of the page, with its data escaped. This may warn.
    ///
    /// # Errors
    /// At a limit, or if data stands where it cannot be escaped.
    pub fn escaped(&mut self) -> Result<String> {
        self.was_escaped = true;
        self.call.escaped_as(media::escape_in(self.path, self.body), self.body)
    }
}

/// Receives what a page emits, each as soon as it is made, so that the session need not hold them all.
pub trait Outlet {
    /// Whether what belongs at `path` is to be made.
    fn wants(&mut self, call: &Call<'_>, path: &str, is_nested: bool) -> bool;

    /// Takes what was wanted. If this fails, so does the page.
    fn take(&mut self, emission: Emission<'_, '_>) -> Result<()>;
}

#[derive(Default)]
struct Emitting {
    /// There is none unless somebody wants pages.
    outlet: Option<Rc<RefCell<dyn Outlet>>>,
    /// The path of the page whose body is being evaluated.
    current: Option<Text>,
}

/// Sends all that `session` emits to `outlet`. Without one, the tags that emit do nothing.
pub fn emit_into(session: &mut Session, outlet: Rc<RefCell<dyn Outlet>>) -> Result<()> {
    session.act(|call| {
        call.state::<Emitting>().outlet = Some(outlet);
        Ok(())
    })
}

/// The path below the root of the page whose body is being evaluated.
pub(super) fn current(call: &mut Call<'_>) -> Option<Text> {
    call.has_state::<Emitting>().then(|| call.state::<Emitting>().current.clone())?
}

pub(super) const EMIT_PAGE: Tag = Tag::container("emit-page", "WEBPATH", emit_page)
    .doc(
        "Makes the body one more page of the site, at WEBPATH, and gives nothing. `build` writes it, \
         and `serve` answers with it. At other times it evaluates nothing.\n\n\
         A WEBPATH that ends in `/` stands for the `index.html` there. One that has a `..`, or that \
         the build writes twice, is an error. Data in the body is escaped for the type that the \
         extension stands for: not at all in `.txt` or `.csv`, and as in a script in `.json`. In the \
         body, `site::page-url`, `thispage` and `mhtml::full-url` are those of the emitted page.",
    )
    .examples(&[("<emit-page trees/oak.html><h1>Oak</h1></emit-page><h1>Trees</h1>", "<h1>Trees</h1>")]);

fn emit_page(call: &mut Call<'_>) -> Result<Value> {
    emit(call, |call, path| {
        let variables = super::paths::of_output(call, path)?;
        let outer = call.state::<Emitting>().current.replace(path.clone());
        let body = call.with_bindings(variables, |call| match FileRules::escape_in(path) {
            Escape::Script => call.script(call.body()),
            _ => call.text(call.body()),
        });
        call.state::<Emitting>().current = outer;
        Ok((body?, None))
    })
}

pub(super) const EMIT_FILE: Tag = Tag::simple("emit-file", "WEBPATH FILE", emit_file)
    .doc(
        "Publishes the bytes of FILE at WEBPATH, as `emit-page` does with a page, and gives nothing. \
         FILE is found as for `include`. It may be private, as a picture beside a post in `_posts` \
         is, but it may not be a database or the source of a page.",
    )
    .examples(&[("<emit-file trees/oak.jpg /_trees/oak/leaf.jpg><h1>Trees</h1>", "<h1>Trees</h1>")]);

fn emit_file(call: &mut Call<'_>) -> Result<Value> {
    emit(call, |call, _| {
        let written = paths::argument(call, 1)?;
        let file = WebFile::to_read(call, &written)?;
        if disk::metadata(call, file.path())?.is_none_or(|it| it.is_folder) {
            let message = format!("cannot emit `{}`: there is no such file", excerpt(&written));
            return Err(Error::with_kind(ErrorKind::Io, message));
        }
        Ok((Text::new(), Some(file)))
    })
}

/// Hands the text or the file that `make` gives to the outlet, if that wants it.
fn emit(
    call: &mut Call<'_>,
    make: impl FnOnce(&mut Call<'_>, &Text) -> Result<(Text, Option<WebFile>)>,
) -> Result<Value> {
    let Emitting { outlet: Some(outlet), current } = call.state() else { return Ok(Value::EMPTY) };
    let (outlet, is_nested) = (outlet.clone(), current.is_some());
    let location = call.arg(0).and_then(|path| path.location());
    let path = &destination(call).map_err(|error| error.at(location.clone()))?;
    if outlet.borrow_mut().wants(call, path, is_nested) {
        let origin = call.origin();
        let (body, file) = &make(call, path)?;
        let (file, was_escaped) = (file.as_ref().map(WebFile::path), false);
        let made = Emission { call, path, location, origin, is_nested, body, file, was_escaped };
        outlet.borrow_mut().take(made)?;
    }
    Ok(Value::EMPTY)
}

/// The first argument as a path below the root.
fn destination(call: &mut Call<'_>) -> Result<Text> {
    let written = paths::argument(call, 0)?.trimmed();
    let refuse = |why: &str| Err(Error::new(format!("cannot emit `{}`: {why}", excerpt(&written))));
    let folder = if written.starts_with('/') { Text::new() } else { paths::current_folder(call)? };
    let mut path = folder.concat(&"/".into())?.concat(&written)?;
    match written.rsplit('/').next() {
        _ if written.is_empty() => return refuse("the path is blank"),
        _ if written.has_data() && written.ends_with("//") => {
            let origin = call.origin().map(|it| format!(" in {it}")).unwrap_or_default();
            return refuse(&format!("its last name is blank{origin}"));
        }
        _ if path.split('/').any(|name| name == "..") => return refuse("the path has a `..`"),
        _ if path.contains(char::is_control) => return refuse("the path has a control character"),
        _ if written.has_data() && FileRules::is_hidden(written.as_str().as_ref()) => {
            return refuse("data cannot name a private file");
        }
        Some("" | ".") => path.push_str("/index.html")?,
        _ => {}
    }
    let path = paths::without_dots(&path)?;
    Ok(path.slice(1..path.len()))
}
