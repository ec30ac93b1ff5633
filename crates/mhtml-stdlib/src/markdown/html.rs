//! The HTML that is written in Markdown.

use std::ops::Range;

/// The attributes whose value is one URL.
const OF_URLS: [&str; 3] = ["href=", "src=", "poster="];

/// Where each comment is. One that is never closed is none.
fn comments(html: &str) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + html[end..].find("<!--")?;
        // `<!-->` is a whole comment.
        end = start + 2 + html[start + 2..].find("-->")? + "-->".len();
        Some(start..end)
    })
}

pub(super) fn without_comments(html: &str) -> String {
    let (mut rest, mut copied) = (String::new(), 0);
    for comment in comments(html) {
        rest.push_str(&html[copied..comment.start]);
        copied = comment.end;
    }
    rest + &html[copied..]
}

/// Whether it has a `<!--more-->`, with or without spaces.
pub(super) fn ends_summary(html: &str) -> bool {
    let is_around = |it: char| it.is_whitespace() || "<!->".contains(it);
    comments(html).any(|it| html[it].trim_matches(is_around).eq_ignore_ascii_case("more"))
}

/// Whether a URL starts at the root of its host.
pub(super) fn is_from_root(url: &str) -> bool {
    url.strip_prefix('/').is_some_and(|rest| !rest.starts_with(['/', '\\']))
}

/// `html` with `base` before each link and picture that starts at the root.
pub(super) fn with_base(html: &str, base: &str) -> String {
    let (mut based, mut is_in_tag) = (String::new(), false);
    for (at, character) in html.char_indices() {
        match character {
            '<' => is_in_tag = html[at + 1..].starts_with(|it: char| it.is_ascii_alphabetic()),
            '>' => is_in_tag = false,
            '/' if is_in_tag && is_from_root(&html[at..]) && ends_in_attribute(&html[..at]) => {
                based.push_str(base);
            }
            _ => {}
        }
        based.push(character);
    }
    based
}

fn ends_in_attribute(html: &str) -> bool {
    let html = html.strip_suffix(['"', '\'']).unwrap_or(html);
    OF_URLS.iter().any(|name| {
        let halves = html.len().checked_sub(name.len()).and_then(|at| html.split_at_checked(at));
        halves.is_some_and(|(before, it)| {
            it.eq_ignore_ascii_case(name) && before.ends_with(char::is_whitespace)
        })
    })
}
