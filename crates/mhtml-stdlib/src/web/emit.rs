//! Pages that a page makes besides its own.

use mhtml_eval::{Call, Error, Kind, Location, Result, Session, Tag, Text, Value, excerpt};

use super::{FileRules, media};
use crate::shared::paths;

/// What keeping a page costs besides its path and text.
const OVERHEAD: usize = 256;

/// A page that `<emit-page>` made.
#[derive(Debug, Clone)]
pub struct EmittedPage {
    path: Text,
    text: Text,
    location: Option<Location>,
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

    /// Where its path is written.
    pub fn location(&self) -> Option<Location> {
        self.location.clone()
    }
}

/// Which pages the session keeps, and those so far.
#[derive(Default)]
struct Emitted {
    wanted: Wanted,
    pages: Vec<EmittedPage>,
}

#[derive(Default)]
enum Wanted {
    #[default]
    None,
    One(String),
    All,
}

/// Gives what `render` gives, and the pages that it emitted. At other times `<emit-page>` does
/// nothing.
///
/// ```
/// use mhtml_eval::Page;
/// use mhtml_stdlib::web::collect_emitted;
///
/// let page = Page::new("trees", "<emit-page trees/oak.html>Oak</emit-page>Trees");
/// let mut session = mhtml_stdlib::builder().build().session();
/// let (own, emitted) = collect_emitted(&mut session, |session| session.render(&page))?;
/// assert_eq!((&*own, emitted[0].path(), emitted[0].text()), ("Trees", "trees/oak.html", "Oak"));
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
pub fn collect_emitted<T>(
    session: &mut Session,
    render: impl FnOnce(&mut Session) -> Result<T>,
) -> Result<(T, Vec<EmittedPage>)> {
    collect(session, Wanted::All, render)
}

/// As [`collect_emitted`], for the one page at `path`. The bodies of the others are not evaluated.
pub fn find_emitted(
    session: &mut Session,
    path: &str,
    render: impl FnOnce(&mut Session) -> Result<()>,
) -> Result<Option<EmittedPage>> {
    let wanted = Wanted::One(path.trim_start_matches('/').into());
    Ok(collect(session, wanted, render)?.1.pop())
}

fn collect<T>(
    session: &mut Session,
    wanted: Wanted,
    render: impl FnOnce(&mut Session) -> Result<T>,
) -> Result<(T, Vec<EmittedPage>)> {
    exchange(session, Emitted { wanted, pages: Vec::new() })?;
    let (rendered, emitted) = (render(session), exchange(session, Emitted::default()));
    Ok((rendered?, emitted?.pages))
}

fn exchange(session: &mut Session, mut emitted: Emitted) -> Result<Emitted> {
    session.act(|call| {
        std::mem::swap(call.state(), &mut emitted);
        Ok(())
    })?;
    Ok(emitted)
}

pub(super) const EMIT_PAGE: Tag = Tag::container("emit-page", "WEBPATH", emit_page)
    .doc(
        "Makes the body one more page of the site, at WEBPATH, and gives nothing. `build` writes it. \
         `serve` answers with it, if the tag stands in the default page of a folder that WEBPATH is \
         below. At other times it evaluates nothing.\n\n\
         A WEBPATH that ends in `/` stands for the `index.html` there. One that has a `..`, or that \
         the build writes twice, is an error. Data in the body is escaped for the type that the \
         extension stands for: not at all in `.txt` or `.csv`, and as in a script in `.json`. In the \
         body, `thispage` and `mhtml::full-url` are those of the emitted page.",
    )
    .examples(&[("<emit-page trees/oak.html><h1>Oak</h1></emit-page><h1>Trees</h1>", "<h1>Trees</h1>")]);

fn emit_page(call: &mut Call<'_>) -> Result<Value> {
    if matches!(call.state::<Emitted>().wanted, Wanted::None) {
        return Ok(Value::EMPTY);
    }
    let location = call.arg(0).and_then(|path| path.location());
    let path = destination(call).map_err(|error| error.at(location.clone()))?;
    if matches!(&call.state::<Emitted>().wanted, Wanted::One(wanted) if wanted != path.as_str()) {
        return Ok(Value::EMPTY);
    }
    let variables = super::paths::of_output(call, &path)?;
    let body = call.with_bindings(variables, |call| call.text(call.body()))?;
    let escape = media::escape_in(&path, &body);
    let text = Text::of(Kind::Raw, call.escaped_as(escape, &body)?);

    let count = call.state::<Emitted>().pages.len();
    call.reserve(count * OVERHEAD)?;
    call.state::<Emitted>().pages.push(EmittedPage { path, text, location });
    Ok(Value::EMPTY)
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
