//! Turns links to the files of posts into links to their pages.

use std::ops::Range;
use std::path::Path;

use foldhash::HashMap;
use mhtml_eval::{Call, Kind, Result, Text};

use super::post::{Post, PostPlace, markdown_stem};
use crate::shared::url;

const LINK: &str = "<a href=\"";

/// Where the path is of each link in `html` to a Markdown file of the site.
pub(super) fn to_posts(html: &str) -> impl Iterator<Item = Range<usize>> {
    memchr::memmem::find_iter(html.as_bytes(), LINK).filter_map(|at| {
        let start = at + LINK.len();
        let path = &html[start..start + html[start..].find(['"', '#', '?'])?];
        let is_own = url::scheme(path).is_none() && !path.starts_with("//");
        (is_own && markdown_stem(path).is_some()).then_some(start..start + path.len())
    })
}

/// A link that names none of the `posts` stays as it is.
pub(super) fn resolve(call: &Call<'_>, posts: &mut [Post<'_>]) -> Result<()> {
    if !posts.iter().any(|post| post.has_links) {
        return Ok(());
    }
    let mut by_name = HashMap::<_, Vec<_>>::default();
    for post in posts.iter() {
        let names = names(&post.source.path, post.source.place == PostPlace::Bundle);
        by_name.entry(names.last().cloned()).or_default().push((names, post.slug.clone()));
    }
    for post in posts.iter_mut().filter(|post| post.has_links) {
        let (html, mut linked, mut copied) = (post.text("html"), String::new(), 0);
        for span in to_posts(&html) {
            let path = url::decode(
                html[span.clone()].replace("&amp;", "&").replace("&#x27;", "'").as_bytes(),
            );
            let wanted = names(&post.source.path.with_file_name("").join(path), true);
            let Some(candidates) = by_name.get(&wanted.last().cloned()) else { continue };
            call.watch().pace(candidates.len() * size_of::<String>())?;
            // Each generator starts its paths at another folder, so they are compared from the end.
            let likeness = |(names, _): &&(Vec<String>, Text)| {
                names.iter().rev().zip(wanted.iter().rev()).take_while(|(a, b)| a == b).count()
            };
            let Some((_, slug)) = candidates.iter().rev().max_by_key(likeness) else { continue };
            linked.extend([
                &html[copied..span.start],
                "../",
                &url::encode(slug, url::UNRESERVED),
                "/",
            ]);
            call.reserve(linked.len() + html.len())?;
            copied = span.end;
        }
        linked.push_str(&html[copied..]);
        post.record.set(&Text::data("html"), Text::of(Kind::Fragment, linked).into())?;
    }
    Ok(())
}

/// The folders on the way to a post, and its name. That of a bundle is its folder's.
fn names(path: &Path, may_be_bundle: bool) -> Vec<String> {
    let mut names = Vec::new();
    for name in path.with_extension("").iter().map(|it| it.to_string_lossy().to_lowercase()) {
        match &*name {
            ".." => _ = names.pop(),
            _ => names.push(name),
        }
    }
    names.pop_if(|last| may_be_bundle && last == "index");
    names
}
