//! The charset of a text file that is sent as it is, so that a browser need not guess.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::sync::{Mutex, PoisonError};

use axum::http::HeaderValue;
use mhtml_host::{Encoding, Stamp};

use super::route::Route;

/// So much of a file is looked at.
const SAMPLE: u64 = 4 << 20;

/// So many files are remembered. Past this the store starts afresh.
const MOST_FILES: usize = 10_000;

/// What each file was found to be in, by its web path.
#[derive(Default)]
pub(super) struct Charsets(Mutex<HashMap<String, (Stamp, Option<Encoding>)>>);

impl Charsets {
    /// `content_type`, with the charset of `file` if it is a type of text that names none.
    pub(super) fn label(
        &self,
        content_type: HeaderValue,
        route: &Route,
        file: &File,
    ) -> io::Result<HeaderValue> {
        let bare = content_type.as_bytes().to_ascii_lowercase();
        if bare.contains(&b';') || !(bare.starts_with(b"text/") || bare.ends_with(b"script")) {
            return Ok(content_type);
        }
        Ok(match self.of(route, file)? {
            Some(encoding) => labelled(content_type, encoding),
            None => content_type,
        })
    }

    fn of(&self, route: &Route, file: &File) -> io::Result<Option<Encoding>> {
        let kept = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, encoding)) = kept().get(&route.path).filter(|it| it.0 == route.stamp) {
            return Ok(*encoding);
        }
        let mut start = Vec::new();
        if file.take(SAMPLE).read_to_end(&mut start)? as u64 == SAMPLE {
            // The sample may end in the middle of a character.
            start.truncate(start.iter().rposition(u8::is_ascii).map_or(0, |last| last + 1));
        }
        let (encoding, mut kept) = (Encoding::of_file(&start), kept());
        if kept.len() == MOST_FILES {
            kept.clear();
        }
        kept.insert(route.path.clone(), (route.stamp, encoding));
        Ok(encoding)
    }
}

/// `content_type` with the name of `encoding`, unless it has parameters already.
pub(super) fn labelled(content_type: HeaderValue, encoding: Encoding) -> HeaderValue {
    let label = [content_type.as_bytes(), b"; charset=", encoding.name().to_lowercase().as_bytes()]
        .concat();
    // Only ASCII is added, so what was a header's value still is one.
    let labelled = HeaderValue::from_bytes(&label).ok();
    labelled.filter(|_| !content_type.as_bytes().contains(&b';')).unwrap_or(content_type)
}
