//! What the name of an attribute says of its value.

use super::element::{HtmlTag, is_among};
use super::url::UrlList;

/// How the names of the browsers' events start. No word such as `online` or `once` is `on` and one
/// of these.
const EVENT_FAMILIES: &str = "abort activate after animation app audio aux before begin blur \
    bounce cancel canplay change click close command composition content context controller copy \
    cue cut dbl deactivate device dom drag drop duration emptied encrypted end enter error finish \
    focus form fullscreen gamepad gesture got hash help input interest invalid key language leave \
    load location lost message mouse move moz ms offline online orientation overscroll page paste \
    pause play pointer pop progress prompt property rate readystate rejection repeat reset resize \
    scroll search security seek select show slot stalled start storage submit suspend time toggle \
    touch transition unhandled unload validation visibility volume waiting webkit wheel zoom";

/// What follows `x-` in those of Alpine's directives that take an expression.
const ALPINE: &str = "anchor bind data effect for html id if init intersect model modelable on \
    resize show sort text trap";

/// What follows `hx-` in those of htmx's attributes that take a script or JSON.
const HTMX_SCRIPTS: &str = "headers on request vals vars";

const HTMX_URLS: &str = "delete get patch post push-url put replace-url";

/// What stands before the name of an event in the handlers of AngularJS, Datastar and Livewire, and
/// of an Alpine that keeps to valid HTML.
const HANDLER_PREFIXES: [&[u8]; 6] =
    [b"data-ng-", b"data-on-", b"data-on:", b"data-x-on:", b"ng-", b"wire:"];

const URLS: &str = "action background base cite classid codebase data dynsrc formaction href icon \
    longdesc lowsrc manifest poster profile src sse-connect usemap ws-connect";

/// What a value is to the browser, or to a script that the page is likely to have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Text,
    Url(UrlList),
    Script,
    /// A script from where the source shows that it is one, and text until then.
    MaybeScript,
    /// Text, with a script between each pair of square brackets.
    Trigger,
    Style,
    Document,
    /// A delay and then a URL, if it belongs to a refresh.
    MetaContent,
    /// Text that changes how the element is read.
    Property(Property),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Property {
    ScriptType,
    HttpEquiv,
    Namespace,
}

impl Purpose {
    /// That of the attribute which is being read.
    pub(super) fn of(tag: &HtmlTag) -> Self {
        match (&tag.name[..], &tag.attribute[..]) {
            // The commonest are spared the search.
            (_, b"class" | b"id" | b"title" | b"alt" | b"name" | b"value") => Self::Text,
            (_, b"rel" | b"lang" | b"property" | b"datetime" | b"width" | b"height") => Self::Text,
            (_, b"href" | b"src") => Self::Url(UrlList::No),
            (b"script", b"type") => Self::Property(Property::ScriptType),
            (b"meta", b"http-equiv") => Self::Property(Property::HttpEquiv),
            (b"meta", b"content") => Self::MetaContent,
            // An animation can set a link's `href`.
            (b"animate" | b"set", b"by" | b"from" | b"to" | b"values") => {
                Self::Url(UrlList::Semicolons)
            }
            (_, name) if name == b"xmlns" || name.starts_with(b"xmlns:") => {
                Self::Property(Property::Namespace)
            }
            (_, name) => Self::in_a_library(name).unwrap_or_else(|| Self::in_html(name)),
        }
    }

    /// The attributes of libraries, and those that scripts copy to a real one.
    fn in_a_library(name: &[u8]) -> Option<Self> {
        match name {
            [b'@' | b':' | b'.' | b'#', ..] | [b'v', b'-', ..] => Some(Self::Script),
            b"x-mask:dynamic" => Some(Self::Script),
            [b'x', b'-', rest @ ..] => is_among(first_word(rest), ALPINE).then_some(Self::Script),
            b"hx-trigger" => Some(Self::Trigger),
            [b'h', b'x', b'-', rest @ ..] if is_among(first_word(rest), HTMX_SCRIPTS) => {
                Some(Self::Script)
            }
            [b'h', b'x', b'-', rest @ ..] if is_among(rest, HTMX_URLS) => {
                Some(Self::Url(UrlList::No))
            }
            _ if is_handler(name) => Some(Self::MaybeScript),
            _ => match name.strip_prefix(b"data-")? {
                rest if rest.starts_with(b"hx-") => Self::in_a_library(rest),
                rest => match rest.rsplit(|&byte| byte == b'-').next()? {
                    b"href" | b"poster" | b"src" | b"url" => Some(Self::Url(UrlList::No)),
                    b"srcset" => Some(Self::Url(UrlList::Pictures)),
                    _ => None,
                },
            },
        }
    }

    fn in_html(name: &[u8]) -> Self {
        // A prefix is dropped, since `xlink:href` may go by any other.
        match name.rsplit(|&byte| byte == b':').next().unwrap_or(name) {
            [b'o', b'n', event @ ..] if is_event(event) => Self::Script,
            [b'o', b'n', ..] => Self::MaybeScript,
            b"style" => Self::Style,
            b"srcdoc" => Self::Document,
            b"imagesrcset" | b"srcset" => Self::Url(UrlList::Pictures),
            b"archive" | b"ping" => Self::Url(UrlList::Spaces),
            name if is_among(name, URLS) => Self::Url(UrlList::No),
            _ => Self::Text,
        }
    }
}

fn is_handler(name: &[u8]) -> bool {
    HANDLER_PREFIXES.iter().any(|prefix| name.strip_prefix(*prefix).is_some_and(is_event))
}

fn is_event(name: &[u8]) -> bool {
    let mut families = EVENT_FAMILIES.as_bytes().split(|&byte| byte == b' ');
    families.any(|family| family.first() == name.first() && name.starts_with(family))
}

/// A directive's name, without its argument and modifiers.
fn first_word(name: &[u8]) -> &[u8] {
    name.split(|byte| b":.-".contains(byte)).next().unwrap_or(name)
}
