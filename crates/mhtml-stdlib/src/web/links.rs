//! Links that hold wherever a site is published.

use mhtml_eval::{Block, Call, Error, Kind, Result, Setting, Tag, Text, Value};
use percent_encoding::utf8_percent_encode;

use super::{BaseUrl, FileRules, emit};
use crate::shared::{paths, route, url};

const HTTP_PREFIX: Setting = Setting::new("http-prefix");

pub(super) const URL: Tag = Tag::simple("site::url", "PATH full=", site_url)
    .doc(
        "Gives the link to a web path of the site. A page's name becomes that of the file which a \
         build makes of it, and `index.html` is left out. The link is percent-encoded, and starts \
         with the path of `--base-url`, which is the variable `mhtml::base-url`. With `full=true` \
         it has the scheme and the host too, as feeds and site maps need, and is an error \
         if neither that URL nor a request gives them.\n\n\
         A `?` or `#` that is written in the page starts a query or a fragment. A PATH that has a \
         scheme is given as it is.",
    )
    .examples(&[
        ("<site::url /crew/index.mhtml> <site::url \"/sea charts.mhtml#north\">", "/crew/ /sea%20charts.html#north"),
        (
            "<set-var mhtml::base-url=https://isles.example/log/><site::url /feed.xml.mhtml full=true>",
            "https://isles.example/log/feed.xml",
        ),
    ]);

/// The link that an argument gives whenever the site has this path.
struct Fixed(Text, Text);

fn site_url(call: &mut Call<'_>) -> Result<Value> {
    let is_fixed =
        |it: &&Block| it.constant().and_then(Value::as_text).is_some_and(|it| it.starts_with('/'));
    let Some(argument) = call.arg(0).filter(is_fixed).filter(|_| call.arg("full").is_none()) else {
        return link_to_argument(call).map(Value::from);
    };
    let base = BaseUrl::of(call)?.path;
    if let Some(Fixed(_, link)) = argument.recall().filter(|Fixed(path, _)| *path == base) {
        return Ok(link.clone().into());
    }
    let link = link_to_argument(call)?;
    // Which names are those of pages is up to the session.
    if argument.written()?.rsplit('/').next().is_some_and(|it| it.is_empty() || link.ends_with(it))
    {
        argument.remember(Fixed(base, link.clone()));
    }
    Ok(link.into())
}

fn link_to_argument(call: &mut Call<'_>) -> Result<Text> {
    let target = call.borrow_text(0)?;
    let (start, end) = (target.len() - target.trim_start().len(), target.trim_end().len());
    if !target[start..].starts_with('/') && has_scheme(&target[start..]) {
        return Ok(target.trimmed());
    }
    let folder = match target[start..].starts_with('/') {
        true => Text::new(),
        false => paths::current_folder(call).and_then(|it| route::filled(call, &it))?,
    };
    let mark = |mask: &[u8]| mask.iter().position(|byte| b"?#".contains(byte));
    let path_end = mark(target.as_bytes()).and_then(|_| mark(&target.masked())).unwrap_or(end);
    let mut link = link(call, &folder, &target.slice(start.min(path_end)..path_end))?;
    if path_end < end {
        for (kind, part) in target.slice(path_end..end).parts() {
            match kind {
                Kind::Source | Kind::UrlEncoded => link.push_as(kind, part)?,
                _ => link.push_as(Kind::UrlEncoded, &url::encode(part, url::UNRESERVED))?,
            }
        }
    }
    Ok(link)
}

pub(super) const PAGE_URL: Tag = Tag::simple("site::page-url", "full=", page_url)
    .doc("Gives the link to the page that is being written, as `site::url` would. In the body of `emit-page` that is the emitted page.")
    .examples(&[(
        "<set-var mhtml::relative-prefix=/crew mhtml::current-doc=mate.mhtml><site::page-url>",
        "/crew/mate.html",
    )]);

fn page_url(call: &mut Call<'_>) -> Result<Value> {
    let (folder, name) = match emit::current(call) {
        Some(path) => (Text::new(), path),
        None => (
            route::filled(call, &paths::setting(call, paths::RELATIVE_PREFIX)?)?,
            route::filled(call, &paths::setting(call, paths::CURRENT_DOC)?)?,
        ),
    };
    link(call, &folder, &name).map(Value::from)
}

fn has_scheme(target: &str) -> bool {
    let scheme = target.split_once(':').filter(|(scheme, rest)| {
        rest.starts_with("//") || ["mailto", "tel"].iter().any(|it| scheme.eq_ignore_ascii_case(it))
    });
    scheme.is_some_and(|(it, _)| !it.is_empty() && it.bytes().all(|it| it.is_ascii_alphabetic()))
}

/// The rules of the session, which take long to gather.
#[derive(Default)]
struct LinkRules(Option<FileRules>);

/// The link to `path` below `folder`.
fn link(call: &mut Call<'_>, folder: &Text, path: &Text) -> Result<Text> {
    let base = BaseUrl::of(call)?;
    call.reserve(3 * (folder.len() + path.len()))?;
    let mut link = String::with_capacity(base.path.len() + folder.len() + path.len() + 2);
    link.push_str(&base.path);
    for text in [folder, path].into_iter().filter(|text| !text.is_empty()) {
        link.push_str(if text.starts_with('/') { "" } else { "/" });
        for (kind, part) in text.parts() {
            match kind {
                Kind::UrlEncoded => link.push_str(part),
                _ => link.extend(utf8_percent_encode(part, url::IN_PATH)),
            }
        }
    }
    link.push_str(if path.is_empty() { "/" } else { "" });
    if link.as_bytes().windows(2).any(|pair| matches!(pair, [b'/', b'/' | b'.'])) {
        let tidy = paths::without_dots(&Text::source(&link[base.path.len()..]))?;
        link.replace_range(base.path.len().., &tidy);
    }
    if !link.ends_with('/') {
        if call.scratch::<LinkRules>().0.is_none() {
            call.scratch::<LinkRules>().0 = Some(FileRules::of(call)?);
        }
        let rules =
            call.scratch::<LinkRules>().0.as_ref().filter(|it| it.page_stem(&link).is_some());
        link = rules.map(|rules| rules.output_of(&link)).unwrap_or(link);
    }
    let link = link.strip_suffix("index.html").filter(|it| it.ends_with('/')).unwrap_or(&link);
    let has_data = folder.has_data() || path.has_data();
    let link = Text::of(if has_data { Kind::UrlEncoded } else { Kind::Source }, link);
    if call.test("full")? { origin(call, &base)?.concat(&link) } else { Ok(link) }
}

fn origin(call: &mut Call<'_>, base: &BaseUrl) -> Result<Text> {
    let origin = match base.origin.is_empty() {
        true => base.origin_of(&paths::setting(call, HTTP_PREFIX)?),
        false => base.origin.clone(),
    };
    if origin.is_empty() {
        return Err(Error::new("this link needs the site's host, which is not known")
            .with_hint("give --base-url https://example.org/, or set `mhtml::base-url`"));
    }
    Ok(origin)
}
