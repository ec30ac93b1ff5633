//! Tells whether any of many files has changed, without looking at them all each time.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant, SystemTime};

use mhtml_host::Stamp;
use notify::{Config, Event, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::basis::is_new;

/// So few files are looked at for each request. That is quick, and cannot be late.
const FEW: usize = 64;

/// The system does not report every change: not those that another machine makes on a shared disk.
const LONGEST_TRUST: Duration = Duration::from_secs(5);

/// The files and folders that something was made from.
pub(super) struct Premises {
    stamps: HashMap<PathBuf, Option<Stamp>>,
    /// This is lost for good at the first change.
    may_hold: bool,
    alarm: Option<Alarm>,
    looked_at: Instant,
}

/// Rings when the system reports anything that may have changed one of some files.
struct Alarm {
    has_rung: Arc<AtomicBool>,
    _watcher: RecommendedWatcher,
}

impl Premises {
    /// The stamps were taken after `start`.
    pub(super) fn new(stamps: HashMap<PathBuf, Option<Stamp>>, start: SystemTime) -> Self {
        let may_hold = !stamps.values().any(|stamp| is_new(*stamp, start));
        let alarm = (may_hold && stamps.len() > FEW).then(|| Alarm::set(stamps.keys())).flatten();
        let mut premises = Self { stamps, may_hold, alarm, looked_at: Instant::now() };
        // A change before the alarm was set has not rung it.
        premises.look();
        premises
    }

    pub(super) fn hold(&mut self) -> bool {
        if self.alarm.as_ref().is_none_or(|alarm| alarm.has_rung.swap(false, SeqCst)) {
            self.look();
        }
        self.may_hold
    }

    /// Looks at the files if that has not been done for a while. No client should wait for this.
    pub(super) fn review(&mut self) {
        if self.looked_at.elapsed() > LONGEST_TRUST {
            self.look();
        }
    }

    fn look(&mut self) {
        self.may_hold =
            self.may_hold && self.stamps.iter().all(|(path, it)| Stamp::at(path) == *it);
        self.looked_at = Instant::now();
    }
}

impl Alarm {
    /// There is none if the system cannot watch all of them.
    fn set<'a>(paths: impl Iterator<Item = &'a PathBuf>) -> Option<Self> {
        let targets =
            |path: &PathBuf| path.is_symlink().then(|| path.canonicalize().ok()).flatten();
        let paths: HashSet<_> =
            paths.flat_map(|it| [Some(it.clone()), targets(it)]).flatten().collect();
        // A folder above may be replaced as a whole, and one that was listed may get a new file.
        let above: HashSet<_> =
            paths.iter().flat_map(|it| it.ancestors().skip(1)).map(Path::to_owned).collect();
        let folders = Vec::from_iter(above.iter().chain(&paths).filter(|it| it.is_dir()).cloned());
        let matters = move |path: &PathBuf| {
            above.contains(path) || path.ancestors().take(2).any(|it| paths.contains(it))
        };
        let has_rung = Arc::new(AtomicBool::new(false));
        let bell = has_rung.clone();
        let listen = move |event: notify::Result<Event>| {
            let is_idle = event.is_ok_and(|it| !it.need_rescan() && !it.paths.iter().any(&matters));
            bell.fetch_or(!is_idle, SeqCst);
        };
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        let mut watcher = RecommendedWatcher::new(listen, config).ok()?;
        for folder in folders {
            // Far above the site there may be folders that the server is not allowed to read.
            let watched = watcher.watch(&folder, RecursiveMode::NonRecursive);
            watched.ok().or_else(|| folder.read_dir().err().map(drop))?;
        }
        Some(Self { has_rung, _watcher: watcher })
    }
}
