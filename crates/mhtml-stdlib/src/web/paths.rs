//! What follows from a file's place in a site, whether the site is served or built.

use std::path::Path;

use mhtml_eval::{Call, Kind, Ref, Result, Session, Text, Variable};

use super::BaseUrl;
use crate::shared::{route, url};

/// The web path `path` as it stands in a URL.
///
/// ```
/// assert_eq!(mhtml_stdlib::web::encode_path("/café/a b.html"), "/caf%C3%A9/a%20b.html");
/// ```
pub fn encode_path(path: &str) -> String {
    url::encode(path, url::IN_PATH)
}

/// Sets the variables that tell a page where it is, as a plain request for it would.
///
/// `page` is its web path below the folder `root`. URLs start with `mhtml::http-prefix` or else
/// with the [`BaseUrl`], if either is set. This fails if that is malformed, and at the memory limit.
///
/// ```
/// use mhtml_eval::Page;
///
/// let mut session = mhtml_stdlib::builder().build().session();
/// mhtml_stdlib::web::set_path_variables(&mut session, "/srv/w".as_ref(), "/shop/cart.mhtml")?;
/// let page = Page::new("cart", "<get-var mhtml::current-doc> in <get-var mhtml::relative-prefix>");
/// assert_eq!(session.render(&page)?, "cart.mhtml in /shop");
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
pub fn set_path_variables(session: &mut Session, root: &Path, page: &str) -> Result<()> {
    session.act(|call| {
        let base = BaseUrl::of(call)?;
        let prefix = base.origin.concat(&base.path)?;
        if !prefix.is_empty() && call.get(var!("mhtml::http-prefix")).is_blank() {
            set!(call, "mhtml::http-prefix", "mhtml::http-prefix-sans-sid" = prefix);
        }
        place(call, root, page, location(&base, page))
    })
}

/// The path of the URL of what is at a web path.
fn location(base: &BaseUrl, path: &str) -> Text {
    Text::of(Kind::Data, [base.path(), &encode_path(path)].concat())
}

/// As [`set_path_variables`], for a page that was asked for as `location`.
pub(super) fn place(call: &mut Call<'_>, root: &Path, page: &str, location: Text) -> Result<()> {
    let root = Text::source(root.to_string_lossy().trim_end_matches('/'));
    let (folder, name) = page.rsplit_once('/').unwrap_or(("", page));
    let (folder, name) = (web_path(folder)?, Text::data(name));
    let prefix = call.get(var!("mhtml::http-prefix")).into_text()?;
    let origin = BaseUrl::of(call)?.origin_of(&prefix);

    let (full_url, url_to_dir) =
        (origin.concat(&location)?, prefix.concat(&route::filled(call, &folder)?)?);
    set!(call, "mhtml::full-url", "mhtml::full-url-sans-sid" = full_url);
    set!(call, "mhtml::url-to-dir", "mhtml::url-to-dir-sans-sid" = url_to_dir);
    set!(call, "mhtml::location", "mhtml::location-sans-sid" = location.clone());
    set!(call, "mhtml::current-url", "mhtml::current-url-sans-sid" = location);
    set!(call, "env::path_translated" = root.concat(&web_path(page)?)?);
    set!(call, "mhtml::include-prefix", "mhtml::document-root", "env::webbasedir" = root);
    set!(call, "mhtml::relative-prefix" = folder);
    set!(call, "mhtml::current-doc", "env::script_name" = name);
    Ok(())
}

/// The variables that say where a page's output is, for one that is the file at `path` below the root.
pub(super) fn of_output(call: &mut Call<'_>, path: &str) -> Result<Vec<(Ref<'static>, Variable)>> {
    let (base, prefix) = (BaseUrl::of(call)?, call.get(var!("mhtml::http-prefix")).into_text()?);
    let location = location(&base, &format!("/{path}"));
    let url = base.origin_of(&prefix).concat(&location)?;
    let folder = url.slice(0..url.rfind('/').unwrap_or(0));
    let values = [
        (var!("mhtml::location"), &location),
        (var!("mhtml::location-sans-sid"), &location),
        (var!("mhtml::current-url"), &location),
        (var!("mhtml::current-url-sans-sid"), &location),
        (var!("mhtml::full-url"), &url),
        (var!("mhtml::full-url-sans-sid"), &url),
        (var!("mhtml::document-url"), &url),
        (var!("mhtml::url-to-dir"), &folder),
        (var!("mhtml::url-to-dir-sans-sid"), &folder),
    ];
    values
        .into_iter()
        .map(|(name, it)| Ok((name.clone(), Variable::new(it.clone().into())?)))
        .collect()
}

/// The names of files are data. The slashes are source, so that a page can start a path with this.
fn web_path(path: &str) -> Result<Text> {
    let mut text = Text::new();
    for name in path.split('/').filter(|name| !name.is_empty()) {
        text.push_str("/")?;
        text.push_as(Kind::Data, name)?;
    }
    Ok(text)
}
