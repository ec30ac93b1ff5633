//! A tag's access to the host, to files and to the page as a whole.

use std::io;
use std::path::Path;
use std::sync::Arc;

use crate::error::{Error, Jump, Result};
use crate::escape::{Escape, Escaper, check_unescaped};
use crate::host::Host;
use crate::limits::Charge;
use crate::output::OutputWriter;
use crate::run::{Block, Call, OutputPiece, Page};
use crate::source::Extent;
use crate::value::{Bytes, Text, Value};

impl Call<'_> {
    /// The outside world.
    pub fn host(&self) -> &Arc<dyn Host> {
        self.session.host()
    }

    /// Reads a file within the memory limit. The outer error, such as a refusal, ends the page;
    /// the inner one is an ordinary failure, such as a missing file.
    pub fn read_file(&mut self, path: &Path) -> Result<io::Result<Vec<u8>>> {
        self.session.read_file(path)
    }

    /// As [`read_file`](Self::read_file), [decoded](crate::Files::decode) from `charset`, or else as a page is.
    pub fn read_text(&mut self, path: &Path, charset: Option<&str>) -> Result<io::Result<String>> {
        self.session.read_text(path, charset)
    }

    /// What `parse` makes of the file at `path`. If the host gives [fingerprints](crate::Files::fingerprint),
    /// the engine keeps that for all its sessions until the file changes, and it counts against the
    /// memory of none of them.
    ///
    /// `parse` must evaluate nothing, and depend only on the file and on `manner`, which tells apart
    /// the ways in which one file is read.
    pub fn parse_once(
        &mut self,
        path: &Path,
        manner: &str,
        parse: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        self.session.meter.poll()?;
        let Some(fingerprint) = self.host().files().fingerprint(path) else { return parse(self) };
        let engine = self.session.engine.clone();
        // A session may hold on to values that the engine has dropped, so its share is bounded too.
        let has_room = self.session.files.shared_bytes < engine.0.options.limits.memory;
        let (value, bytes) = engine.0.parsed.value((path, manner), fingerprint, || {
            Ok((
                parse(self)?,
                has_room && self.host().files().fingerprint(path) == Some(fingerprint),
            ))
        })?;
        self.session.files.shared_bytes = self.session.files.shared_bytes.saturating_add(bytes);
        Ok(value)
    }

    /// The source file at `path`, unless there is none. A render asks its host once for each
    /// file, and the engine keeps what it has read of one for as long as its text stays the same.
    pub fn load(&mut self, path: &Path) -> Result<Option<Page>> {
        self.session.load(path)
    }

    /// If the call is written in one of the engine's [templates](crate::EngineBuilder::templates),
    /// the folder of that file, from theirs: empty, or as in `/admin/parts`.
    pub fn template_folder(&self) -> Option<Text> {
        let root = self.session.engine.0.options.templates.as_ref()?.prefix();
        let place = self.site.location()?;
        let path = place.file().strip_prefix(root).filter(|path| path.starts_with('/'))?;
        Some(Text::source(path.rsplit_once('/')?.0))
    }

    /// Makes [`load`](Self::load) ask the host again. A tag that may have changed a file says so.
    pub fn files_changed(&mut self) {
        self.session.files.loaded.clear();
    }

    /// Declares that the result depends on a file that the tag reads by itself, and not through
    /// the host. A site's build then renders the page again when that file changes. Call this
    /// before reading. A relative path starts at the working directory of the process.
    pub fn depends_on(&mut self, path: &Path) {
        self.session.host().files().note_input(Some(path));
    }

    /// Declares that the result may differ though no file has changed, as that of a query does.
    /// A site's build then renders the page every time.
    pub fn never_cache(&mut self) {
        self.session.host().files().note_input(None);
    }

    /// Evaluates a file in the current package, and adds what it gives to the tag's result.
    pub fn include(&mut self, page: &Page) -> Result<()> {
        self.session.include(page, self.site)
    }

    /// Writes to the host's standard output at once, with data escaped.
    pub fn print(&mut self, text: &Text) -> Result<()> {
        self.session.print(OutputPiece::Text(text.clone()), self.site)
    }

    /// As [`print`](Self::print), with bytes.
    pub fn print_bytes(&mut self, bytes: &Bytes) -> Result<()> {
        self.session.print_bytes(bytes, self.site)
    }

    /// `text` as it would be written if it were a whole file of the sort that `escape` is for. This
    /// warns of each URL that it replaces.
    pub fn escaped_as(&mut self, escape: Escape, text: &Text) -> Result<String> {
        if [escape, self.session.escape].contains(&Escape::None) {
            return check_unescaped(text).map(|()| text.to_string()).map_err(|it| it.error);
        }
        let mut escaper = Escaper::new(escape, true).for_one_piece();
        self.session.escape_with(&mut escaper, text, |_| self.site.location())
    }

    /// Changes how this render writes data.
    pub fn set_escape(&mut self, escape: Escape) {
        if std::mem::replace(&mut self.session.escape, escape) != escape {
            self.session.printer = None;
        }
    }

    /// All that the page has output before the outermost call in progress, not yet escaped.
    pub fn output_so_far(&mut self) -> Result<Text> {
        let text = self.session.out.page.settled_text()?;
        self.note_data(text.has_data());
        self.session.meter.weigh(text.len())?;
        Ok(text)
    }

    /// Replaces what [`output_so_far`](Self::output_so_far) gives.
    pub fn set_output_so_far(&mut self, text: Text) {
        self.session.out.page.replace_settled(text);
    }

    /// Rewrites all that the page has output, with what the calls in progress have added to it, as
    /// a chosen branch or a loop does. From inside an argument that has a partial value, it reaches
    /// only the [`output_so_far`](Self::output_so_far). `rewrite` may be called twice.
    pub fn rewrite_output(&mut self, rewrite: impl Fn(&Text) -> Result<Text>) -> Result<()> {
        self.session.out.rewrite_all(rewrite)?;
        self.session.meter.poll()
    }

    /// The source that follows the outermost call in progress, in its file and then in each file
    /// that includes that one.
    pub fn unread_source(&mut self) -> Result<Text> {
        let text = self.session.files.unread()?;
        self.note_data(text.has_data());
        Ok(text)
    }

    /// Replaces each file's part of the [`unread_source`](Self::unread_source).
    pub fn rewrite_unread_source(
        &mut self,
        rewrite: impl FnMut(&Text) -> Result<Text>,
    ) -> Result<()> {
        self.session.files.rewrite_unread(rewrite)
    }

    /// Makes the lines tidy from this call to the end of its file. A line of calls that write nothing
    /// then leaves no trace, and nor does one with only a container's opener or closer.
    ///
    /// It is an error unless the call is written in a file, outside any other.
    pub fn tidy_lines(&mut self) -> Result<()> {
        let Extent { source, span } = &self.site.opener;
        if !self.session.files.is_outermost(self.site) {
            let message = format!("<{}> cannot stand inside another tag", self.site.name());
            return Err(Error::new(message).with_hint("put it on the first line of the file"));
        }
        source.tidy_lines_from(span.end);
        let configuration = self.session.files.configuration.as_ref();
        if configuration.is_some_and(|page| page.name() == source.name()) {
            self.session.vars.tidy_all_files();
        }
        Ok(())
    }

    /// Ends the page from any depth, with `output` in place of all its output. Return what this
    /// gives.
    pub fn end_page(&mut self, output: Value) -> Result<Value> {
        (self.session.returned, self.session.binary) = (output, None);
        Err(Error::jump(Jump::EndPage))
    }

    /// As [`end_page`](Self::end_page), with bytes.
    pub fn end_page_with_bytes(&mut self, output: Bytes) -> Result<Value> {
        let ending = self.end_page(Value::EMPTY);
        self.session.binary = Some(output);
        ending
    }

    /// As [`end_page`](Self::end_page), with what `body` writes and then returns. That is a page of
    /// its own: its output starts empty, and `<break>` and `<return>` end only it.
    pub fn end_page_with(
        &mut self,
        body: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let old = std::mem::replace(&mut self.session.out, OutputWriter::new(false));
        self.session.files.make_top_level(self.site);
        let written = self
            .run_loop(|call| body(call).and_then(|rest| call.write(&rest)))
            .and_then(|returned| self.write(&returned));
        // The calls in progress still hold places in the old output.
        let new = std::mem::replace(&mut self.session.out, old);
        written?;
        self.end_page(new.into_page().take_text()?.into())
    }

    /// The output that the page ends with, if `jump` is the end of the page on its way.
    pub fn ending(&self, jump: &Error) -> Option<&Value> {
        (jump.as_jump() == Some(Jump::EndPage)).then_some(&self.session.returned)
    }

    /// Saves source for [`Session::run_deferred`](crate::Session::run_deferred).
    pub fn defer(&mut self, block: &Block) {
        self.session.deferred.push_back((block.clone(), Charge::new(2 * size_of::<Block>())));
    }

    /// What [`set_exit_status`](Self::set_exit_status) has set, or 0.
    pub fn exit_status(&self) -> i32 {
        self.session.exit_status()
    }

    /// Sets what [`Session::exit_status`](crate::Session::exit_status) gives.
    pub fn set_exit_status(&mut self, status: i32) {
        self.session.exit_status = Some(status);
    }
}
