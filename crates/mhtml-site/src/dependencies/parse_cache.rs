//! What took long to make of a site's files, kept from one build to the next.
//!
//! It lies below the root and not in the output, since it holds the text of drafts too. The file is
//! the line `mhtml-cache VERSION`, and then entries: a key, a length and a checksum, each of eight
//! bytes with the lowest first, and then that many bytes. Nothing in it is needed. If it cannot be
//! read or written, a build only takes longer.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use tempfile::NamedTempFile;

use crate::digest::Digest;

const FOLDER: &str = ".mhtml-cache";
const FILE: &str = "entries";
const DRAFT: &str = "draft-";
const HEADER: &[u8] = b"mhtml-cache 1\n";
const ENTRY_HEAD: usize = 24;

/// What builds keep of the Markdown that they have parsed, as one of them uses it.
#[derive(Debug)]
pub struct ParseCache {
    folder: PathBuf,
    /// Another program may make something else of the same file.
    program: Digest,
    /// It is read when the first entry is asked for.
    old: OnceLock<Option<Old>>,
    used: Mutex<HashSet<Digest>>,
    /// The entries that this build has made, behind a header.
    new: OnceLock<Mutex<Option<BufWriter<NamedTempFile>>>>,
}

#[derive(Debug)]
struct Old {
    file: File,
    /// Where each entry starts, and its whole length.
    entries: HashMap<Digest, (u64, usize)>,
    length: u64,
    /// Whether the file ends where an entry does, so that more can follow.
    is_whole: bool,
}

impl ParseCache {
    /// The cache of the site at `root`. Unless it `is_trusted`, nothing is taken from it.
    pub fn of(root: &Path, is_trusted: bool) -> Self {
        let built = std::env::current_exe().and_then(|it| it.metadata()?.modified()).ok();
        Self {
            folder: root.join(FOLDER),
            program: Digest::of((env!("CARGO_PKG_VERSION"), built)),
            old: if is_trusted { OnceLock::new() } else { None.into() },
            used: Mutex::default(),
            new: OnceLock::new(),
        }
    }

    pub(crate) fn get(&self, key: Digest) -> Option<Vec<u8>> {
        let key = Digest::of((self.program, key));
        let old = self.old.get_or_init(|| Old::open(&self.folder.join(FILE))).as_ref()?;
        let mut entry = old.entry(key)?;
        lock(&self.used).insert(key);
        entry.drain(..ENTRY_HEAD);
        Some(entry)
    }

    pub(crate) fn put(&self, key: Digest, bytes: &[u8]) {
        let head =
            [Digest::of((self.program, key)).0, bytes.len() as u64, Digest::of_bytes(bytes).0];
        let mut new = lock(self.new.get_or_init(|| self.draft().ok().into()));
        new.take_if(|draft| {
            let written = draft.write_all(head.map(u64::to_le_bytes).as_flattened());
            written.and_then(|()| draft.write_all(bytes)).is_err()
        });
    }

    /// Adds the new entries to the file. Once most of that is out of use, it is replaced.
    pub fn save(&self) -> io::Result<()> {
        let Some(mut draft) = self.new.get().and_then(|new| lock(new).take()) else {
            return Ok(());
        };
        let path = self.folder.join(FILE);
        if let Some(old) = self.old.get().and_then(Option::as_ref) {
            let used = lock(&self.used);
            let in_use: usize =
                used.iter().filter_map(|key| old.entries.get(key)).map(|it| it.1).sum();
            if old.is_whole && old.length < 2 * in_use as u64 {
                let mut draft = draft.into_inner()?;
                draft.seek(io::SeekFrom::Start(HEADER.len() as u64))?;
                return io::copy(&mut draft, &mut File::options().append(true).open(path)?)
                    .map(drop);
            }
            used.iter()
                .filter_map(|key| old.entry(*key))
                .try_for_each(|it| draft.write_all(&it))?;
        }
        draft.into_inner()?.persist(path)?;
        Ok(())
    }

    fn draft(&self) -> io::Result<BufWriter<NamedTempFile>> {
        match fs::create_dir(&self.folder) {
            Ok(()) => fs::write(self.folder.join(".gitignore"), "*\n")?,
            // A link might lead anywhere.
            Err(_) if fs::symlink_metadata(&self.folder)?.is_dir() => {}
            Err(error) => return Err(error),
        }
        // A build that was killed has left its draft. One that still runs only loses its own.
        let entries = fs::read_dir(&self.folder)?.flatten();
        let drafts =
            entries.filter(|it| it.file_name().as_encoded_bytes().starts_with(DRAFT.as_bytes()));
        drafts.for_each(|it| _ = fs::remove_file(it.path()));
        let mut draft = BufWriter::with_capacity(
            256 << 10,
            NamedTempFile::with_prefix_in(DRAFT, &self.folder)?,
        );
        draft.write_all(HEADER).map(|()| draft)
    }
}

impl Old {
    /// There is none if the file is missing, or of another version.
    fn open(path: &Path) -> Option<Self> {
        let length = fs::symlink_metadata(path).ok().filter(|it| it.is_file())?.len();
        let (file, mut header) = (File::open(path).ok()?, [0; HEADER.len()]);
        file.read_exact_at(&mut header, 0).ok().filter(|()| header == HEADER)?;
        let (mut entries, mut at, mut head) =
            (HashMap::new(), HEADER.len() as u64, [0; ENTRY_HEAD]);
        while file.read_exact_at(&mut head, at).is_ok() {
            let [key, size, _] = numbers(&head);
            let size = size.saturating_add(ENTRY_HEAD as u64);
            if size > length.saturating_sub(at) {
                break;
            }
            entries.insert(Digest(key), (at, size.try_into().ok()?));
            at += size;
        }
        Some(Self { file, entries, length, is_whole: at == length })
    }

    /// An entry with its head, unless it is damaged.
    fn entry(&self, key: Digest) -> Option<Vec<u8>> {
        let (at, size) = *self.entries.get(&key)?;
        let mut entry = vec![0; size];
        self.file.read_exact_at(&mut entry, at).ok()?;
        let (head, bytes) = entry.split_first_chunk()?;
        (numbers(head)[2] == Digest::of_bytes(bytes).0).then_some(entry)
    }
}

fn numbers(head: &[u8; ENTRY_HEAD]) -> [u64; 3] {
    std::array::from_fn(|index| u64::from_le_bytes(head.as_chunks().0[index]))
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
