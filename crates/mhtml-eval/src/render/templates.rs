//! Renders files by their names in the folder of templates.

use std::path::Path;

use crate::error::{Error, ErrorKind, Result, excerpt, nearest};
use crate::run::{Call, Engine, Page, Session};
use crate::value::{Text, Value};

/// The variables from which includes find their way.
pub(super) const ROOT: &str = "mhtml::include-prefix";
const FOLDER: &str = "mhtml::relative-prefix";
const DOCUMENT: &str = "mhtml::current-doc";

impl Engine {
    /// Words that say so, if pages are to read from a folder on the disk that is not there.
    pub(super) fn missing_folder(&self) -> Option<String> {
        let options = &self.0.options;
        let folder = options.templates.as_ref().filter(|_| options.host.is_none())?;
        Some(format!("there is no folder {}", folder.missing()?.display()))
    }
}

impl Session {
    /// As [`render`](Self::render), for a file of the [templates](crate::EngineBuilder::templates).
    /// `name` is its path from their folder, with `/` between the parts.
    ///
    /// # Errors
    /// [`ErrorKind::TemplateNotFound`] if there is no such file, or the name has a `..`. Otherwise,
    /// if the page fails.
    pub fn render_file(&mut self, name: &str) -> Result<String> {
        self.render_with(|call| run_template(call, name))
    }

    /// Runs a file of the [templates](crate::EngineBuilder::templates) for its definitions and
    /// variables. All output so far is dropped.
    ///
    /// # Errors
    /// As for [`render_file`](Self::render_file).
    pub fn import(&mut self, name: &str) -> Result<()> {
        let result = self.act(|call| run_template(call, name));
        self.discard_output();
        result
    }
}

fn run_template(call: &mut Call<'_>, name: &str) -> Result<()> {
    let page = enter(call, name)?;
    call.session.run_page(&page)
}

/// Loads a template, and makes it the main page.
fn enter(call: &mut Call<'_>, name: &str) -> Result<Page> {
    let not_found = || {
        let message = format!("there is no template `{}`", excerpt(name));
        Error::with_kind(ErrorKind::TemplateNotFound, message)
    };
    let parts = Vec::from_iter(name.split('/').filter(|part| !matches!(*part, "" | ".")));
    let Some((file, folders)) = parts.split_last().filter(|_| !parts.contains(&"..")) else {
        return Err(not_found().with_hint("name a file below the folder of templates"));
    };
    let folder = String::from_iter(folders.iter().flat_map(|folder| ["/", folder]));
    let place = call.get(&ROOT.into()).text()?.to_string() + &folder + "/";
    let has_templates = call.session.engine.0.options.templates.is_some();
    let page =
        call.load(Path::new(&[&place, *file].concat())).map_err(|error| match error.kind() {
            ErrorKind::Refused if !has_templates => error.with_hint("give the builder `templates`"),
            _ => error,
        })?;
    let Some(page) = page else {
        let meant = likeliest(call, Path::new(&place), file);
        let hint =
            meant.map(|it| format!("did you mean `{}`?", [folders, &[&it]].concat().join("/")));
        return Err(
            not_found().with_any_hint(hint.or_else(|| call.session.engine.missing_folder()))
        );
    };
    call.set(&FOLDER.into(), Text::source(&folder).into())?;
    call.set(&DOCUMENT.into(), Value::data(file))?;
    Ok(page)
}

/// The file in `folder` that `name` may be a slip for, or lack the extension of.
fn likeliest(call: &Call<'_>, folder: &Path, name: &str) -> Option<String> {
    // What cannot be listed has nothing to suggest.
    let entries = call.host().files().entries(folder, false).ok()?;
    let files = entries.iter().filter(|(_, it)| !it.is_folder).map(|(name, _)| name.as_str());
    let meant = nearest(name, files.clone()).or_else(|| nearest(&format!("{name}.mhtml"), files));
    meant.map(str::to_owned)
}
