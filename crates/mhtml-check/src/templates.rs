//! Checks an engine's folder of templates.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use mhtml_eval::{Engine, Error, Host, Result};

use crate::{Checker, Report, unreadable};

impl Checker {
    /// Checks each `.mhtml` file among the [templates](mhtml_eval::EngineBuilder::templates) of
    /// `engine`. If they cannot be listed, that is the one finding.
    pub fn check_templates(engine: &Engine) -> Report {
        let checked = host_and_root(engine).and_then(|(host, root)| {
            let pages = pages_below(&*host, &root)?;
            let checker = Self { is_for_templates: true, ..Self::new(engine).with_host(host) };
            Ok(checker.check_files(&root, &pages))
        });
        checked.unwrap_or_else(Report::of_failure)
    }
}

fn host_and_root(engine: &Engine) -> Result<(Arc<dyn Host>, PathBuf)> {
    let mut found = None;
    engine.session().act(|call| {
        let prefix =
            call.lookup(&"mhtml::include-prefix".into()).map(|it| it.text()).transpose()?;
        found = prefix.map(|prefix| (call.host().clone(), format!("{prefix}/").into()));
        Ok(())
    })?;
    found.ok_or_else(|| Error::new("the engine has no templates"))
}

fn pages_below(host: &dyn Host, root: &Path) -> Result<Vec<PathBuf>> {
    let (mut pages, mut folders) = (Vec::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        for (name, found) in
            &*host.files().entries(&folder, false).map_err(|it| unreadable(&folder, it))?
        {
            if found.is_folder {
                folders.push(folder.join(name));
            } else if name.ends_with(".mhtml") {
                pages.push(folder.join(name));
            }
        }
    }
    Ok(pages)
}
