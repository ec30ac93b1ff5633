//! Pages that a page makes besides its own.

use mhtml_eval::{Call, Error, Escape, Kind, Location, Result, Session, Tag, Text, Value, excerpt};

use super::{FileRules, media};
use crate::shared::paths;

/// A page that `<emit-page>` made.
#[derive(Debug, Clone)]
pub struct EmittedPage {
    path: Text,
    text: Text,
}

impl EmittedPage {
    /// Where it belongs below the site's root, as `items/oak.html`. No component is `.` or `..`.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Its text, with the data in it escaped.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// A page that `<emit-page>` has evaluated, and whose data has yet to be escaped.
#[derive(Debug)]
pub struct Emission<'a, 'c> {
    call: &'a mut Call<'c>,
    path: Text,
    body: Text,
    location: Option<Location>,
}

impl Emission<'_, '_> {
    /// As [`EmittedPage::path`].
    pub fn path(&self) -> &str {
        &self.path
    }

    /// Where its path is written.
    pub fn location(&self) -> Option<Location> {
        self.location.clone()
    }

    /// Its text so far. With one engine, the same parts at the same path make the same page.
    pub fn body(&self) -> &Text {
        &self.body
    }

    /// Escapes it, which may warn.
    ///
    /// # Errors
    /// At a limit, or if data stands where it cannot be escaped.
    pub fn finish(self) -> Result<EmittedPage> {
        let Self { call, path, body, .. } = self;
        let text = call.escaped_as(media::escape_in(&path, &body), &body)?;
        Ok(EmittedPage { path, text: Text::of(Kind::Raw, text) })
    }
}

#[derive(Default)]
struct Emitting {
    /// There is none unless somebody wants pages.
    outlet: Option<Outlet>,
    /// The path of the page whose body is being evaluated.
    current: Option<Text>,
}

struct Outlet {
    wants: Box<dyn Fn(&str) -> bool>,
    take: Box<Take>,
}

type Take = dyn FnMut(Emission<'_, '_>) -> Result<()>;

/// Gives what `render` gives. Each page that it emits at a path which `wants` accepts is handed to
/// `take` at once, so that the session need not hold them all. If that fails, so does the render.
/// At other times `<emit-page>` does nothing.
///
/// ```
/// # use mhtml_eval::{Error, Page};
/// let page = Page::new("trees", "<emit-page oak.html>Oak</emit-page>");
/// let mut session = mhtml_stdlib::builder().build().session();
/// let refuse = |page: mhtml_stdlib::web::Emission<'_, '_>| Err(Error::new(page.path()));
/// let rendered = mhtml_stdlib::web::stream_emitted(&mut session, |_| true, refuse, |it| it.run(&page));
/// assert_eq!(rendered.unwrap_err().message(), "oak.html");
/// ```
pub fn stream_emitted<T>(
    session: &mut Session,
    wants: impl Fn(&str) -> bool + 'static,
    take: impl FnMut(Emission<'_, '_>) -> Result<()> + 'static,
    render: impl FnOnce(&mut Session) -> Result<T>,
) -> Result<T> {
    set_outlet(session, Some(Outlet { wants: Box::new(wants), take: Box::new(take) }))?;
    let (rendered, closed) = (render(session), set_outlet(session, None));
    rendered.and_then(|rendered| closed.map(|()| rendered))
}

fn set_outlet(session: &mut Session, outlet: Option<Outlet>) -> Result<()> {
    session.act(|call| {
        call.state::<Emitting>().outlet = outlet;
        Ok(())
    })
}

/// The path below the root of the page whose body is being evaluated.
pub(super) fn current(call: &mut Call<'_>) -> Option<Text> {
    call.has_state::<Emitting>().then(|| call.state::<Emitting>().current.clone())?
}

pub(super) const EMIT_PAGE: Tag = Tag::container("emit-page", "WEBPATH", emit_page)
    .doc(
        "Makes the body one more page of the site, at WEBPATH, and gives nothing. `build` writes it. \
         `serve` answers with it, if the tag stands in the default page of a folder that WEBPATH is \
         below. At other times it evaluates nothing.\n\n\
         A WEBPATH that ends in `/` stands for the `index.html` there. One that has a `..`, or that \
         the build writes twice, is an error. Data in the body is escaped for the type that the \
         extension stands for: not at all in `.txt` or `.csv`, and as in a script in `.json`. In the \
         body, `site::page-url`, `thispage` and `mhtml::full-url` are those of the emitted page.",
    )
    .examples(&[("<emit-page trees/oak.html><h1>Oak</h1></emit-page><h1>Trees</h1>", "<h1>Trees</h1>")]);

fn emit_page(call: &mut Call<'_>) -> Result<Value> {
    if call.state::<Emitting>().outlet.is_none() {
        return Ok(Value::EMPTY);
    }
    let location = call.arg(0).and_then(|path| path.location());
    let path = destination(call).map_err(|error| error.at(location.clone()))?;
    if !call.state::<Emitting>().outlet.as_ref().is_some_and(|it| (it.wants)(&path)) {
        return Ok(Value::EMPTY);
    }
    let variables = super::paths::of_output(call, &path)?;
    let outer = call.state::<Emitting>().current.replace(path.clone());
    let body = call.with_bindings(variables, |call| match media::escape_in(&path, &Text::new()) {
        Escape::Script => call.script(call.body()),
        _ => call.text(call.body()),
    });
    call.state::<Emitting>().current = outer;
    let body = body?;
    let Some(mut outlet) = call.state::<Emitting>().outlet.take() else { return Ok(Value::EMPTY) };
    let taken = (outlet.take)(Emission { call, path, body, location });
    call.state::<Emitting>().outlet = Some(outlet);
    taken.map(|()| Value::EMPTY)
}

/// The first argument as a path below the root.
fn destination(call: &mut Call<'_>) -> Result<Text> {
    let written = paths::argument(call, 0)?.trimmed();
    let refuse = |why| Err(Error::new(format!("cannot emit `{}`: {why}", excerpt(&written))));
    let folder = if written.starts_with('/') { Text::new() } else { paths::current_folder(call)? };
    let mut path = folder.concat(&"/".into())?.concat(&written)?;
    match written.rsplit('/').next() {
        _ if written.is_empty() => return refuse("the path is blank"),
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
