//! Finds the links of a built site that lead to nothing.

use std::cell::LazyCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use memchr::{memchr, memchr_iter, memchr2, memmem};
use mhtml_eval::{Error, ErrorKind, Location};
use mhtml_stdlib::web::BaseUrl;
use percent_encoding::percent_decode_str;

/// The elements that link to a page or load a file.
const LINKING: [&str; 10] =
    ["a", "area", "audio", "embed", "iframe", "img", "link", "script", "source", "video"];

/// The elements whose content is no markup, with their closers.
const RAW_TEXT: [(&str, &str); 3] =
    [("script", "</script"), ("style", "</style"), ("textarea", "</textarea")];

/// Each link that is looked for takes a reading of all the sources.
const MOST_PLACED: usize = 100;

/// The URLs in one file as they are written, without their queries. Each ends a line.
#[derive(Debug, Clone, Default)]
pub(crate) struct Links(String);

impl Links {
    pub(crate) fn are_in(path: &str) -> bool {
        path.ends_with(".html")
    }

    /// A whole parser of HTML would take longer than the rest of the build.
    pub(crate) fn of(path: &str, html: &[u8]) -> Self {
        let (mut links, mut read) = (Self::default(), 0);
        for start in memchr_iter(b'<', if Self::are_in(path) { html } else { &[] }) {
            let mut rest = &html[start + 1..];
            // These are most of the tags in a page with code.
            if start < read || matches!(rest, [b'/' | b'p' | b'd' | b'h', ..] | [b's', b'p', ..]) {
                continue;
            }
            let name =
                &rest[..rest.iter().take(9).take_while(|it| it.is_ascii_alphanumeric()).count()];
            let is = |known: &str| name.eq_ignore_ascii_case(known.as_bytes());
            let closer = RAW_TEXT.iter().find(|it| is(it.0)).map(|it| it.1);
            if is("base") {
                return Self::default();
            } else if LINKING.into_iter().any(is) {
                rest = links.read_attributes(&rest[name.len()..]);
            }
            if let Some(closer) = closer.or(rest.starts_with(b"!--").then_some("-->")) {
                rest = memmem::find(rest, closer.as_bytes()).map_or(&[], |end| &rest[end..]);
            }
            read = html.len() - rest.len();
        }
        links
    }

    /// Gives what follows the tag.
    fn read_attributes<'h>(&mut self, mut tag: &'h [u8]) -> &'h [u8] {
        while let Some(at) = memchr2(b'=', b'>', tag).filter(|at| tag[*at] == b'=') {
            let before = tag[..at].trim_ascii_end();
            let name = before.rsplit(u8::is_ascii_whitespace).next().unwrap_or_default();
            let (rest, end) = match tag[at + 1..].trim_ascii_start() {
                [quote @ (b'"' | b'\''), rest @ ..] => (rest, memchr(*quote, rest)),
                rest => (rest, rest.iter().position(|it| it.is_ascii_whitespace() || *it == b'>')),
            };
            let value = &rest[..end.unwrap_or(rest.len())];
            tag = &rest[value.len()..];
            if [&b"href"[..], b"src", b"poster"].iter().any(|it| name.eq_ignore_ascii_case(it)) {
                let path = value.trim_ascii().split(|it| matches!(it, b'?' | b'\n')).next();
                self.0.extend([&*String::from_utf8_lossy(path.unwrap_or_default()), "\n"]);
            }
        }
        tag
    }
}

/// A warning for each address that one of the `pages` links to, and that is no file of the `output`. Each
/// comes with the path of the first such page, and is placed in one of the `sources` if that has the link.
pub(crate) fn broken<'a>(
    pages: impl Iterator<Item = (&'a str, &'a Links)> + Clone,
    base: &BaseUrl,
    output: &Path,
    sources: impl Iterator<Item = PathBuf>,
) -> Vec<(PathBuf, Error)> {
    let written = foldhash::HashSet::from_iter(pages.clone().map(|(path, _)| path));
    let mut targets: foldhash::HashMap<_, (&str, usize)> = Default::default();
    for (page, Links(links)) in pages {
        let folder = page.trim_end_matches(|it| it != '/');
        for link in links.lines().filter(|it| !it.starts_with('#')) {
            let path = link.strip_prefix(base.origin()).unwrap_or(link);
            let target = if path.starts_with('/') { ("", path) } else { (folder, link) };
            let (first, count) = targets.entry(target).or_insert((page, 0));
            (*first, *count) = (page.min(first), *count + 1);
        }
    }
    let root = format!("{}/", percent_decode_str(base.path()).decode_utf8_lossy());
    let is_written = |path: &str| files_for(path).any(|it| written.contains(&*it));
    let exists =
        |path: &str| is_written(path) || files_for(path).any(|it| output.join(it).is_file());
    let mut broken = BTreeMap::new();
    for ((folder, link), (page, count)) in targets {
        let Some(address) = resolved(&format!("{root}{folder}"), link) else { continue };
        let is_root = address == root[..root.len() - 1];
        let hint = match address.strip_prefix(&root).or(is_root.then_some("")) {
            Some(path) if exists(path) => continue,
            Some(path) if path.ends_with(".mhtml") => "<site::url> gives the built page's name",
            Some(_) => "mend the link, or add the file",
            // The rest of the host is not the site's, unless a link has only left out the site's path.
            None if is_written(&address[1..]) => "<site::url> puts the site's path before it",
            None => continue,
        };
        let written = link.strip_prefix(base.path()).unwrap_or(link);
        let (first, total, _) = broken.entry(address).or_insert((page, 0, (written, hint)));
        (*first, *total) = (page.min(first), *total + count);
    }
    let read = |path: PathBuf| Some((std::fs::read_to_string(&path).ok()?.into(), path));
    let read_all = || Vec::from_iter(BTreeSet::from_iter(sources).into_iter().filter_map(read));
    let (texts, mut warnings) = (LazyCell::new(read_all), Vec::new());
    for (address, (page, count, (link, hint))) in broken {
        let others = if count > 1 { format!("; {count} links lead there") } else { "".into() };
        let message = format!("{page} links to `{address}`, which the build did not write{others}");
        let place = (warnings.len() < MOST_PLACED).then(|| place(link, &texts)).flatten();
        let warning = Error::with_kind(ErrorKind::Warning, message).with_hint(hint).at(place);
        warnings.push((page.into(), warning));
    }
    warnings
}

/// The files that a static host may send for a path.
fn files_for(path: &str) -> impl Iterator<Item = String> {
    let is_folder = path.is_empty() || path.ends_with('/');
    let endings: &[_] = if is_folder { &["index.html"] } else { &["", ".html", "/index.html"] };
    endings.iter().map(move |ending| [path, ending].concat())
}

/// Where a link is written. A relative one may be right in other files, so only one may have it.
fn place(link: &str, texts: &[(Arc<str>, PathBuf)]) -> Option<Location> {
    let name = link.split('#').next().filter(|it| it.contains(char::is_alphanumeric))?;
    // A post may name another without the extension.
    let name = name.trim_end_matches(".md");
    let in_path = |it: char| it.is_alphanumeric() || "/-_".contains(it);
    let mut places = texts.iter().filter_map(|(text, path)| {
        let mut spans = text.match_indices(name).map(|(at, _)| at..at + name.len());
        let span = spans.find(|it| {
            let rest = text[it.end..].trim_start_matches(".md").trim_start_matches('.');
            !text[..it.start].ends_with(in_path) && !rest.starts_with(in_path)
        })?;
        Some(Location::in_text(path.to_string_lossy(), text.clone(), span))
    });
    places.next().filter(|_| link.starts_with('/') || places.next().is_none())
}

/// The decoded path on the site's host to which `link` leads from `folder`, unless it leaves that host.
fn resolved(folder: &str, link: &str) -> Option<String> {
    let link = link.replace("&#39;", "'").replace("&amp;", "&");
    let link = link.split('#').next().filter(|it| !it.is_empty())?;
    if link.starts_with("//") || link.split('/').next()?.contains(':') {
        return None;
    }
    let link = percent_decode_str(link).decode_utf8_lossy();
    let mut path = if link.starts_with('/') { "/".to_owned() } else { folder.to_owned() };
    for name in link.split_inclusive('/') {
        match name.trim_end_matches('/') {
            "" | "." => {}
            ".." => path.truncate(path[..path.len() - 1].rfind('/').map_or(1, |at| at + 1)),
            _ => path.push_str(name),
        }
    }
    Some(path)
}
