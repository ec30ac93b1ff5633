//! A scratch site in `site`, which is built into `out`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use mhtml_build::{BuildReport, Builder};
use mhtml_eval::EngineBuilder;
use mhtml_host::Machine;
use mhtml_site::Website;
use tempfile::TempDir;

pub(crate) const RECORD: &str = "../out/.mhtml-build/record";

pub(crate) struct Project(TempDir);

impl Project {
    pub(crate) fn of(files: &[(&str, &str)]) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        fs::create_dir(project.path("")).unwrap();
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    /// The absolute path of a name in the site, or in `../`.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        let top = self.0.path().canonicalize().unwrap();
        name.strip_prefix("../").map_or_else(|| top.join("site").join(name), |it| top.join(it))
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// Saves as many editors do: writes another file, and renames it.
    pub(crate) fn save_by_rename(&self, name: &str, text: &str) {
        self.write("../draft", text);
        self.rename("../draft", name);
    }

    pub(crate) fn rename(&self, from: &str, to: &str) {
        fs::rename(self.path(from), self.path(to)).unwrap();
    }

    pub(crate) fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    pub(crate) fn link(&self, name: &str, target: &str) {
        std::os::unix::fs::symlink(target, self.path(name)).unwrap();
    }

    /// Pages may write below `_saved`, and read below `../shared` too.
    pub(crate) fn website(&self, engine: EngineBuilder) -> Website {
        let host =
            Machine::new(self.path("")).allow_read(self.path("../shared")).allow_write("_saved");
        Website::new(engine, self.path("")).unwrap().host(host)
    }

    pub(crate) fn builder(&self, output: &str) -> mhtml_eval::Result<Builder> {
        Builder::new(self.website(mhtml_stdlib::builder()), self.path(output))
    }

    pub(crate) fn build(&self) -> BuildReport {
        self.build_into("../out")
    }

    pub(crate) fn build_into(&self, output: &str) -> BuildReport {
        self.builder(output).unwrap().build().unwrap()
    }

    pub(crate) fn build_site(&self, website: Website) -> BuildReport {
        Builder::new(website, self.path("../out")).unwrap().build().unwrap()
    }

    pub(crate) fn build_with(&self, config: &str) -> BuildReport {
        self.write("../config", config);
        self.build_site(self.website(mhtml_stdlib::builder()).config(self.path("../config")))
    }

    /// Each file below `folder` with its text, and each folder with a `/`, but for the record's.
    pub(crate) fn tree(&self, folder: &str) -> BTreeMap<String, String> {
        let mut tree = BTreeMap::new();
        list(&self.path(folder), "", &mut tree);
        tree
    }

    #[track_caller]
    pub(crate) fn assert_output(&self, expected: &[(&str, &str)]) {
        let tree = self.tree("../out");
        let files = tree.iter().filter(|(name, _)| !name.ends_with('/'));
        assert_eq!(Vec::from_iter(files.map(|(name, text)| (&**name, &**text))), expected);
    }
}

fn list(folder: &Path, prefix: &str, tree: &mut BTreeMap<String, String>) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        if !entry.path().is_dir() {
            tree.insert(name, String::from_utf8_lossy(&fs::read(entry.path()).unwrap()).into());
        } else if name != ".mhtml-build" {
            list(&entry.path(), &format!("{name}/"), tree);
            tree.insert(name + "/", String::new());
        }
    }
}

/// Each failure as `path: message`.
pub(crate) fn failures(report: &BuildReport) -> Vec<String> {
    report
        .failures
        .iter()
        .map(|(path, it)| format!("{}: {}", path.display(), it.message()))
        .collect()
}
