//! Finds the pages that a command line names.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mhtml_check::Report;
use mhtml_host::pages_below;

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
            let path = path.canonicalize().map_err(cannot)?;
            let options = self.options.for_path(&path);
            let (folder, pages) = pages_at(&path).map_err(cannot)?;
            let root = options.include_prefixes().last().map(Path::new).or(options.site());
            let root = root.unwrap_or(folder).canonicalize().map_err(cannot)?;
            // The page may lie outside the root that is given.
            let host =
                options.with_database(options.host(&root).allow_read(folder).allow_read(""))?;
            report.merge(
                options.checker(cli, &root)?.with_host(Arc::new(host)).check_files(&root, &pages),
            );
        }
        Ok(report)
    }
}

/// The folder that is or has `path`, and the pages that it stands for.
fn pages_at(path: &Path) -> io::Result<(&Path, Vec<PathBuf>)> {
    match path.parent() {
        Some(folder) if !path.is_dir() => Ok((folder, vec![path.into()])),
        _ => match pages_below(path)? {
            pages if pages.is_empty() => Err(io::Error::other("it has no .mhtml file")),
            pages => Ok((path, pages)),
        },
    }
}
