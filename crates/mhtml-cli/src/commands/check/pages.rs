//! Finds the pages that a command line names.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use mhtml_check::{Checker, Report};
use mhtml_eval::Engine;

use crate::Cli;
use crate::failure::{Failure, Outcome};
use crate::options::Options;

#[derive(Debug, clap::Args)]
pub(in crate::commands) struct Pages {
    /// A page, or a folder whose .mhtml files are all meant
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    pub(super) options: Options,
}

impl Pages {
    pub(super) fn check(&self, cli: &Cli) -> Outcome<Report> {
        let mut report = Report::default();
        for path in &self.paths {
            let cannot = |cause| Failure::cannot(format_args!("read {}", path.display()), cause);
            let options = self.options.for_path(&path.canonicalize().map_err(cannot)?);
            report.merge(check_path(&options.vocabulary(cli)?, &options, path).map_err(cannot)?);
        }
        Ok(report)
    }
}

fn check_path(engine: &Engine, options: &Options, path: &Path) -> io::Result<Report> {
    let path = path.canonicalize()?;
    let (folder, pages) = match path.parent() {
        Some(folder) if !path.is_dir() => (folder, vec![path.clone()]),
        _ => (&*path, pages_below(&path)?),
    };
    if pages.is_empty() {
        return Err(io::Error::other("it has no .mhtml file"));
    }
    let root = options
        .include_prefixes()
        .last()
        .map(Path::new)
        .or(options.site())
        .unwrap_or(folder)
        .canonicalize()?;
    let host = options.host(&root).allow_read(folder).allow_read("");
    Ok(Checker::new(engine).with_host(Arc::new(host)).check_files(&root, &pages))
}

/// Hidden files, and links to folders, are passed over.
fn pages_below(root: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut pages, mut folders) = (Vec::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let path = entry.path();
            if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            } else if entry.file_type()?.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("mhtml")) {
                pages.push(path);
            }
        }
    }
    pages.sort();
    Ok(pages)
}
