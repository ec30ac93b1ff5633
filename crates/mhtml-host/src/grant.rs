//! Keeps paths inside the granted folders.
//!
//! Every access is made through a [`Dir`], which cannot be led out of its folder, even by a link
//! that changes meanwhile. A `Dir` also rejects some paths that end up inside: those with an
//! absolute link, or that leave and come back. These are resolved here, and then tried again.

use std::ffi::OsString;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use cap_std::ambient_authority;
use cap_std::fs::Dir;
use mhtml_eval::HostError;
use rustix::io::Errno;

use crate::failure;

/// As many as Linux follows in one path.
pub(crate) const MOST_LINKS: usize = 40;

/// No system takes a longer path, and resolving one would take long.
pub(crate) const LONGEST_PATH: usize = 4096;

/// The folders in which pages may do one thing. They are opened for each access, so that one which
/// is replaced while a server runs is not remembered.
#[derive(Debug, Clone)]
pub(crate) struct Grant {
    verb: &'static str,
    /// Whether a refusal names the flag that would lift it.
    pub(crate) names_flag: bool,
    roots: Vec<PathBuf>,
}

impl Grant {
    pub(crate) fn new(verb: &'static str) -> Self {
        Self { verb, names_flag: false, roots: Vec::new() }
    }

    pub(crate) fn add(&mut self, root: PathBuf) {
        self.roots.push(root);
    }

    /// Does `action` with the granted folder that holds the absolute `path`, and the path from there.
    pub(crate) fn within<T>(
        &self,
        path: &Path,
        action: impl Fn(&Dir, &Path) -> io::Result<T>,
    ) -> Result<T, HostError> {
        let attempt = |root: &Path, rest: &Path| {
            action(&Dir::open_ambient_dir(root, ambient_authority())?, &relative(rest, path))
        };
        match self.roots.iter().find_map(|root| Some(attempt(root, path.strip_prefix(root).ok()?)))
        {
            Some(Err(error)) if is_escape(&error) => {}
            // The way may have ended at a missing folder, before `..` led outside.
            Some(Err(error)) if path.components().any(|it| it == Component::ParentDir) => {
                return self.locate(path).and(Err(self.failure(path, error)));
            }
            Some(result) => return result.map_err(|error| self.failure(path, error)),
            None => {}
        }
        let (root, rest) = self.locate(path)?;
        attempt(&root, &rest).map_err(|error| self.failure(path, error))
    }

    /// The open folder that holds `path`, and its name there. A link of that name is not followed.
    pub(crate) fn entry(&self, path: &Path) -> Result<(Dir, OsString), HostError> {
        let is_folder =
            matches!(path.as_os_str().as_encoded_bytes(), [.., b'/'] | [.., b'/', b'.']);
        let named = path.parent().zip(path.file_name()).filter(|_| !is_folder);
        let Some((folder, name)) = named else {
            return self.locate(path).and(Err(io::Error::from(Errno::ISDIR).into()));
        };
        match self.within(folder, |root, folder| root.open_dir(folder)) {
            Err(HostError::Refused(_)) => Err(self.refusal(path)),
            folder => Ok((folder?, name.to_owned())),
        }
    }

    /// As [`entry`](Self::entry), for what a link there leads to.
    pub(crate) fn target(&self, path: &Path) -> Result<(Dir, OsString), HostError> {
        if !path.is_symlink() {
            return self.entry(path);
        }
        let (root, rest) = self.locate(path)?;
        self.entry(&root.join(rest))
    }

    pub(crate) fn failure(&self, path: &Path, error: io::Error) -> HostError {
        if is_escape(&error) { self.refusal(path) } else { failure(self.verb, path, error) }
    }

    /// The granted folder in which `path` really lies, and the path from there, free of links.
    pub(crate) fn locate(&self, path: &Path) -> Result<(PathBuf, PathBuf), HostError> {
        let real = resolve(path).map_err(|error| self.failure(path, error))?;
        let mut roots = self.roots.iter().filter_map(|root| resolve(root).ok());
        let place = roots.find_map(|root| {
            let rest = real.strip_prefix(&root).ok()?.to_owned();
            Some((root, rest))
        });
        place.ok_or_else(|| self.refusal(path))
    }

    fn refusal(&self, path: &Path) -> HostError {
        let (verb, path) = (self.verb, path.components().collect::<PathBuf>());
        let how =
            if self.names_flag { format!("by --allow-{verb}") } else { format!("to {verb} in") };
        HostError::Refused(format!(
            "cannot {verb} {}: it is in no folder granted {how}",
            path.display()
        ))
    }
}

/// `cap-std` reports a path that leads outside as a denial that did not come from the system.
fn is_escape(error: &io::Error) -> bool {
    error.kind() == ErrorKind::PermissionDenied && error.raw_os_error().is_none()
}

/// `rest` as a [`Dir`] takes it: never empty, and ending in `/` if `whole` asks for a folder.
fn relative(rest: &Path, whole: &Path) -> PathBuf {
    match whole.as_os_str().as_encoded_bytes() {
        _ if rest.as_os_str().is_empty() => ".".into(),
        [.., b'/'] | [.., b'/', b'.'] => rest.join(""),
        _ => rest.to_owned(),
    }
}

/// `path` without links and dots. Unlike [`fs::canonicalize`], this does not need it to exist, so
/// the answer does not tell a page which files outside do.
pub(crate) fn resolve(path: &Path) -> io::Result<PathBuf> {
    if path.as_os_str().len() > LONGEST_PATH {
        return Err(Errno::NAMETOOLONG.into());
    }
    let mut real = PathBuf::new();
    follow(&mut real, path, &mut 0)?;
    Ok(real)
}

fn follow(real: &mut PathBuf, path: &Path, links: &mut usize) -> io::Result<()> {
    for component in path.components().filter(|it| *it != Component::CurDir) {
        if component == Component::ParentDir {
            real.pop();
            continue;
        }
        real.push(component);
        let Ok(target) = fs::read_link(&real) else { continue };
        *links += 1;
        if *links > MOST_LINKS {
            return Err(Errno::LOOP.into());
        }
        real.pop();
        follow(real, &target, links)?;
    }
    Ok(())
}
