//! The process in which a page runs.

use std::time::Duration;

use super::error::HostError;

/// The [standard streams and the id](crate::Host::process) that a host lends. By default the input
/// is empty, and printing is refused.
pub trait Process {
    /// Reads some bytes of standard input and gives their number, which is 0 at its end. If none
    /// arrive within `patience`, it gives no number.
    fn read_input(
        &self,
        buffer: &mut [u8],
        patience: Duration,
    ) -> Result<Option<usize>, HostError> {
        let _ = (buffer, patience);
        Ok(Some(0))
    }

    /// Writes to standard output at once, ahead of the page's own output.
    fn print(&self, bytes: &[u8]) -> Result<(), HostError> {
        let _ = bytes;
        Err(HostError::Refused("cannot print: standard output is not granted".into()))
    }

    /// Writes to standard error.
    fn print_error(&self, bytes: &[u8]) -> Result<(), HostError> {
        let _ = bytes;
        Err(HostError::Refused("cannot print: standard error is not granted".into()))
    }

    /// The id of the process. By default it is 0.
    fn id(&self) -> u32 {
        0
    }
}
