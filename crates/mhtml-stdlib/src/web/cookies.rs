//! Cookies, both ways.

use cookie::Cookie;
use http::header::SET_COOKIE as HEADER;
use mhtml_eval::{ArgumentRole, Array, Call, Error, Gives, Kind, Result, Tag, Text, Value};

use super::BaseUrl;
use super::head::{self, Head};
use crate::shared::url;

/// Puts the items of a `Cookie` header in `mhtml::cookies`.
pub(super) fn receive(call: &mut Call<'_>, header: &str) -> Result<()> {
    let mut cookies = Array::new();
    let items = header.split(';').map(str::trim_ascii).filter(|item| !item.is_empty());
    cookies.extend(items.map(|item| Text::data(item).into()))?;
    if !cookies.is_empty() {
        call.replace(var!("mhtml::cookies"), cookies);
    }
    Ok(())
}

pub(super) const GET_COOKIE: Tag = Tag::simple("get-cookie", "NAME", get_cookie)
    .argument_roles(&[("NAME", ArgumentRole::Text)])
    .doc(
        "Gives the value of a cookie that came with the request, decoded, as data. It looks in \
         the array `mhtml::cookies`, and letter case counts.",
    )
    .examples(&[("<set-var mhtml::cookies=\"port=Port%20Ellen\"><get-cookie port>", "Port Ellen")]);

fn get_cookie(call: &mut Call<'_>) -> Result<Value> {
    let name = call.text(0)?;
    // Asking for the head would make a state, which keeps a build from sharing its configuration.
    if call.has_state::<Option<Head>>() {
        Head::of(call).into_iter().for_each(|head| head.knows_visitor = true);
    }
    for cookie in call.array(var!("mhtml::cookies"))?.iter() {
        if let Ok(cookie) = Cookie::parse(&*cookie.text()?)
            && cookie.name() == name.trim()
        {
            return Ok(Text::of(Kind::Data, url::decode(cookie.value_trimmed().as_bytes())).into());
        }
    }
    Ok(Text::data("").into())
}

pub(super) const SET_COOKIE: Tag = Tag::simple(
    "set-cookie",
    "NAME VALUE max-age= path= same-site= secure= http-only=",
    set_cookie,
)
.argument_roles(&[("NAME", ArgumentRole::Text)])
.gives(Gives::Nothing)
.doc(
    "Sends a cookie, with VALUE percent-encoded. It lasts `max-age=` seconds, or else until \
             the browser closes; 0 deletes it. The defaults are `path=/`, `same-site=Lax` and \
             `http-only=true`. It is `secure=` if the site is on https, and always where browsers \
             demand that: with `same-site=None`, or a NAME that starts with `__Host-` or `__Secure-`. \
             A cookie of over 4,096 bytes is an error, since a browser would drop it.",
)
.examples(&[("<set-cookie theme dark max-age=86400>Saved.", "Saved.")]);

fn set_cookie(call: &mut Call<'_>) -> Result<Value> {
    let (name, value) = (call.text(0)?.trimmed(), call.text(1)?);
    let attributes = Attributes::of(call)?;
    if Head::of(call).is_none() {
        return Ok(Value::EMPTY);
    }
    if !head::is_token(&name) {
        let hint = "use letters, digits and punctuation such as - and _";
        return Err(Error::new(format!("`{name}` cannot name a cookie")).with_hint(hint));
    }
    send(call, &name, &value, &attributes).map(|()| Value::EMPTY)
}

/// Sends a cookie for the whole site, in place of any of that name that the page has sent.
#[cfg(all(feature = "sessions", feature = "web"))]
pub(crate) fn replace_cookie(
    call: &mut Call<'_>,
    name: &str,
    value: &str,
    max_age: Option<i64>,
) -> Result<()> {
    let Some(response) = Head::of(call) else { return Ok(()) };
    let is_other =
        |it: &&http::HeaderValue| !it.as_bytes().starts_with(format!("{name}=").as_bytes());
    let others = Vec::from_iter(response.headers.get_all(HEADER).iter().filter(is_other).cloned());
    response.headers.remove(HEADER);
    others.into_iter().for_each(|other| _ = response.headers.append(HEADER, other));
    let path = BaseUrl::of(call)?.path;
    send(call, name, value, &Attributes { max_age, path, ..Attributes::default() })
}

fn send(call: &mut Call<'_>, name: &str, value: &str, attributes: &Attributes) -> Result<()> {
    call.reserve(3 * value.len())?;
    let (value, attributes) =
        (url::encode(value, url::UNRESERVED), attributes.written(is_https(call)?)?);
    let cookie = Text::source(&format!("{name}={value}{attributes}"));
    Head::of(call).map_or(Ok(()), |response| response.append(HEADER, &cookie))
}

fn is_https(call: &mut Call<'_>) -> Result<bool> {
    let forced = call.get(var!("mhtml::forced-protocol")).into_text()?;
    let is_secure = |url: &str| url.trim().to_ascii_lowercase().starts_with("https");
    Ok(is_secure(&forced)
        || is_secure(&BaseUrl::of(call)?.origin)
        || Head::of(call).is_some_and(|head| head.came_by_https))
}

#[derive(Default)]
struct Attributes {
    max_age: Option<i64>,
    path: Text,
    same_site: Text,
    secure: Option<bool>,
    http_only: Option<bool>,
}

impl Attributes {
    fn of(call: &mut Call<'_>) -> Result<Self> {
        Ok(Self {
            max_age: call.integer("max-age")?,
            path: call.text("path")?.trimmed(),
            same_site: call.text("same-site")?.trimmed(),
            secure: switch(call, "secure")?,
            http_only: switch(call, "http-only")?,
        })
    }

    fn written(&self, is_https: bool) -> Result<String> {
        let given = if self.same_site.is_empty() { "Lax" } else { &self.same_site };
        let same_site = (["Lax", "Strict", "None"].into_iter())
            .find(|known| known.eq_ignore_ascii_case(given))
            .ok_or_else(|| {
                Error::new(format!("same-site= is Lax, Strict or None, not `{given}`"))
            })?;
        let max_age = self.max_age.map(|seconds| format!("; Max-Age={}", seconds.max(0)));
        let max_age = max_age.unwrap_or_default();
        let path = if self.path.is_empty() { "/" } else { &self.path };
        let path = url::encode(path, const { &url::all_but(b"/-._~%!$&'()*+,=:@") });
        let is_secure = self.secure.unwrap_or(is_https || same_site == "None");
        let secure = if is_secure { "; Secure" } else { "" };
        let http_only = if self.http_only.unwrap_or(true) { "; HttpOnly" } else { "" };
        Ok(format!("{max_age}; Path={path}{secure}{http_only}; SameSite={same_site}"))
    }
}

/// Whether a keyword is on, if it is given. `false` is off too, since nobody writes it to mean on.
fn switch(call: &mut Call<'_>, keyword: &str) -> Result<Option<bool>> {
    let is_on = |text: Text| !text.is_blank() && !text.eq_ignore_ascii_case("false");
    call.arg(keyword).map(|block| call.text(block).map(is_on)).transpose()
}
