//! The machine's time zone.

use std::fs::File;
use std::io::Read;
use std::path::Path;

const SYSTEM: &str = "/etc/localtime";

/// Far more than any zone's rules take.
const LONGEST_FILE: u64 = 1 << 20;

/// The value of `TZ`, or else the system's own zone: by name if it has one.
pub(crate) fn name() -> Option<String> {
    let chosen = std::env::var_os("TZ").map(|zone| zone.to_string_lossy().into_owned());
    let chosen = chosen.filter(|zone| !(zone.trim().is_empty() || zone.ends_with(SYSTEM)));
    let copy = || Path::new(SYSTEM).is_file().then(|| SYSTEM.to_owned());
    chosen.or_else(|| iana_time_zone::get_timezone().ok()).or_else(copy)
}

/// The rules of a zone that is named by its file. Without them the zone is unknown, which the
/// page is warned of.
pub(crate) fn file() -> Option<Vec<u8>> {
    let (name, mut rules) = (name()?, Vec::new());
    let path = Some(Path::new(name.trim_start_matches(':'))).filter(|it| it.is_absolute())?;
    let file = File::open(Some(path).filter(|it| it.is_file())?).ok()?;
    file.take(LONGEST_FILE).read_to_end(&mut rules).ok().map(|_| rules)
}
