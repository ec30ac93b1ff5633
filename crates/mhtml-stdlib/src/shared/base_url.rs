//! Where a site is published.

use mhtml_eval::{Call, Error, Result, Setting, Text, Value, excerpt};

use super::url;

const BASE_URL: Setting = Setting::new("base-url");

/// The URL of a site's root, which the variable `mhtml::base-url` gives.
///
/// ```
/// let base = mhtml_stdlib::web::BaseUrl::parse("https://isles.example/café/")?;
/// assert_eq!(base.path(), "/caf%C3%A9");
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct BaseUrl {
    /// The scheme and the host, if they were given.
    pub(crate) origin: Text,
    pub(crate) path: Text,
}

/// The last one that was read, and its text.
#[derive(Default)]
struct Latest(Text, BaseUrl);

impl BaseUrl {
    /// Reads a URL with `http` or `https` and a host, or just a path that starts with `/`.
    ///
    /// # Errors
    /// If it is neither, or has a query, a fragment or a `..`.
    pub fn parse(text: &str) -> Result<Self> {
        let refusal = |why| {
            Error::new(format!("`{}` cannot be the URL of a site: {why}", excerpt(text)))
                .with_hint("write it as https://example.org/ or https://example.org/blog/")
        };
        let (scheme, rest) = text.split_once("://").unwrap_or(("", text));
        let (host, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        let is_web = ["http", "https"].iter().any(|it| scheme.eq_ignore_ascii_case(it));
        let is_host = host.chars().all(|it| it.is_alphanumeric() || "-._:[]".contains(it));
        let path = url::decode(path.as_bytes());
        let names = Vec::from_iter(path.split('/').filter(|name| !name.is_empty()));
        let origin = match () {
            () if text.contains(['?', '#']) => return Err(refusal("it has a query or a fragment")),
            () if names.iter().any(|it| matches!(*it, "." | "..")) => {
                return Err(refusal("its path has a `.` or a `..`"));
            }
            () if text.starts_with('/') && !text.starts_with("//") && scheme.is_empty() => {
                String::new()
            }
            () if !is_web => return Err(refusal("it starts with neither https:// nor http://")),
            () if host.is_empty() || !is_host => return Err(refusal("it has no proper host")),
            () => format!("{}://{host}", scheme.to_ascii_lowercase()),
        };
        let path = names.iter().map(|name| format!("/{}", url::encode(name, url::UNRESERVED)));
        Ok(Self { origin: Text::source(&origin), path: Text::source(&String::from_iter(path)) })
    }

    /// That of the running page. If the variable is unset, this is the root of any host.
    ///
    /// # Errors
    /// As for [`parse`](Self::parse).
    pub fn of(call: &mut Call<'_>) -> Result<Self> {
        let Some(text) = call.setting(BASE_URL).filter(|it| !it.is_blank()).map(Value::text) else {
            return Ok(Self::default());
        };
        let text = text?;
        let Latest(latest, base) = call.scratch();
        if *latest != text {
            (*base, *latest) = (Self::parse(text.trim())?, text);
        }
        Ok(base.clone())
    }

    /// The scheme and the host, as in `https://isles.example`. It is empty if they were not given.
    pub fn origin(&self) -> &str {
        &self.origin
    }

    /// The path, percent-encoded and without a final `/`. It is empty for the root of a host.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The scheme and the host of `prefix`, which is the value of `mhtml::http-prefix`.
    pub(crate) fn origin_of(&self, prefix: &Text) -> Text {
        prefix.subtext(prefix.strip_suffix(self.path()).unwrap_or(prefix))
    }
}
