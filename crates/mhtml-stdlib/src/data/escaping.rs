//! Choosing by hand how a text is escaped.

use mhtml_eval::{ArgumentRole, Call, Cut, Kind, Result, Tag, Text, Value};

use crate::shared::url;

pub(super) const RAW: Tag = Tag::simple("raw", "EXPR", raw)
    .cut(Cut::Words)
    .argument_roles(&[("EXPR", ArgumentRole::Value)])
    .doc(
        "Gives EXPR to be written without escaping. It is still never evaluated. Use it only for \
         HTML that you trust.",
    )
    .example_files(&[("note.json", r#"{"note": "<em>new</em>"}"#)])
    .examples(&[(
        "<load-data note.json><raw <get-var note>> <get-var note>",
        "<em>new</em> &lt;em&gt;new&lt;/em&gt;",
    )]);

fn raw(call: &mut Call<'_>) -> Result<Value> {
    let text = call.text(0)?;
    call.reserve(text.len())?;
    Ok(Text::of(Kind::Raw, text.into_string()).into())
}

pub(super) const HTML_ESCAPE: Tag = Tag::simple("html-escape", "EXPR", html_escape)
    .cut(Cut::Words)
    .argument_roles(&[("EXPR", ArgumentRole::Value)])
    .doc(
        "Gives EXPR with `&`, `<`, `>` and both quotes as character references, be it source or \
         data. The result is not escaped a second time.",
    )
    .examples(&[("<html-escape \"<b>salt & rope</b>\">", "&lt;b&gt;salt &amp; rope&lt;/b&gt;")]);

fn html_escape(call: &mut Call<'_>) -> Result<Value> {
    Ok(call.text(0)?.html_escaped()?.into())
}

pub(super) const URL_ENCODE: Tag = Tag::simple("url-encode", "EXPR", url_encode)
    .cut(Cut::Words)
    .argument_roles(&[("EXPR", ArgumentRole::Value)])
    .doc(
        "Gives EXPR percent-encoded, to be one step of a URL's path or one value in its query. \
         Only ASCII letters, digits and `-._~` stay. The result is not encoded a second time.",
    )
    .examples(&[("/tags/<url-encode \"AC/DC & café\">", "/tags/AC%2FDC%20%26%20caf%C3%A9")]);

fn url_encode(call: &mut Call<'_>) -> Result<Value> {
    let text = call.text(0)?;
    call.reserve(3 * text.len())?;
    Ok(Text::of(Kind::UrlEncoded, url::encode(&text, url::UNRESERVED)).into())
}
