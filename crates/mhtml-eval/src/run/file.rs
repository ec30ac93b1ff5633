//! Loads and evaluates source files.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use triomphe::Arc;

use super::{Block, Page, Session, Site};
use crate::error::{Error, Location, Result};
use crate::host::HostError;
use crate::limits::memory;
use crate::source::SourceText;
use crate::value::{Text, Value};

#[derive(Default)]
pub(crate) struct OpenFiles {
    /// The files being evaluated, outermost first.
    open: Vec<ActiveFile>,
    /// So that a file included in a loop is read from the host once.
    pub(crate) loaded: HashMap<PathBuf, Page>,
    /// The bytes of data files that this session has had without being charged for them.
    pub(crate) shared_bytes: usize,
    pub(crate) last_page: Option<Page>,
    /// The file that is being [run as a configuration](Session::configure).
    pub(crate) configuration: Option<Page>,
}

struct ActiveFile {
    source: Arc<SourceText>,
    /// Where the call in progress starts, and where reading goes on after it.
    call: usize,
    resume: usize,
    /// What to read there instead of the file's own text.
    rewritten: Option<Text>,
    /// The address of the call in progress, if what it writes goes straight to the page's output.
    top_level_call: Option<usize>,
}

impl ActiveFile {
    fn unread(&self) -> Text {
        let text = &self.source.text;
        self.rewritten.clone().unwrap_or_else(|| text.slice(self.resume..text.len()))
    }
}

impl OpenFiles {
    /// What to blame for output whose call is not known.
    pub(crate) fn start_of_last_page(&self) -> Option<Location> {
        self.last_page.as_ref().map(|page| page.location(0..0))
    }

    pub(crate) fn unread(&self) -> Result<Text> {
        self.open.iter().rev().try_fold(Text::new(), |text, file| text.concat(&file.unread()))
    }

    pub(crate) fn rewrite_unread(
        &mut self,
        mut rewrite: impl FnMut(&Text) -> Result<Text>,
    ) -> Result<()> {
        for file in &mut self.open {
            let unread = file.unread();
            let rewritten = rewrite(&unread)?;
            if rewritten != unread {
                file.rewritten = Some(rewritten);
            }
        }
        Ok(())
    }

    /// Notes that what the call at `site` writes goes straight to the page's output.
    pub(crate) fn make_top_level(&mut self, site: &Site) {
        if let Some(file) = self.open.last_mut() {
            file.top_level_call = Some(address(site));
        }
    }

    /// Whether the call at `site` is written in the file that is being evaluated, inside no other.
    pub(crate) fn is_outermost(&self, site: &Site) -> bool {
        let is_in = |file: &ActiveFile| Arc::ptr_eq(&file.source, &site.opener.source);
        self.open.last().is_some_and(|file| is_in(file) && file.call == site.opener.span.start)
    }

    fn is_top_level(&self, site: &Site) -> bool {
        self.open.last().is_some_and(|file| file.top_level_call == Some(address(site)))
    }
}

fn address(site: &Site) -> usize {
    std::ptr::from_ref(site).addr()
}

fn unreadable(path: &Path, error: HostError) -> Error {
    Error::from(error).reworded(|cause| format!("cannot read {}: {cause}", path.display()))
}

impl Session {
    /// The bytes of a file, or the ordinary failure that keeps it from being read.
    pub(crate) fn read_file(&mut self, path: &Path) -> Result<std::io::Result<Vec<u8>>> {
        self.meter.poll()?;
        match self.host().files().read(path, memory::room()) {
            Ok(bytes) => memory::check(bytes.len()).map(|()| Ok(bytes)),
            Err(HostError::Io(error)) => Ok(Err(error)),
            Err(error) => Err(error.into()),
        }
    }

    /// As `read_file`, decoded.
    pub(crate) fn read_text(
        &mut self,
        path: &Path,
        charset: Option<&str>,
    ) -> Result<std::io::Result<String>> {
        let bytes = match self.read_file(path)? {
            Ok(bytes) => bytes,
            Err(error) => return Ok(Err(error)),
        };
        // A byte of another charset may become three.
        memory::check(4 * bytes.len())
            .or_else(|error| str::from_utf8(&bytes).map(drop).or(Err(error)))?;
        self.host().files().decode(bytes, charset).map(Ok).map_err(|error| unreadable(path, error))
    }

    pub(crate) fn load(&mut self, path: &Path) -> Result<Option<Page>> {
        if let Some(page) = self.files.loaded.get(path) {
            return Ok(Some(page.clone()));
        }
        let page = match self.read_text(path, None)?.map_err(HostError::Io) {
            Ok(text) => Some(self.engine.file(path, text)),
            Err(error) if error.is_not_found() => None,
            Err(error) => return Err(unreadable(path, error)),
        };
        if let Some(page) = page.as_ref().filter(|_| self.is_optimized()) {
            self.files.loaded.insert(path.to_owned(), page.clone());
        }
        Ok(page)
    }

    /// Evaluates a file for the call at `site`.
    pub(crate) fn include(&mut self, page: &Page, site: &Site) -> Result<()> {
        let top_level = self.files.is_top_level(site);
        self.nested(|session| session.run_file(page, top_level)).map_err(|error| site.chain(error))
    }

    /// Evaluates a file into the output. It is `top_level` if no call but includes is in progress.
    pub(crate) fn run_file(&mut self, page: &Page, top_level: bool) -> Result<()> {
        let mut block = page.0.clone();
        loop {
            let (source, resume) = (block.source.clone(), block.span.start);
            self.files.open.push(ActiveFile {
                source,
                call: resume,
                resume,
                rewritten: None,
                top_level_call: None,
            });
            let result = self.run_until_rewritten(&block, top_level);
            let file = self.files.open.pop();
            result?;
            let Some(ActiveFile { source, resume, rewritten: Some(rest), .. }) = file else {
                return Ok(());
            };
            // The text that was read stays in front, so that lines keep their numbers.
            let text = source.text.slice(0..resume).concat(&rest)?;
            block = Arc::new(Block::of_file(source.rewritten(text), resume));
        }
    }

    fn run_until_rewritten(&mut self, block: &Block, top_level: bool) -> Result<()> {
        let level = self.files.open.len() - 1;
        let outcome = self.walk(block, |session, step| {
            let result = session.write_literal(step).and_then(|()| {
                let file = &mut session.files.open[level];
                (file.call, file.resume) = (step.call_start(), step.end);
                if step.has_call() && top_level {
                    file.top_level_call = Some(address(step.node.site()));
                    session.out.page.settle();
                }
                session.write_call(step)
            });
            match result {
                Ok(()) if !step.is_last && session.files.open[level].rewritten.is_none() => {
                    ControlFlow::Continue(())
                }
                result => ControlFlow::Break(result.map(|()| Value::EMPTY).into()),
            }
        });
        outcome.into_result().map(drop)
    }
}
