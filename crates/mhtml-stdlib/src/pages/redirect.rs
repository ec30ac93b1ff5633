//! Sending the visitor elsewhere.

use mhtml_eval::{Block, Call, Cut, Kind, Result, Setting, Tag, Text, Value};

use super::base::Base;
use crate::shared::{destination, url};

const UNPARSED_HEADERS: Setting = Setting::new("unparsed-headers");
const NO_RESPONSE: &str = "HTTP/1.0 204 No Response\n\n";
const TARGET: &[u8] = b"target=";

pub(super) const REDIRECT: Tag = Tag::simple("redirect", "[URL] target=", redirect)
    .cut(Cut::Words)
    .doc(
        "Ends the page, and makes its whole output the headers that send a browser to URL. One \
         without a scheme starts at the page's folder, or with `?` or `#` at the page itself. It is \
         percent-encoded where it has to be, and data in its query is one value, as in a link. With \
         no URL the answer is 204.\n\n\
         In a request, it is an error if data makes URL lead to another host. Put a URL that you \
         trust in `raw`.",
    )
    .examples(&[
        ("Saving...<redirect /basket.mhtml?added=3>", "Location: /basket.mhtml?added=3\n\n"),
        ("<redirect /café.html>", "Location: /caf%C3%A9.html\n\n"),
        (
            "<set-var mhtml::relative-prefix=/shop/tea><redirect ../help.mhtml>",
            "Location: /shop/help.mhtml\n\n",
        ),
    ]);

fn redirect(call: &mut Call<'_>) -> Result<Value> {
    let (url, target) = arguments(call)?;
    let base = Base::of(call)?;
    let is_unparsed = call.setting(UNPARSED_HEADERS).is_some();
    // A web server takes the status of a script from a header.
    let is_script = base.is_script() && !is_unparsed;
    if url.is_empty() {
        let status = if is_script { "Status: 204 No Content\n\n" } else { NO_RESPONSE };
        return call.end_page(status.into());
    }
    let mut headers = Text::from(match (is_unparsed, is_script) {
        (true, _) => "HTTP/1.0 302 Found\n",
        (_, true) => "Status: 302 Found\n",
        _ => "",
    });
    call.reserve(3 * url.len())?;
    let address = base.resolve(&url)?;
    push_header(&mut headers, "Location: ", &address.derive(url::for_header(&address)?))?;
    destination::check(call, &address)?;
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
    Ok((url.unwrap_or_default().trimmed(), target))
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
