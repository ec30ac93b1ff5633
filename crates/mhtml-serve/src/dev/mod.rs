//! What `--dev` adds: errors in the browser, and pages that reload.

mod error_page;
mod reload;

pub(crate) use error_page::{error_page, not_found};
pub(crate) use reload::{CHANGES, Reloader, add_script, is_for_window};
