//! What `--dev` adds: mistakes in the browser, and pages that reload.

mod diagnostics;
mod reload;

pub(crate) use diagnostics::{Findings, error_page, not_found};
pub(crate) use reload::{OWN_PATHS, Reloader, add_script, is_html};
