//! The `content` of a `<meta>` element, up to the URL that a refresh has there.

use super::url::{Url, UrlList};

const LABEL: &[u8] = b"url=";

/// Reads `5; url=`, in which all but the delay and its separator may be left out.
#[derive(Debug)]
pub(super) struct Delay {
    /// Whether `http-equiv` has said so. It may yet follow, so a whole label counts too.
    is_refresh: bool,
    part: DelayPart,
}

#[derive(Debug, Clone, Copy)]
enum DelayPart {
    Start,
    Seconds,
    /// So many bytes of the label have been read.
    Label(usize),
    /// It is no refresh.
    Other,
}

impl Delay {
    pub(super) fn new(is_refresh: bool) -> Self {
        Self { is_refresh, part: DelayPart::Start }
    }

    /// Whether what has been read rules out a URL.
    pub(super) fn is_text(&self) -> bool {
        matches!(self.part, DelayPart::Other)
    }

    /// Reads a byte, and gives the URL so far if one has begun.
    pub(super) fn read(&mut self, byte: u8, is_data: bool) -> Option<Url> {
        let is_space = byte.is_ascii_whitespace();
        self.part = match (self.part, byte.to_ascii_lowercase()) {
            (DelayPart::Start | DelayPart::Seconds, b'0'..=b'9' | b'.') => DelayPart::Seconds,
            (DelayPart::Seconds, _) if is_space => DelayPart::Label(0),
            (DelayPart::Seconds | DelayPart::Label(0), b';' | b',') => DelayPart::Label(0),
            (part @ (DelayPart::Start | DelayPart::Label(0 | 3)), _) if is_space => part,
            (DelayPart::Label(3), b'=') => return Some(Url::new(UrlList::Refresh, false)),
            (DelayPart::Label(read), byte) if byte == LABEL[read] => DelayPart::Label(read + 1),
            (DelayPart::Label(read), _) if self.is_refresh => {
                let mut url = Url::new(UrlList::Refresh, false);
                LABEL[..read].iter().chain([&byte]).for_each(|&byte| url.read(byte, is_data));
                return Some(url);
            }
            _ => DelayPart::Other,
        };
        None
    }
}
