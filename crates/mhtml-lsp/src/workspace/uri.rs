//! The editor names files by URIs, which may lead through links. The analysis has canonical paths.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The canonical path of a file, which need not exist. A document that has never been saved is
/// given one among the temporary files. Other schemes, such as that of a past commit, have none.
pub(crate) fn path_of(uri: &Uri) -> Option<PathBuf> {
    let untitled = || {
        let name = percent_encode(uri.0.strip_prefix("untitled:")?.as_bytes(), NON_ALPHANUMERIC);
        Some(std::env::temp_dir().join(format!("untitled-{name}.mhtml")))
    };
    written_path(uri).or_else(untitled).map(|it| canonical(&it))
}

fn written_path(uri: &Uri) -> Option<PathBuf> {
    let rest = uri.0.strip_prefix("file:")?;
    let path = match rest.strip_prefix("//") {
        Some(rest) => rest.strip_prefix("localhost").unwrap_or(rest),
        None => rest,
    };
    let bytes = Vec::from_iter(percent_decode_str(path));
    path.starts_with('/').then(|| OsStr::from_bytes(&bytes).into())
}

/// Resolves the links in as much of `path` as exists.
fn canonical(path: &Path) -> PathBuf {
    let resolved = path.ancestors().find_map(|existing| {
        let mut resolved = existing.canonicalize().ok()?;
        resolved.extend(path.strip_prefix(existing).ok()?);
        Some(resolved)
    });
    resolved.unwrap_or_else(|| path.to_owned())
}

/// The editor's own paths for canonical ones. With another path it would open a file twice.
#[derive(Default)]
pub(super) struct EditorPaths(HashMap<PathBuf, PathBuf>);

impl EditorPaths {
    /// Notes how the editor reaches `uri`, and each folder above it.
    pub(super) fn learn(&mut self, uri: &Uri) {
        for written in written_path(uri).iter().flat_map(|it| it.ancestors()) {
            self.0.entry(canonical(written)).or_insert_with(|| written.to_owned());
        }
    }

    pub(super) fn uri_of(&self, path: &Path) -> Uri {
        let written = path.ancestors().find_map(|known| {
            let mut written = self.0.get(known)?.clone();
            written.extend(path.strip_prefix(known).ok()?);
            Some(written)
        });
        let bytes = written.as_deref().unwrap_or(path).as_os_str().as_bytes();
        format!("file://{}", percent_encode(bytes, ESCAPED)).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_has_several_spellings() {
        let path = Path::new("/no such/é/[id].mhtml");
        let usual = "file:///no%20such/%C3%A9/%5Bid%5D.mhtml";
        for uri in
            [usual, "file:/no%20such/é/[id].mhtml", "file://localhost/no such/%c3%a9/[id].mhtml"]
        {
            assert_eq!(path_of(&uri.into()).as_deref(), Some(path), "{uri}");
        }
        assert_eq!(EditorPaths::default().uri_of(path).0, usual);
    }

    #[test]
    fn what_is_not_on_this_machine_has_no_path() {
        for uri in ["file://elsewhere/a.mhtml", "git:/a.mhtml", "file:", ""] {
            assert_eq!(path_of(&uri.into()), None, "{uri}");
        }
    }
}
