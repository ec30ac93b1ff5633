//! Puts the files of one page aside, each as soon as it is made.

use std::collections::BTreeMap;
use std::sync::Arc;

use mhtml_eval::{Location, Result, Text};
use mhtml_host::Encoding;
use mhtml_stdlib::web::Emission;

use crate::claims::twice;
use crate::digest::Digest;
use crate::folder::{Folder, Staged};
use crate::job::{Job, Workshop};
use crate::record::Entry;
use crate::render::encode;

/// The outputs of one page so far.
pub(crate) struct Staging {
    folder: Arc<Folder>,
    source: String,
    own_output: String,
    encoding: Encoding,
    options: Digest,
    /// What the last build made of the page.
    old: Entry,
    files: Files,
}

#[derive(Default)]
struct Files {
    entry: Entry,
    staged: Vec<(String, Staged)>,
    emitted_at: BTreeMap<String, Option<Location>>,
}

impl Staging {
    pub(crate) fn new(workshop: &Workshop<'_>, job: &Job, encoding: Encoding) -> Self {
        let old =
            workshop.record.sources.get(&job.source.path).filter(|_| !workshop.site.is_forced);
        let old = old.map(|it| Entry {
            inputs: None,
            outputs: it.outputs.clone(),
            emitted: it.emitted.clone(),
        });
        Self {
            folder: workshop.folder.clone(),
            source: job.source.path.clone(),
            own_output: job.own_output().to_owned(),
            encoding,
            options: Digest::of((workshop.options, encoding.name())),
            old: old.unwrap_or_default(),
            files: Files::default(),
        }
    }

    /// A page whose text is as it was in the last build is not escaped again.
    pub(crate) fn add(&mut self, page: Emission<'_, '_>) -> Result<()> {
        let path = page.path().to_owned();
        let is_repeated = self.files.emitted_at.insert(path.clone(), page.location()).is_some();
        if is_repeated || path == self.own_output {
            let hint = "two records may have the same name or slug, or one may have a blank one";
            return Err(twice(&path, &self.source).with_hint(hint).at(page.location()));
        }
        let input = Digest::of((self.options, &path, of_parts(page.body())));
        let old = self.old.outputs.get(&path).copied();
        let is_same = |it: &Digest| self.old.emitted.contains(&Digest::of((input, it)));
        let output = match old.filter(|it| is_same(it) && self.folder.holds(&path, *it)) {
            Some(output) => output,
            None => {
                self.stage(&path, &encode(&path, page.finish()?.text().into(), self.encoding)?)?
            }
        };
        self.files.entry.emitted.insert(Digest::of((input, output)));
        self.files.entry.outputs.insert(path, output);
        Ok(())
    }

    /// Adds the page's own output, and gives all the files to its job.
    pub(crate) fn finish(&mut self, own: &[u8], job: &mut Job) -> Result<()> {
        let path = self.own_output.clone();
        let output = self.stage(&path, own)?;
        self.files.entry.outputs.insert(path, output);
        let Files { entry, staged, emitted_at } = std::mem::take(&mut self.files);
        (job.entry, job.staged, job.emitted_at) = (entry, staged, emitted_at);
        Ok(())
    }

    /// A file that would come out the same is left alone, so that it keeps its time.
    fn stage(&mut self, path: &str, bytes: &[u8]) -> Result<Digest> {
        let digest = Digest::of_bytes(bytes);
        if !self.folder.holds(path, digest) {
            self.files.staged.push((path.into(), self.folder.stage(path, bytes)?.0));
        }
        Ok(digest)
    }
}

/// Stands for the characters of a text, and for which of them are data.
fn of_parts(text: &Text) -> [Digest; 2] {
    let parts =
        text.parts().map(|(kind, part)| ((part.len() as u64) << 8 | kind as u64).to_le_bytes());
    [text.as_bytes(), Vec::from_iter(parts).as_flattened()].map(Digest::of_bytes)
}
