//! The section `debugging`: the logs of a page, and the calls in progress.

mod calls;
mod log;
mod marker;

use mhtml_eval::Section;

/// The tags that write and show a page's logs.
pub const SECTION: Section = Section::new(
    "debugging",
    &[
        log::PAGE_DEBUG,
        log::PAGE_DEBUG_EXPR,
        log::DEBUGGING_OUTPUT,
        log::SYSTEM_ERROR_OUTPUT,
        calls::DEBUGGING_ON,
        calls::STACK_TRACE,
    ],
)
.doc(
    "Finding out what a page does. A page has a debug log for its own messages, and a system-error \
     log for failures such as a file that will not open. Neither is shown unless the page asks.",
)
.on_finish(marker::replace_all);
