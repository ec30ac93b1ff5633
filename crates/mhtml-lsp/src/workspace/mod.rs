//! What the editor has open: its folders, its documents, and the sites that they are in.

mod disk;
mod document;
mod lines;
mod site;
mod sites;
mod uri;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crossbeam_channel::Sender;
use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};
use mhtml_eval::Location;
use mhtml_host::SITE_CONFIG;

use self::disk::DiskWatcher;
use self::document::OpenDocument;
pub(crate) use self::lines::{ColumnUnit, LineIndex};
use self::site::SiteRoot;
pub(crate) use self::sites::{MakeChecker, OpenSites, SiteNotice};
use self::uri::EditorPaths;
pub(crate) use self::uri::path_of;

pub(crate) struct EditorState<'a> {
    pub(crate) sites: OpenSites<'a>,
    pub(crate) unit: ColumnUnit,
    /// Whether the editor reports the changes on disk in its folders.
    watches_folders: bool,
    folders: BTreeSet<PathBuf>,
    documents: BTreeMap<PathBuf, OpenDocument>,
    paths: EditorPaths,
}

impl<'a> EditorState<'a> {
    /// What changes on disk, where the editor does not watch, is sent to `changes`.
    pub(crate) fn new(
        checker: MakeChecker<'a>,
        unit: ColumnUnit,
        watches_folders: bool,
        changes: Sender<PathBuf>,
    ) -> Self {
        Self {
            sites: OpenSites::new(checker, DiskWatcher::new(changes)),
            unit,
            watches_folders,
            folders: BTreeSet::new(),
            documents: BTreeMap::new(),
            paths: EditorPaths::default(),
        }
    }

    pub(crate) fn change_folders(&mut self, added: &[Uri], removed: &[Uri]) {
        for folder in removed.iter().filter_map(path_of) {
            self.folders.remove(&folder);
        }
        for uri in added {
            self.paths.learn(uri);
            self.folders.extend(path_of(uri));
        }
        self.sites.close(|_| true);
        self.open_sites();
    }

    /// Gives the document's path, unless it is of a kind that is not checked.
    pub(crate) fn open(&mut self, item: TextDocumentItem) -> Option<PathBuf> {
        let (path, TextDocumentItem { uri, version, text, .. }) = (path_of(&item.uri)?, item);
        self.paths.learn(&uri);
        self.documents.insert(path.clone(), OpenDocument { uri, version, text });
        self.open_site_of(&path);
        self.update(&path);
        Some(path)
    }

    /// Gives the document's path, if it is open.
    pub(crate) fn change(&mut self, edit: DidChangeTextDocumentParams) -> Option<PathBuf> {
        let path = self.path_if_open(&edit.text_document.text_document_identifier.uri)?;
        let document = self.documents.get_mut(&path)?;
        document.version = edit.text_document.version;
        for change in edit.content_changes {
            document.apply(change, self.unit);
        }
        self.update(&path);
        Some(path)
    }

    pub(crate) fn close(&mut self, uri: &Uri) {
        let Some(path) = self.path_if_open(uri) else { return };
        self.documents.remove(&path);
        self.update(&path);
        // Where only the open files are pages, there is now one fewer.
        if self.sites.close(|site| !site.root.is_whole && path.starts_with(&site.root.path)) {
            self.open_sites();
        }
    }

    /// The file or folder at `path` has been made, changed or removed.
    pub(crate) fn reload(&mut self, path: &Path) {
        // A site that could not be opened may have been mended.
        if self.sites.close(|site| site.is_regrouped_by(path)) || path.ends_with(SITE_CONFIG) {
            self.open_sites();
        }
        self.sites.reload(path, |it| self.documents.contains_key(it));
    }

    /// Makes the findings of all open documents current.
    pub(crate) fn refresh(&mut self) {
        for path in self.documents.keys() {
            if let Some(analysis) = self.sites.analysis(path) {
                analysis.refresh(path);
            }
        }
    }

    pub(crate) fn version(&self, path: &Path) -> Option<i32> {
        self.documents.get(path).map(|it| it.version)
    }

    /// How the lines of an open document end.
    pub(crate) fn line_end(&self, uri: &Uri) -> &'static str {
        let has_crlf = self.documents.values().any(|it| it.uri == *uri && it.text.contains("\r\n"));
        if has_crlf { "\r\n" } else { "\n" }
    }

    pub(crate) fn uri_of(&self, path: &Path) -> Uri {
        self.documents.get(path).map_or_else(|| self.paths.uri_of(path), |it| it.uri.clone())
    }

    /// The lines of `text`, which is the analysis's text of the file at `path`.
    pub(crate) fn lines<'t>(&self, path: &Path, text: &'t str) -> LineIndex<'t> {
        let shown = self.documents.get(path).map_or("", |it| &it.text);
        LineIndex::new(text, self.unit).shown_as(shown)
    }

    /// The places as the protocol has them. It is quickest if those of a file follow each other.
    pub(crate) fn locations(&self, places: &[Location]) -> Vec<lsp_types::Location> {
        let by_file = places.chunk_by(|one, next| one.file() == next.file());
        let all = by_file.flat_map(|places| {
            let path = Path::new(places[0].file());
            let (uri, lines) = (self.uri_of(path), self.lines(path, places[0].source()));
            places
                .iter()
                .map(move |it| lsp_types::Location::new(uri.clone(), lines.range(it.span())))
        });
        all.collect()
    }

    /// A file may be open under a second name too. Only the one that was opened last counts.
    fn path_if_open(&self, uri: &Uri) -> Option<PathBuf> {
        self.documents.iter().find(|(_, it)| it.uri == *uri).map(|(path, _)| path.clone())
    }

    fn update(&mut self, path: &Path) {
        let text = self.documents.get(path).map(|it| lines::normalized(&it.text));
        self.sites.update(path, text.as_deref());
    }

    fn open_sites(&mut self) {
        for path in Vec::from_iter(self.documents.keys().cloned()) {
            self.open_site_of(&path);
            self.update(&path);
        }
    }

    fn open_site_of(&mut self, path: &Path) {
        let is_in_folder = path.ancestors().any(|it| self.folders.contains(it));
        self.sites.open(SiteRoot::of(path, &self.folders), self.watches_folders && is_in_folder);
    }
}
