//! A folder of data files as an array.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use mhtml_eval::{Array, Call, Charge, Result, Value};

use super::file::{Loaded, failure};
use super::format::Format;
use super::layout::Layout;
use crate::shared::disk;

pub(super) fn read(call: &mut Call<'_>, folder: &Path, layout: &Layout) -> Result<Value> {
    let files = data_files(call, folder)?;
    let loaded = read_each(call, &files, |call, (path, format)| {
        match Loaded::read(call, path, *format, layout) {
            Err(_) if call.host().files().metadata(path).is_ok_and(|it| it.is_folder) => Ok(None),
            loaded => loaded.map(Some),
        }
    })?;
    let mut values = Array::new();
    for ((path, _), loaded) in files.iter().zip(loaded) {
        if let Some(loaded) = loaded {
            values.push(loaded.into_value(call, path)?)?;
        }
    }
    Ok(Value::list(values))
}

/// What `read` gives for each of `files`, or its error for the first of them at which it fails.
pub(crate) fn read_each<F, T>(
    call: &mut Call<'_>,
    files: &[F],
    read: impl Fn(&mut Call<'_>, &F) -> Result<T>,
) -> Result<Vec<T>> {
    let _charge = Charge::of::<(F, [T; 2])>(files.len())?;
    // A failure is left to the second walk, which finds the first one in order.
    let start = starting_point(files.len());
    let ahead = Vec::from_iter(files[start..].iter().map_while(|file| read(call, file).ok()));
    let mut ahead = ahead.into_iter();
    let each = files.iter().enumerate().map(|(index, file)| {
        let known = (index >= start).then(|| ahead.next()).flatten();
        known.map_or_else(|| read(call, file), Ok)
    });
    each.collect()
}

/// Each reader of a folder starts far from the last. Pages that load it at the same time then share
/// the work, where they would otherwise wait for each other at every file.
fn starting_point(count: usize) -> usize {
    const GOLDEN_SHARE: f64 = 0.618_033_988_749_895;
    static READERS: AtomicUsize = AtomicUsize::new(0);

    let share = (READERS.fetch_add(1, Ordering::Relaxed) as f64 * GOLDEN_SHARE).fract();
    (share * count as f64) as usize
}

/// The paths of the data files, in the order of a listing.
fn data_files(call: &Call<'_>, folder: &Path) -> Result<Vec<(PathBuf, Format)>> {
    let is_dotted = folder.extension().is_some();
    let names = disk::ordinary(call.host().files().list(folder))?.map_err(|error| {
        let cause = match error.kind() {
            kind if kind == ErrorKind::NotADirectory
                || (kind == ErrorKind::NotFound && is_dotted) =>
            {
                format!("it is no folder, so its name must end in {}", Format::EXTENSIONS)
            }
            _ => error.to_string(),
        };
        failure(folder, &cause).with_source(error)
    })?;
    let shown = names.into_iter().filter(|name| !name.starts_with(['.', '_']));
    let file = |name: String| Format::of(name.as_ref()).map(|it| (name.to_uppercase(), name, it));
    let mut files = Vec::from_iter(shown.filter_map(file));
    files.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| a.1.cmp(&b.1)));
    Ok(files.into_iter().map(|(_, name, format)| (folder.join(name), format)).collect())
}
