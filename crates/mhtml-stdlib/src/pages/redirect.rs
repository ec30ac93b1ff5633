//! Sending the visitor elsewhere.

use mhtml_eval::{Block, Call, Cut, Kind, Result, Setting, Tag, Text, Value, is_space};

use crate::shared::paths::{RELATIVE_PREFIX, setting};

const HTTP_PREFIX: Setting = Setting::new("http-prefix");
const UNPARSED_HEADERS: Setting = Setting::new("unparsed-headers");
const TARGET: &[u8] = b"target=";

pub(super) const REDIRECT: Tag = Tag::simple("redirect", "[URL] target=", redirect)
    .cut(Cut::Words)
    .doc(
        "Ends the page, and makes its whole output the headers that send a browser to URL. One \
         without a scheme is completed from `mhtml::http-prefix` and `mhtml::relative-prefix`. \
         Line breaks are removed and nothing is encoded. With no URL the answer is 204.",
    )
    .examples(&[
        ("Saving...<redirect /basket.mhtml?added=3>", "Location: /basket.mhtml?added=3\n\n"),
        (
            "<set-var mhtml::relative-prefix=/shop/tea><redirect ../help.mhtml>",
            "Location: /shop/help.mhtml\n\n",
        ),
    ]);

fn redirect(call: &mut Call<'_>) -> Result<Value> {
    let (url, target) = arguments(call)?;
    if url.is_empty() {
        return call.end_page("HTTP/1.0 204 No Response\n\n".into());
    }
    let mut headers = Text::new();
    if call.setting(UNPARSED_HEADERS).is_some() {
        headers.push_str("HTTP/1.0 302 Found\n")?;
    }
    push_header(&mut headers, "Location: ", &address(call, &url)?)?;
    if !target.is_blank() {
        push_header(&mut headers, "Window-target: ", &target)?;
    }
    headers.push_str("\n")?;
    call.end_page(headers.into())
}

/// The URL and the target.
fn arguments(call: &mut Call<'_>) -> Result<(Text, Text)> {
    let (mut url, mut target) = (None, Text::new());
    for word in call.args() {
        if is_target(word)? {
            let pair = call.text(word)?;
            target = pair.subtext(pair[TARGET.len()..].trim_matches('"'));
        } else if url.is_none() {
            url = Some(call.text(word)?);
        }
    }
    let url = url.unwrap_or_default();
    Ok((url.subtext(url.trim_start_matches(is_space)), target))
}

fn is_target(word: &Block) -> Result<bool> {
    Ok(word
        .written()?
        .masked()
        .get(..TARGET.len())
        .is_some_and(|it| it.eq_ignore_ascii_case(TARGET)))
}

/// Data stays data, but a header is not HTML, so it is not to be escaped.
fn push_header(headers: &mut Text, name: &'static str, value: &Text) -> Result<()> {
    headers.push_str(name)?;
    for (kind, part) in value.parts() {
        let kind = if kind == Kind::Source { kind } else { Kind::Raw };
        part.split(['\r', '\n']).try_for_each(|piece| headers.push_as(kind, piece))?;
    }
    headers.push_str("\n")
}

fn address(call: &Call<'_>, url: &Text) -> Result<Text> {
    if has_scheme(url) {
        return Ok(url.clone());
    }
    let mut address = setting(call, HTTP_PREFIX)?;
    let mut rest = url.as_str();
    if !url.starts_with('/') {
        let prefix = setting(call, RELATIVE_PREFIX)?;
        let mut end = prefix.len();
        while let Some(below) = rest.strip_prefix("../") {
            (rest, end) = (below, prefix[..end].rfind('/').unwrap_or(0));
        }
        address.push_slice(&prefix, 0..end)?;
        address.push_str("/")?;
    }
    address.concat(&url.subtext(rest))
}

fn has_scheme(url: &str) -> bool {
    let rest = url.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || "+-.".contains(it));
    url.starts_with(|first: char| first.is_ascii_alphabetic()) && rest.starts_with(':')
}
