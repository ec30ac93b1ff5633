//! The status and the headers of a response.

use http::StatusCode;
use http::header::{self, HeaderMap, HeaderName, HeaderValue};
use mhtml_eval::{Call, Error, Escape, Result};

/// Far more than any client or proxy takes. It keeps a page from filling the memory with headers.
const MOST_BYTES: usize = 256 << 10;

/// What each header costs besides its name and value.
const OVERHEAD: usize = 32;

/// A status and headers, as a page has set or printed them.
#[derive(Debug, Default)]
pub(super) struct Head {
    pub(super) status: Option<StatusCode>,
    pub(super) headers: HeaderMap,
    /// Whether the output is all body, whatever it starts with.
    pub(super) is_complete: bool,
    bytes: usize,
}

impl Head {
    /// Starts a response, so that the tags that set its parts take effect.
    pub(super) fn open(call: &mut Call<'_>) {
        *call.state() = Some(Self::default());
    }

    /// What the page has set, if it answers a request.
    pub(super) fn of<'c>(call: &'c mut Call<'_>) -> Option<&'c mut Self> {
        call.state::<Option<Self>>().as_mut()
    }

    pub(super) fn take(call: &mut Call<'_>) -> Option<Self> {
        call.state::<Option<Self>>().take()
    }

    /// Adds a header. Control characters are dropped from `value`, and a blank one adds nothing.
    pub(super) fn append(&mut self, name: HeaderName, value: &str) -> Result<()> {
        if name == "status" {
            self.status = status(value).or(self.status);
            return Ok(());
        }
        self.bytes += name.as_str().len() + value.len() + OVERHEAD;
        if self.bytes > MOST_BYTES {
            return Err(Error::new(format!("the headers take more than {} KiB", MOST_BYTES >> 10)));
        }
        let value = value.replace(is_control, "");
        if let Ok(value) = HeaderValue::try_from(value.trim_ascii())
            && !value.is_empty()
        {
            if is_single(&name) {
                self.headers.remove(&name);
            }
            self.headers.append(name, value);
        }
        Ok(())
    }

    /// Adds a header in place of those of its name, unless it sets a cookie.
    pub(super) fn set(&mut self, name: HeaderName, value: &str) -> Result<()> {
        if name != header::SET_COOKIE
            && let Some(old) = self.headers.remove(&name)
        {
            self.bytes -= name.as_str().len() + old.len() + OVERHEAD;
        }
        self.append(name, value)
    }

    /// Puts what the page `printed` beneath what it has set.
    pub(super) fn add_printed(&mut self, printed: Self) {
        // `<redirect>` prints its status, and must work after any other was set.
        let redirects = |status: &StatusCode| status.is_redirection();
        let redirection = self.status.filter(redirects).or(printed.status.filter(redirects));
        self.status = redirection.or(self.status).or(printed.status);
        self.bytes += printed.bytes;
        for (name, value) in &printed.headers {
            if name == header::LOCATION {
                self.headers.insert(name, value.clone());
            } else if !is_single(name) || !self.headers.contains_key(name) {
                self.headers.append(name, value.clone());
            }
        }
    }

    pub(super) fn content_type(&self) -> Option<&str> {
        str::from_utf8(self.headers.get(header::CONTENT_TYPE)?.as_bytes()).ok()
    }

    /// How data is written in the body.
    pub(super) fn escape(&self) -> Escape {
        self.content_type().map_or(Escape::Html, escape_for)
    }
}

/// The final status that `text` starts with.
pub(super) fn status(text: &str) -> Option<StatusCode> {
    let code = text.split_ascii_whitespace().next()?.parse::<StatusCode>().ok();
    code.filter(|code| (200..600).contains(&code.as_u16()))
}

/// Whether no header may hold `character`.
pub(super) fn is_control(character: char) -> bool {
    character.is_ascii_control() && character != '\t'
}

/// Data is escaped unless a browser is sure to take the type for neither HTML nor XML. It goes by
/// the last of a list, and by the content if the type says nothing.
pub(super) fn escape_for(content_type: &str) -> Escape {
    let may_be_markup = |item: &str| {
        let essence = item.split(';').next().unwrap_or_default().trim().to_ascii_lowercase();
        let Some((kind, subtype)) = essence.split_once('/') else { return true };
        !(is_token(kind) && is_token(subtype))
            || matches!(subtype, "html" | "xml" | "xsl" | "unknown" | "*" | "x-mixed-replace")
            || subtype.ends_with("+xml")
    };
    if content_type.split(',').any(may_be_markup) { Escape::Html } else { Escape::None }
}

/// Whether `text` can stand in a header without quotes.
pub(super) fn is_token(text: &str) -> bool {
    let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".contains(&byte);
    !text.is_empty() && text.bytes().all(is_allowed)
}

/// Whether clients reject or misread a response that has two of these.
fn is_single(name: &HeaderName) -> bool {
    [header::CONTENT_TYPE, header::LOCATION, header::CONTENT_DISPOSITION].contains(name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn data_is_escaped_in_whatever_may_be_markup() {
        for markup in ["TEXT/HTML; a=b", "image/svg+xml", "text/xml", "", "*/*", "a/b, text/html"] {
            assert_eq!(escape_for(markup), Escape::Html, "{markup}");
        }
        for other in ["text/plain; charset=utf-8", "application/json", "application/x-xmlformats"] {
            assert_eq!(escape_for(other), Escape::None, "{other}");
        }
    }
}
