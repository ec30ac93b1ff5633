//! A page whose output is a file of a built site.

use mhtml_eval::{Escape, Output, Result, Session, Text};

use super::head::Head;
use super::{media, paths, printed};

/// Lets `run` evaluate a page that makes the file at `path` below the site's root, and finishes the
/// session. The page's URLs are those of that file, and its data is escaped for the file's type.
///
/// A file has no headers, so any that the page prints are left out, unless they are a redirection.
/// Call this after [`set_path_variables`](super::set_path_variables).
///
/// ```
/// use mhtml_eval::Page;
///
/// let (page, mut session) = (Page::new("a", "\"<thispage>\""), mhtml_stdlib::builder().build().session());
/// let output = mhtml_stdlib::web::render_file(&mut session, "a.json", |it| it.run(&page))?;
/// assert_eq!(output.into_string(), r#""\/a.json""#);
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
pub fn render_file(
    session: &mut Session,
    path: &str,
    run: impl FnOnce(&mut Session) -> Result<()>,
) -> Result<Output> {
    session.act(|call| {
        paths::of_output(call, path)?.into_iter().for_each(|(name, it)| call.replace(&name, it));
        Ok(())
    })?;
    run(session)?;
    let is_html = media::escape_in(path, &Text::new()) == Escape::Html;
    printed::finish(session, is_html, |output| {
        let head = printed::read(output, &Head::of_type(media::of_file(path)))?;
        let head = head.filter(|(head, _)| !head.headers.contains_key(http::header::LOCATION));
        let length = head.map_or(0, |(_, length)| length);
        Ok((length, media::escape_in(path, &output.slice(length..output.len()))))
    })
}
