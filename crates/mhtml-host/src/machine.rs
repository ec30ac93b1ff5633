//! The host, and how it is given its grants.

use std::any::Any;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use mhtml_eval::{
    Clock, Connection, Files, Host, HostError, Metadata, OpenMode, Process, Program, ProgramOutput,
    ScratchDatabase, Stream, Watch,
};
use rustix::io::Errno;

use crate::database::{self, marked};
use crate::grant::{Grant, LONGEST_PATH};
use crate::lock::Lock;
use crate::replace::replace_in;
use crate::{Capture, Database, Encoding, FileId, files, standard, text, zone};

/// The [`Host`] of a real machine. It starts with the process's standard streams and nothing else.
///
/// A path that leads out of the granted folders is refused, be it by `..`, from the root or through
/// a link. Cloning allocates nothing, so each request can have a variant of its own.
#[derive(Debug, Clone)]
#[must_use]
pub struct Machine {
    working_directory: Arc<Path>,
    read: Arc<Grant>,
    write: Arc<Grant>,
    run: bool,
    database: Option<Database>,
    encoding: Encoding,
    has_input: bool,
    capture: Option<Capture>,
    output: Option<FileId>,
}

impl Machine {
    /// A host whose relative paths, those of its grants too, start at `working_directory`. The
    /// process's own working directory is never changed.
    pub fn new(working_directory: impl AsRef<Path>) -> Self {
        let given = Path::new(".").join(working_directory);
        Self {
            working_directory: std::path::absolute(&given).unwrap_or(given).into(),
            read: Arc::new(Grant::new("read")),
            write: Arc::new(Grant::new("write")),
            run: false,
            database: None,
            encoding: Encoding::default(),
            has_input: true,
            capture: None,
            output: None,
        }
    }

    /// Moves the working directory. The grants so far keep their meaning.
    pub fn working_in(self, folder: impl AsRef<Path>) -> Self {
        Self { working_directory: self.working_directory.join(folder).into(), ..self }
    }

    /// Lets pages read below `folder`. It need not exist yet.
    pub fn allow_read(mut self, folder: impl AsRef<Path>) -> Self {
        Arc::make_mut(&mut self.read).add(self.working_directory.join(folder));
        self
    }

    /// Lets pages write below `folder`. That does not let them read there.
    pub fn allow_write(mut self, folder: impl AsRef<Path>) -> Self {
        Arc::make_mut(&mut self.write).add(self.working_directory.join(folder));
        self
    }

    /// Sets whether pages may run programs. A program is not confined to the granted folders.
    pub fn allow_run(self, run: bool) -> Self {
        Self { run, ..self }
    }

    /// Gives pages a database, for their statements and their sessions.
    pub fn database(self, database: Database) -> Self {
        Self { database: Some(database), ..self }
    }

    /// Names the charset of the text files that are not UTF-8, and have no byte-order mark.
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }

    /// Makes a refusal name the flag of the `mhtml` command that would lift it. This is for a
    /// program that has those flags.
    pub fn naming_flags(mut self) -> Self {
        Arc::make_mut(&mut self.read).names_flag = true;
        Arc::make_mut(&mut self.write).names_flag = true;
        self
    }

    /// Puts `capture` in place of the process's standard streams.
    pub fn capture(self, capture: &Capture) -> Self {
        Self { capture: Some(capture.clone()), ..self }
    }

    /// Says that the page's output will replace this file. Including it or loading it as data is
    /// then refused, since the source would be lost.
    pub fn output_file(self, output: Option<FileId>) -> Self {
        Self { output, ..self }
    }

    /// Makes the process's standard input seem empty.
    pub fn without_input(self) -> Self {
        Self { has_input: false, ..self }
    }

    /// Where relative paths start, as an absolute path.
    pub fn working_directory(&self) -> &Path {
        &self.working_directory
    }

    /// Whether a file must be kept from visitors because it is the [database](Self::database), is
    /// marked as a file of records, or is the journal of either. `path` must be free of links.
    ///
    /// Ask before opening a file in any other way than through a host. A process that closes the
    /// file of a database loses its locks on it.
    pub fn is_database(&self, path: &Path) -> bool {
        let path = self.working_directory.join(path);
        self.database_files().any(|it| it == path) || marked::is_database(&path)
    }

    fn database_files(&self) -> impl Iterator<Item = PathBuf> {
        self.database.iter().filter_map(Database::file).flat_map(marked::with_journals)
    }

    /// `flag` if refusals name flags, and otherwise the `words` for it.
    fn named(&self, flag: &'static str, words: &'static str) -> &'static str {
        if self.read.names_flag { flag } else { words }
    }

    /// What running a program takes.
    fn leave_to_run(&self) -> &'static str {
        self.named("--allow-run", "permission")
    }

    fn absolute(&self, path: &Path) -> io::Result<PathBuf> {
        match path.as_os_str().len() {
            0 => Err(io::ErrorKind::NotFound.into()),
            1..=LONGEST_PATH => Ok(self.working_directory.join(path)),
            _ => Err(Errno::NAMETOOLONG.into()),
        }
    }
}

impl Host for Machine {
    fn files(&self) -> &dyn Files {
        self
    }

    fn connect(&self, watch: &Watch) -> Result<Box<dyn Connection>, HostError> {
        let Some(database) = &self.database else {
            let cause = self.named("give one with --database or MHTML_DATABASE", "none is granted");
            return Err(HostError::Refused(format!("cannot use a database: {cause}")));
        };
        database.connect(watch).map_err(HostError::Stopped)
    }

    fn scratch_database(&self) -> Option<Box<dyn ScratchDatabase>> {
        crate::database::scratch(self.database.as_ref())
    }

    #[cfg(feature = "programs")]
    fn run(&self, program: &Program, watch: &Watch) -> Result<ProgramOutput, HostError> {
        if !self.run {
            let leave = self.leave_to_run();
            return Err(HostError::Refused(format!("cannot run a program without {leave}")));
        }
        crate::program::run(program, &self.working_directory, watch).map_err(|error| match error {
            HostError::Io(error) => crate::failure("run", "a program".as_ref(), error),
            other => other,
        })
    }

    #[cfg(not(feature = "programs"))]
    fn run(&self, _: &Program, _: &Watch) -> Result<ProgramOutput, HostError> {
        let leave = if self.run { String::new() } else { format!("{} and ", self.leave_to_run()) };
        Err(HostError::Refused(format!(
            "cannot run a program without {leave}the feature `programs`"
        )))
    }

    fn process(&self) -> &dyn Process {
        self
    }

    fn clock(&self) -> &dyn Clock {
        self
    }
}

impl Files for Machine {
    fn read(&self, path: &Path, limit: usize) -> Result<Vec<u8>, HostError> {
        let absolute = self.absolute(path)?;
        let bytes = self.read.within(&absolute, |root, path| files::read(root, path, limit))?;
        if self.output.is_some() && self.output == FileId::at(absolute) {
            let (path, output) = (path.display(), self.named("--output", "the output"));
            return Err(HostError::Refused(format!(
                "cannot read {path}: {output} would replace it"
            )));
        }
        Ok(bytes)
    }

    fn decode(&self, bytes: Vec<u8>, charset: Option<&str>) -> Result<String, HostError> {
        let text = match charset.map(|label| (label, Encoding::for_label(label))) {
            None => text::decode(bytes, self.encoding),
            Some((_, Some(encoding))) => encoding.decode(&bytes),
            Some((label, None)) => {
                let label = mhtml_eval::excerpt(label);
                return Err(HostError::Malformed(format!("this build has no charset `{label}`")));
            }
        };
        let advice = match cfg!(feature = "encodings") {
            true => self.named(
                "or name its charset, as in --encoding windows-1252 or a tag's encoding=windows-1252",
                "or name its charset, as in a tag's encoding=windows-1252",
            ),
            false => "since this build lacks the feature `encodings`",
        };
        text.map_err(|cause| HostError::Malformed(format!("{cause}; save it as UTF-8, {advice}")))
    }

    fn metadata(&self, path: &Path) -> Result<Metadata, HostError> {
        self.read.within(&self.absolute(path)?, files::metadata)
    }

    fn list(&self, path: &Path) -> Result<Vec<String>, HostError> {
        Ok(self.list_with_types(path)?.into_iter().map(|(name, _)| name).collect())
    }

    fn list_with_types(&self, path: &Path) -> Result<Vec<(String, Option<bool>)>, HostError> {
        self.read.within(&self.absolute(path)?, files::list)
    }

    fn open(&self, path: &Path, mode: OpenMode) -> Result<Box<dyn Stream>, HostError> {
        let path = self.absolute(path)?;
        if mode == OpenMode::ReadWrite {
            self.read.locate(&path)?;
        }
        let grant = if mode.writes() { &self.write } else { &self.read };
        let (file, _) = grant.within(&path, |root, path| files::open(root, path, mode))?;
        Ok(Box::new(file))
    }

    fn replace(&self, path: &Path, bytes: &[u8]) -> Result<(), HostError> {
        let path = self.absolute(path)?;
        let (folder, name) = self.write.target(&path)?;
        // Renaming would get round the permissions of the file itself.
        let replaced = match files::open(&folder, name.as_ref(), OpenMode::Write) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
            _ => replace_in(&folder, name.as_ref(), |file| file.write_all(bytes)),
        };
        replaced.map_err(|error| self.write.failure(&path, error))
    }

    fn remove(&self, path: &Path) -> Result<(), HostError> {
        let path = self.absolute(path)?;
        let (folder, name) = self.write.entry(&path)?;
        folder.remove_file(name).map_err(|error| self.write.failure(&path, error))
    }

    fn rename(&self, from: &Path, to: &Path) -> Result<(), HostError> {
        let (from, to) = (self.absolute(from)?, self.absolute(to)?);
        let ((old_folder, old), (new_folder, new)) =
            (self.write.entry(&from)?, self.write.entry(&to)?);
        // Otherwise a page could read a file that it may only write.
        if self.read.locate(&to).is_ok() {
            self.read.locate(from.parent().unwrap_or(&from))?;
        }
        let renamed = old_folder.symlink_metadata(&old).and_then(|found| match found.is_dir() {
            true => Err(Errno::ISDIR.into()),
            false => old_folder.rename(old, &new_folder, new),
        });
        renamed.map_err(|error| self.write.failure(&from, error))
    }

    fn lock(&self, path: &Path, watch: &Watch) -> Result<Box<dyn Any>, HostError> {
        let path = self.absolute(path)?;
        let (folder, name) = self.write.target(&path)?;
        match Lock::take(folder, &name, watch) {
            Err(HostError::Io(error)) => Err(self.write.failure(&path, error)),
            lock => Ok(Box::new(lock?)),
        }
    }

    fn make_folders(&self, path: &Path, permissions: Option<u32>) -> Result<(), HostError> {
        let path = self.absolute(path)?;
        let (root, rest) = self.write.locate(&path)?;
        files::make_folders(&root, &rest, permissions).map_err(|it| self.write.failure(&path, it))
    }

    fn user_name(&self, id: u32) -> Option<String> {
        Some(uzers::get_user_by_uid(id)?.name().to_string_lossy().into_owned())
    }

    fn connect_to_file(
        &self,
        path: &Path,
        mode: OpenMode,
        watch: &Watch,
    ) -> Result<Box<dyn Connection>, HostError> {
        let path = self.absolute(path)?;
        let (root, rest) = match self.write.locate(&path) {
            Err(_) if !mode.writes() => self.read.locate(&path),
            writable => writable,
        }?;
        database::connect_to_file(&root.join(rest), mode, watch)
    }
}

impl Process for Machine {
    fn read_input(
        &self,
        buffer: &mut [u8],
        patience: Duration,
    ) -> Result<Option<usize>, HostError> {
        match self.has_input && self.capture.is_none() {
            true => Ok(standard::read_input(buffer, patience)?),
            false => Ok(Some(0)),
        }
    }

    fn print(&self, bytes: &[u8]) -> Result<(), HostError> {
        match &self.capture {
            Some(capture) => capture.print(bytes),
            None => standard::print(bytes),
        }
    }

    fn print_error(&self, bytes: &[u8]) -> Result<(), HostError> {
        match &self.capture {
            Some(capture) => capture.print_error(bytes),
            None => Ok(io::stderr().write_all(bytes)?),
        }
    }

    fn id(&self) -> u32 {
        std::process::id()
    }
}

impl Clock for Machine {
    fn time_zone(&self) -> Option<String> {
        zone::name()
    }

    fn time_zone_file(&self) -> Option<Vec<u8>> {
        zone::file()
    }
}
