//! How a page starts when it is run as a program.

use std::path::{Component, Path, PathBuf};

use mhtml_eval::{Array, Call, Package, Ref, Result, Session, Text, Value};

use crate::Machine;

/// The name of the file that configures a site, and marks its root.
pub const SITE_CONFIG: &str = "_config.mhtml";

/// The root of the site that has the file or folder at `path`: the nearest folder that has a
/// [`SITE_CONFIG`]. The search goes no higher than the working directory, and so not at all from a
/// place outside that.
pub fn site_root(path: &Path) -> Option<PathBuf> {
    let (here, path) = (std::env::current_dir().ok()?, std::path::absolute(path).ok()?);
    let folder = if path.is_dir() { path.canonicalize().ok()? } else { folder_of(&path) };
    let mut folders = folder.ancestors().take_while(|it| *it == folder || it.starts_with(&here));
    folders.find(|it| it.join(SITE_CONFIG).is_file()).map(Into::into)
}

/// One run of a page from a command line: the variables that it starts with, and where it reads.
///
/// The environment and the arguments are data. The page's own name is source.
///
/// ```
/// use mhtml_eval::{Engine, Page};
/// use mhtml_host::Standalone;
///
/// let standalone = Standalone::new("/srv", "hello.mhtml").environment([("TZ", "UTC")]);
/// let mut session = Engine::builder().host(standalone.host()).build().session();
/// standalone.start(&mut session)?;
/// assert_eq!(session.render(&Page::script("hello.mhtml", "Hello"))?, "Hello");
/// # Ok::<(), mhtml_eval::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Standalone {
    machine: Machine,
    folder: PathBuf,
    root: Option<PathBuf>,
    file: Text,
    version: Text,
    arguments: Vec<Text>,
    command_line: Vec<Text>,
    environment: Vec<(Text, Text)>,
}

impl Standalone {
    /// A run of `file`, named as it was typed in `working_directory`. Standard input is `-`.
    pub fn new(working_directory: impl AsRef<Path>, file: impl AsRef<Path>) -> Self {
        let (machine, file) = (Machine::new(working_directory), file.as_ref());
        Self {
            folder: folder_of(&machine.working_directory().join(file)),
            root: None,
            file: Text::source(&file.to_string_lossy()),
            version: Text::new(),
            arguments: Vec::new(),
            command_line: Vec::new(),
            environment: Vec::new(),
            machine,
        }
    }

    /// Makes the file a page of the site at `root`, which is [above it](site_root). Web paths then
    /// start there, and the page may read all of the site.
    pub fn in_site(self, root: &Path) -> Self {
        Self { machine: self.machine.allow_read(root), root: Some(root.into()), ..self }
    }

    /// Sets `mhtml::version`.
    pub fn version(self, version: &str) -> Self {
        Self { version: Text::source(version), ..self }
    }

    /// Sets what follows the file in `mhtml::program-arguments`.
    pub fn arguments(self, words: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self { arguments: words.into_iter().map(data).collect(), ..self }
    }

    /// Sets `mhc::argv`, which starts with the program's name.
    pub fn command_line(self, words: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self { command_line: words.into_iter().map(data).collect(), ..self }
    }

    /// Sets the package `env`. Its `PATH` is also `mhtml::exec-path`.
    pub fn environment(
        self,
        variables: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Self {
        let variables = variables.into_iter().map(|(name, value)| (data(name), data(value)));
        Self { environment: variables.collect(), ..self }
    }

    /// A host that may read below the working directory and below the file's folder.
    pub fn host(&self) -> Machine {
        self.machine.clone().allow_read("").allow_read(&self.folder)
    }

    /// Gives `session` the variables. The caller's own, such as those of `--set`, come afterwards.
    pub fn start(&self, session: &mut Session) -> Result<()> {
        session.act(|call| {
            self.describe_page(call)?;
            self.describe_process(call)
        })
    }

    fn describe_page(&self, call: &mut Call<'_>) -> Result<()> {
        let text = |path: &Path| Text::source(path.to_string_lossy().trim_end_matches('/'));
        let prefix = text(self.root.as_ref().unwrap_or(&self.folder));
        if self.root.is_some() {
            let folder = text(&self.folder);
            call.set(
                &"mhtml::relative-prefix".into(),
                folder.slice(prefix.len()..folder.len()).into(),
            )?;
            call.set(&"mhtml::document-root".into(), prefix.clone().into())?;
        }
        let name = self.file.rsplit_once('/').map_or(self.file.as_str(), |(_, name)| name);
        call.set(&"mhtml::include-prefix".into(), prefix.into())?;
        call.set(&"mhtml::current-doc".into(), self.file.subtext(name).into())?;
        call.set(&"mhtml::version".into(), self.version.clone().into())?;
        call.set(&"mhc::script-name".into(), self.file.clone().into())
    }

    fn describe_process(&self, call: &mut Call<'_>) -> Result<()> {
        let arguments = array(std::iter::once(&self.file).chain(&self.arguments));
        call.replace(&"mhtml::program-arguments".into(), arguments.clone());
        call.replace(&"default::program-arguments".into(), arguments);
        call.replace(&"mhc::argv".into(), array(&self.command_line));
        let package = Package::named("env");
        for (name, value) in &self.environment {
            call.set(&Ref::new(&package, name), value.clone().into())?;
            if name.as_str() == "PATH" {
                call.set(&"mhtml::exec-path".into(), value.clone().into())?;
            }
        }
        Ok(())
    }
}

/// The folder of an absolute path, without dots. Only `..` needs a look at the disk.
fn folder_of(file: &Path) -> PathBuf {
    let folder: PathBuf = file.parent().unwrap_or(file).components().collect();
    let climbs = folder.components().any(|component| component == Component::ParentDir);
    climbs.then(|| folder.canonicalize().ok()).flatten().unwrap_or(folder)
}

fn data(text: impl AsRef<str>) -> Text {
    Text::data(text.as_ref())
}

fn array<'a>(words: impl IntoIterator<Item = &'a Text>) -> Array {
    words.into_iter().cloned().map(Value::from).collect()
}
