//! The places in the output where the logs appear once the page has finished.

use memchr::memchr_iter;
use mhtml_eval::{Call, Log, Result, Text, Value};

use crate::shared::entities;
use crate::shared::splice::Splice;

/// What stands for a log until the page has finished.
pub(super) struct Marker {
    pub(super) log: Log,
    text: &'static str,
    heading: &'static str,
}

pub(super) const DEBUG: Marker = Marker {
    log: Log::Debug,
    text: "<DEBUGGING-OUTPUT>",
    heading: "<h2>Output From Debugging Statements</h2><p>",
};

pub(super) const SYSTEM_ERROR: Marker = Marker {
    log: Log::SystemError,
    text: "<SYSTEM-ERROR-OUTPUT>",
    heading: "<h2>System Error Messages</h2><p>",
};

/// The state of a render that has left a marker. The output of any other is never searched.
#[derive(Default)]
struct Marked;

impl Marker {
    /// The marker, as a tag's result.
    pub(super) fn leave(&self, call: &mut Call<'_>) -> Value {
        call.state::<Marked>();
        self.text.into()
    }

    /// The log as HTML, or nothing if it is empty.
    fn replacement(&self, call: &mut Call<'_>) -> Result<Text> {
        let log = entities::escape(call.log_mut(self.log), &[('<', "&lt;"), ('>', "&gt;")])?;
        let mut html = Text::from(if log.is_empty() { "" } else { self.heading });
        for line in log.split_inclusive('\n') {
            html.push(&log.subtext(line))?;
            html.push_str("<br>")?;
        }
        Ok(html)
    }
}

/// Puts the logs in place of their markers. Data that spells a marker is not one.
pub(super) fn replace_all(call: &mut Call<'_>) -> Result<()> {
    if !call.has_state::<Marked>() {
        return Ok(());
    }
    let logs = [
        (DEBUG.text, DEBUG.replacement(call)?),
        (SYSTEM_ERROR.text, SYSTEM_ERROR.replacement(call)?),
    ];
    let output = call.output_so_far()?;
    let (mask, mut replaced) = (output.masked(), Splice::new(&output));
    for at in memchr_iter(b'<', &mask) {
        if let Some((marker, html)) =
            logs.iter().find(|(it, _)| mask[at..].starts_with(it.as_bytes()))
        {
            replaced.cut(at..at + marker.len())?.push(html)?;
        }
    }
    call.set_output_so_far(replaced.finish()?);
    Ok(())
}
