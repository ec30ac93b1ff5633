//! What took long to make of a site's files, kept from one build to the next.
//!
//! It lies below the root and not in the output, since it holds the text of drafts too. The file is
//! the line `mhtml-cache VERSION`, and then entries: a key, a length and a checksum, each of eight
//! bytes with the lowest first, and then that many bytes. Nothing in it is needed. If it cannot be
//! read or written, a build only takes longer.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{FileExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::digest::Digest;

const HEADER: &[u8] = b"mhtml-cache 1\n";
const ENTRY_HEAD: usize = 24;

/// What builds keep of the Markdown that they have parsed, as one of them uses it.
#[derive(Debug)]
pub struct ParseCache {
    path: PathBuf,
    /// Another program may make something else of the same file.
    program: Option<std::time::SystemTime>,
    /// It is read when the first entry is asked for.
    old: OnceLock<Option<OldEntries>>,
    /// The end of the file, from when the first entry is added.
    new: OnceLock<Option<Mutex<BufWriter<File>>>>,
}

#[derive(Debug)]
struct OldEntries {
    file: File,
    /// Where each entry starts, its whole length, and whether this build has used it.
    places: HashMap<u64, (u64, usize, AtomicBool)>,
    /// Where the last whole one ends.
    end: u64,
}

impl ParseCache {
    /// The cache of the site at `root`. Unless it `is_trusted`, nothing is taken from it.
    pub fn of(root: &Path, is_trusted: bool) -> Self {
        let program = std::env::current_exe().and_then(|it| it.metadata()?.modified()).ok();
        let old = if is_trusted { OnceLock::new() } else { None.into() };
        Self { path: root.join(".mhtml-cache/entries"), program, old, new: OnceLock::new() }
    }

    pub(crate) fn get(&self, key: Digest) -> Option<Vec<u8>> {
        let old = self.old.get_or_init(|| OldEntries::open(&self.path)).as_ref()?;
        Some(old.entry(Digest::of((self.program, key)).0)?.split_off(ENTRY_HEAD))
    }

    pub(crate) fn put(&self, key: Digest, bytes: &[u8]) {
        let key = Digest::of((self.program, key));
        let head = [key.0, bytes.len() as u64, Digest::of_bytes(bytes).0].map(u64::to_le_bytes);
        let end = self.old.get().and_then(Option::as_ref).map(|it| it.end);
        if let Some(new) = self.new.get_or_init(|| self.open(end).ok().map(Mutex::new)) {
            let mut new = new.lock().unwrap_or_else(PoisonError::into_inner);
            _ = new.write_all(head.as_flattened()).and_then(|()| new.write_all(bytes));
        }
    }

    /// Completes the file. Once most of it is out of use, only the rest is kept.
    pub fn save(&self) -> io::Result<()> {
        let Some(Some(new)) = self.new.get() else { return Ok(()) };
        new.lock().unwrap_or_else(PoisonError::into_inner).flush()?;
        let Some(Some(old)) = self.old.get() else { return Ok(()) };
        let used = || old.places.iter().filter(|(_, (.., is_used))| is_used.load(Relaxed));
        if old.end < 2 * used().map(|(_, (_, size, _))| *size as u64).sum::<u64>() {
            return Ok(());
        }
        let mut file = self.open(None)?;
        used().filter_map(|(key, _)| old.entry(*key)).try_for_each(|it| file.write_all(&it))?;
        io::Seek::seek(&mut &old.file, io::SeekFrom::Start(old.end))?;
        io::copy(&mut &old.file, &mut file).and_then(|_| file.flush())
    }

    /// The file, to go on at the `end` of its entries, or else a new one.
    fn open(&self, end: Option<u64>) -> io::Result<BufWriter<File>> {
        let folder = self.path.with_file_name("").components().collect::<PathBuf>();
        match fs::create_dir(&folder) {
            Ok(()) => fs::write(folder.join(".gitignore"), "*\n")?,
            // A link might lead anywhere.
            Err(_) if fs::symlink_metadata(&folder)?.is_dir() => {}
            Err(error) => return Err(error),
        }
        _ = end.is_none().then(|| fs::remove_file(&self.path));
        let mut options = File::options();
        let file = options.append(true).create_new(end.is_none()).mode(0o600).open(&self.path)?;
        end.map_or_else(|| (&file).write_all(HEADER), |end| file.set_len(end))?;
        Ok(BufWriter::with_capacity(256 << 10, file))
    }
}

impl OldEntries {
    /// There are none if the file is missing, or of another version.
    fn open(path: &Path) -> Option<Self> {
        let length = fs::symlink_metadata(path).ok().filter(|it| it.is_file())?.len();
        let (file, mut header, mut head) =
            (File::open(path).ok()?, [0; HEADER.len()], [0; ENTRY_HEAD]);
        file.read_exact_at(&mut header, 0).ok().filter(|()| header == HEADER)?;
        let (mut places, mut end) = (HashMap::new(), HEADER.len() as u64);
        while file.read_exact_at(&mut head, end).is_ok() && number(&head, 1) < length {
            let size = number(&head, 1) + ENTRY_HEAD as u64;
            if end + size > length {
                break;
            }
            places.insert(number(&head, 0), (end, size.try_into().ok()?, false.into()));
            end += size;
        }
        Some(Self { file, places, end })
    }

    /// An entry with its head, unless it is damaged.
    fn entry(&self, key: u64) -> Option<Vec<u8>> {
        let (at, size, is_used) = self.places.get(&key)?;
        let mut entry = vec![0; *size];
        self.file.read_exact_at(&mut entry, *at).ok()?;
        is_used.store(true, Relaxed);
        let is_whole = number(&entry, 0) == key
            && number(&entry, 2) == Digest::of_bytes(&entry[ENTRY_HEAD..]).0;
        is_whole.then_some(entry)
    }
}

fn number(head: &[u8], index: usize) -> u64 {
    u64::from_le_bytes(head.as_chunks().0[index])
}
