//! What is known of data files and migrations. Many pages share them, so each is read once until it changes.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;
use mhtml_eval::{
    Engine, Files, Host, Limits, Location, MemoryHost, Page, Result, SqlSchema, Text,
};

use crate::Checker;
use crate::facts::{DataSource, ValueSource};

/// A data file that needs more memory to load is not looked into.
const DATA_MEMORY: usize = 128 << 20;

pub(crate) type LoadSchema = fn(&dyn Host, Option<&Path>) -> Box<dyn SqlSchema>;

/// Each value has the fingerprints of the files that it was made of.
#[derive(Default)]
pub(crate) struct SourceCache {
    data: Mutex<HashMap<DataKey, (u64, ValueSource)>>,
    schemas: Mutex<HashMap<Option<PathBuf>, KnownSchema>>,
    /// The extensions of the names in each folder of data.
    folders: Mutex<HashMap<PathBuf, BTreeSet<String>>>,
}

/// A file, and the keywords that it is read with.
type DataKey = (PathBuf, Vec<(String, String)>);
type KnownSchema = (Option<Vec<(String, u64)>>, Box<dyn SqlSchema>);

/// A host that lends only the files of another.
struct FilesOnly(Arc<dyn Host>);

impl Host for FilesOnly {
    fn files(&self) -> &dyn Files {
        self.0.files()
    }
}

impl Checker {
    /// The lists and records of a data file. The files of a folder are too many to read, and too unlike.
    pub(crate) fn data(&self, file: &DataSource) -> ValueSource {
        let Some(host) = self.host.as_ref().filter(|it| it.files().list(&file.path).is_err())
        else {
            return ValueSource::Unknown;
        };
        let (key, fingerprint) =
            ((file.path.clone(), file.keywords.clone()), host.files().fingerprint(&file.path));
        if let Some((_, known)) =
            locked(&self.cache.data).get(&key).filter(|it| Some(it.0) == fingerprint)
        {
            return known.clone();
        }
        let loaded = self.load(host, file).unwrap_or(ValueSource::Unknown);
        locked(&self.cache.data).extend(fingerprint.map(|it| (key, (it, loaded.clone()))));
        loaded
    }

    /// Lets the tag itself read the file, since only that knows the formats and its keywords.
    fn load(&self, host: &Arc<dyn Host>, file: &DataSource) -> Result<ValueSource> {
        let engine = Engine::builder().sections(self.engine.sections().iter().copied());
        let engine = engine
            .host(FilesOnly(host.clone()))
            .limits(Limits::default().memory(DATA_MEMORY))
            .build();
        let quoted =
            |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
        let (folder, name) =
            (file.path.parent().unwrap_or(&file.path), file.path.file_name().unwrap_or_default());
        let keywords = String::from_iter(
            file.keywords.iter().map(|(name, value)| format!(" {name}={}", quoted(value))),
        );
        let call = format!("<{} {} loaded{keywords}>", file.tag, quoted(&name.to_string_lossy()));
        let (mut session, mut loaded) = (engine.session(), ValueSource::Unknown);
        session.set(
            "mhtml::include-prefix",
            Text::source(folder.to_string_lossy().trim_end_matches('/')),
        )?;
        session.run(&Page::new("", call))?;
        session.act(|call| {
            let place = Location::in_text(file.path.display().to_string(), "", 0..0);
            if let Some(value) = call.whole(&"loaded".into()) {
                loaded = ValueSource::of_data(&value, Some(&place));
            }
            Ok(())
        })?;
        Ok(loaded)
    }

    /// Gives `work` the schema that the migrations in `folder` make.
    pub(crate) fn with_schema<T>(
        &self,
        load: LoadSchema,
        folder: Option<&Path>,
        work: impl FnOnce(&mut dyn SqlSchema) -> T,
    ) -> T {
        let nothing = MemoryHost::default();
        let host = self.host.as_deref().unwrap_or(&nothing);
        let mut names = folder.and_then(|it| host.files().list(it).ok()).unwrap_or_default();
        names.sort();
        let fingerprint =
            |name: String| Some((name.clone(), host.files().fingerprint(&folder?.join(name))?));
        let fingerprints = names.into_iter().map(fingerprint).collect::<Option<Vec<_>>>();
        let (key, mut schemas) = (folder.map(Path::to_owned), locked(&self.cache.schemas));
        schemas.retain(|other, (known, _)| {
            *other != key || (known.is_some() && *known == fingerprints)
        });
        work(&mut *schemas.entry(key).or_insert_with(|| (fingerprints, load(host, folder))).1)
    }

    /// The extensions of the names in a folder, if `path` is one.
    pub(crate) fn extensions_in(&self, path: &Path) -> Option<BTreeSet<String>> {
        let mut folders = locked(&self.cache.folders);
        if !folders.contains_key(path) {
            let names = self.host.as_ref()?.files().list(path).ok()?;
            let found =
                BTreeSet::from_iter(names.iter().filter_map(|it| Some(it.rsplit_once('.')?.1)));
            folders.insert(path.to_owned(), found.into_iter().map(String::from).collect());
        }
        folders.get(path).cloned()
    }
}

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
