//! Paths: where a web path leads, and what data may not do to any path.

use std::ffi::OsStr;
use std::ops::Range;
use std::path::{Path, PathBuf};

use mhtml_eval::{
    Call, Charge, Error, ErrorKind, Kind, Result, Select, Setting, Text, Value, excerpt, is_space,
};

use super::disk;

pub(crate) const CURRENT_DOC: Setting = Setting::new("current-doc");
pub(crate) const INCLUDE_PREFIX: Setting = Setting::new("include-prefix");
pub(crate) const RELATIVE_PREFIX: Setting = Setting::new("relative-prefix");

/// Systems open no longer one, and a message may quote all of it.
const LONGEST: usize = 4096;

/// Those of pages, of the libraries that `require` finds, and of migrations.
const RUN_EXTENSIONS: [&str; 3] = [".mhtml", ".src", ".sql"];

/// The folder of the included file that is being evaluated, as a web path.
#[derive(Default)]
struct IncludedFolder(Option<Text>);

/// A file below the include prefix.
pub(crate) struct WebFile {
    /// Its path on the host.
    full: Text,
    /// Its folder, as a web path: empty at the top.
    folder: Text,
}

impl WebFile {
    /// The file that `path` names from the current folder. It need not exist.
    pub(crate) fn new(call: &mut Call<'_>, path: &Text) -> Result<Self> {
        let folder = current_folder(call)?;
        Self::from_folder(call, &folder, path)
    }

    /// As [`new`](Self::new), for a file to be read. If there is none, `path` may also be one that
    /// a listing gave, which starts with the include prefix.
    pub(crate) fn to_read(call: &mut Call<'_>, path: &Text) -> Result<Self> {
        let (file, prefix) = (Self::new(call, path)?, setting(call, INCLUDE_PREFIX)?);
        let below = path.strip_prefix(prefix.as_str()).filter(|_| !prefix.is_empty());
        match below.filter(|below| below.starts_with('/')) {
            Some(below) if disk::metadata(call, file.path())?.is_none() => {
                Self::from_folder(call, &Text::new(), &path.subtext(&below[1..]))
            }
            _ => Ok(file),
        }
    }

    /// As [`new`](Self::new), from the web path `folder`.
    pub(crate) fn from_folder(call: &Call<'_>, folder: &Text, path: &Text) -> Result<Self> {
        let (prefix, mut web) = (setting(call, INCLUDE_PREFIX)?, Text::from("/"));
        check(path)?;
        check(&prefix)?;
        let path = path.trimmed();
        if !path.starts_with('/') {
            check_dots(folder)?;
            web.push(folder)?;
            web.push_str("/")?;
        }
        let web = without_dots(&web.concat(&path)?)?;
        let folder = web.slice(0..web.rfind('/').unwrap_or(0));
        Ok(Self { full: prefix.concat(&web)?, folder })
    }

    /// The path to give the host.
    pub(crate) fn path(&self) -> &Path {
        Path::new(self.full.as_str())
    }

    /// The same path, to show to a page.
    pub(crate) fn text(&self) -> &Text {
        &self.full
    }

    /// Its web path.
    pub(crate) fn web_path(&self, call: &Call<'_>) -> Result<Text> {
        Ok(self.full.slice(setting(call, INCLUDE_PREFIX)?.len()..self.full.len()))
    }

    /// Runs `body` with this file's folder as the current one.
    pub(crate) fn enter<'a, T>(
        &self,
        call: &mut Call<'a>,
        body: impl FnOnce(&mut Call<'a>) -> T,
    ) -> T {
        let outer = call.scratch::<IncludedFolder>().0.replace(self.folder.clone());
        let result = body(call);
        call.scratch::<IncludedFolder>().0 = outer;
        result
    }
}

/// The text of a setting, or nothing.
pub(crate) fn setting(call: &Call<'_>, setting: Setting) -> Result<Text> {
    call.setting(setting).map_or(Ok(Text::new()), Value::text)
}

/// Where a relative web path starts.
pub(crate) fn current_folder(call: &mut Call<'_>) -> Result<Text> {
    let included = call.template_folder().or_else(|| call.scratch::<IncludedFolder>().0.clone());
    included.map_or_else(|| setting(call, RELATIVE_PREFIX), Ok)
}

/// The main page's folder on the host.
pub(crate) fn page_folder(call: &Call<'_>) -> Result<Text> {
    setting(call, INCLUDE_PREFIX)?.concat(&setting(call, RELATIVE_PREFIX)?)
}

/// Evaluates an argument to a path that has passed [`check`].
pub(crate) fn argument<'a>(call: &mut Call<'a>, argument: impl Select<'a>) -> Result<Text> {
    let block = call.arg(argument);
    let path = call.text(block)?;
    let checked = if path.len() > LONGEST {
        let message = format!("the path `{}` has more than {LONGEST} bytes", excerpt(&path));
        Err(Error::with_kind(ErrorKind::Io, message))
    } else {
        check(&path)
    };
    checked.map_err(|error| error.at(block.and_then(|block| block.location())))?;
    Ok(path)
}

/// As [`argument`], for a file that is about to be written.
pub(crate) fn to_write<'a>(call: &mut Call<'a>, argument: impl Select<'a>) -> Result<Text> {
    let block = call.arg(argument);
    let path = self::argument(call, block)?;
    check_extension(call, &path).map_err(|error| error.at(block.and_then(|it| it.location())))?;
    Ok(path)
}

/// Fails if data gives a file the extension of a page or a migration, which would then be run.
pub(crate) fn check_extension(
    #[cfg_attr(not(feature = "web-tags"), expect(unused_variables))] call: &mut Call<'_>,
    path: &Text,
) -> Result<()> {
    let Some(name) = Path::new(path.as_str()).file_name().and_then(OsStr::to_str) else {
        return Ok(());
    };
    let extension = &name[name.rfind('.').unwrap_or(0)..];
    if !path.subtext(extension).parts().any(|(kind, part)| kind != Kind::Source && !part.is_empty())
    {
        return Ok(());
    }
    let is_run = RUN_EXTENSIONS.iter().any(|it| it.eq_ignore_ascii_case(extension.trim_end()));
    #[cfg(feature = "web-tags")]
    let is_run = is_run || crate::web::FileRules::of(call)?.is_page(name.as_ref());
    if !is_run {
        return Ok(());
    }
    let message =
        format!("data cannot name a file that would be run, as `{}` would", excerpt(name));
    Err(Error::with_kind(ErrorKind::UnsafeData, message)
        .with_hint("write the extension in the page, or save it as <make-identifier>"))
}

/// Evaluates an argument to a path that the host takes as it is.
pub(crate) fn plain<'a>(call: &mut Call<'a>, path: impl Select<'a>) -> Result<PathBuf> {
    Ok(argument(call, path)?.into_string().into())
}

/// Fails if data makes a leading `/` or a `..`. Data can do so by being empty, as in `DATA/etc`.
pub(crate) fn check(path: &Text) -> Result<()> {
    if !path.has_data() {
        return Ok(());
    }
    let start = path.len() - path.trim_start_matches(is_space).len();
    if path[start..].starts_with('/') && data_spans(path).next().is_some_and(|it| it.0 <= start) {
        return Err(unsafe_path(path, "a leading `/`"));
    }
    check_dots(path)
}

fn check_dots(path: &Text) -> Result<()> {
    let (mut spans, mut start) = (data_spans(path).peekable(), 0);
    for component in path.split('/') {
        let end = start + component.len();
        while spans.next_if(|span| span.1 < start).is_some() {}
        if component.trim_matches(is_space) == ".." && spans.peek().is_some_and(|it| it.0 <= end) {
            return Err(unsafe_path(path, "a `..`"));
        }
        start = end + 1;
    }
    Ok(())
}

/// Where each part that is data starts and ends.
fn data_spans(path: &Text) -> impl Iterator<Item = (usize, usize)> {
    let mut end = 0;
    path.parts().filter_map(move |(kind, part)| {
        end += part.len();
        (kind != Kind::Source).then_some((end - part.len(), end))
    })
}

fn unsafe_path(path: &str, what: &str) -> Error {
    let message = format!("data cannot make {what} in a path, as in `{}`", excerpt(path));
    Error::with_kind(ErrorKind::UnsafeData, message)
        .with_hint("write the folder in the page, and let data name only what is below it")
}

/// `path` without empty components and dots. A `..` takes the component before it along, if there
/// is one. A leading `/` stays, and so does a final one after a name.
pub(crate) fn without_dots(path: &Text) -> Result<Text> {
    let _charge = Charge::of::<Range<usize>>(path.matches('/').count())?;
    let (mut kept, mut start) = (Vec::new(), 0);
    for component in path.split_inclusive('/') {
        match component.trim_end_matches('/') {
            "" | "." => {}
            ".." => _ = kept.pop(),
            _ => kept.push(start..start + component.len()),
        }
        start += component.len();
    }
    if let Some(last) = kept.last_mut().filter(|last| last.end < path.len() && !path.ends_with('/'))
    {
        last.end -= 1;
    }
    let mut resolved = if path.starts_with('/') { path.slice(0..1) } else { Text::new() };
    kept.into_iter().try_for_each(|range| resolved.push_slice(path, range))?;
    Ok(resolved)
}
