//! Bounds the cores and the memory that hashes of passwords take.

use std::num::NonZero;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};
use std::{fmt, mem, thread};

use argon2::password_hash::phc::Output;
use argon2::{Argon2, Block, Params};
use mhtml_eval::{Call, Error, ErrorKind, Permit, Result, Semaphore};

/// The most work that a hash may ask for, in passes over a KiB. Nothing can stop it once it runs.
const MOST_WORK: u64 = 1 << 20;

/// The largest buffer that is kept, in blocks of a KiB. Many other programs hash with this much.
const LARGEST_KEPT: usize = 64 << 10;

/// Lets an engine hash one password for each core at a time, in buffers that are used again.
///
/// It is an extension of the engine, and [`builder`](crate::builder) adds one. Without it, each
/// render hashes at once, in a buffer of its own.
#[derive(Debug)]
pub struct PasswordHasher {
    /// Counting the cores reads files, which would slow the start of every program.
    cores: LazyLock<Semaphore>,
    spare: Arc<Mutex<Vec<Vec<Block>>>>,
}

/// A core and a buffer, until it is dropped.
pub(super) struct HashPermit {
    buffer: Vec<Block>,
    spare: Arc<Mutex<Vec<Vec<Block>>>>,
    _core: Permit,
}

impl Default for PasswordHasher {
    fn default() -> Self {
        let cores = || Semaphore::new(thread::available_parallelism().map_or(1, NonZero::get));
        Self { cores: LazyLock::new(cores), spare: Arc::default() }
    }
}

impl HashPermit {
    /// Waits until a core is free. If the time runs out first, the load is to blame and not the page.
    pub(super) fn take(call: &Call<'_>) -> Result<Self> {
        let PasswordHasher { cores, spare } = match call.extension() {
            Some(shared) => shared,
            None => &PasswordHasher::default(),
        };
        let core = cores.acquire(call.watch()).map_err(|error| match error.kind() {
            ErrorKind::TimeLimit => unavailable("too many others are waiting"),
            _ => error,
        })?;
        let buffer = spare.lock().unwrap_or_else(PoisonError::into_inner).pop();
        Ok(Self { buffer: buffer.unwrap_or_default(), spare: spare.clone(), _core: core })
    }

    /// It fails unless the limits allow the work.
    pub(super) fn hash(
        &mut self,
        call: &Call<'_>,
        argon2: &Argon2<'_>,
        password: &str,
        salt: &[u8],
    ) -> Result<Output> {
        let params = argon2.params();
        if u64::from(params.m_cost()) * u64::from(params.t_cost()) > MOST_WORK {
            return Err(Error::new("the hash asks for too much work"));
        }
        call.watch().check()?;
        call.reserve(params.block_count() * Block::SIZE)?;
        if self.buffer.len() < params.block_count() {
            // Growing would copy the old blocks, which are of no use.
            self.buffer = Vec::new();
            self.buffer.try_reserve_exact(params.block_count()).map_err(unavailable)?;
            self.buffer.resize(params.block_count(), Block::new());
        }
        let mut bytes = vec![0; params.output_len().unwrap_or(Params::DEFAULT_OUTPUT_LEN)];
        argon2
            .hash_password_into_with_memory(password.as_bytes(), salt, &mut bytes, &mut self.buffer)
            .map_err(failed)?;
        Output::new(&bytes).map_err(failed)
    }
}

impl Drop for HashPermit {
    fn drop(&mut self) {
        if self.buffer.len() <= LARGEST_KEPT {
            let mut spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner);
            spare.push(mem::take(&mut self.buffer));
        }
    }
}

pub(super) fn failed(cause: impl fmt::Display) -> Error {
    Error::new(format!("cannot hash the password: {cause}"))
}

fn unavailable(cause: impl fmt::Display) -> Error {
    Error::with_kind(ErrorKind::Unavailable, failed(cause).message())
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use mhtml_eval::{Limits, Page, Watch};

    use super::*;

    #[test]
    fn one_buffer_serves_one_hash_after_another() {
        let hasher = PasswordHasher::default();
        let spare = hasher.spare.clone();
        let engine = crate::builder().extension(hasher).build();
        let buffers_after = |page| {
            engine.render_str(page).unwrap();
            Vec::from_iter(spare.lock().unwrap().iter().map(|it| (it.as_ptr(), it.len())))
        };
        let first = buffers_after("<password::hash ebb>");
        assert!(matches!(first[..], [(_, blocks)] if blocks == Params::DEFAULT.block_count()));
        assert_eq!(buffers_after("<password::verify flood <password::hash ebb>>"), first);
    }

    #[test]
    fn a_render_that_gets_no_core_in_its_time_finds_the_engine_unavailable() {
        let hasher =
            PasswordHasher { cores: LazyLock::new(|| Semaphore::new(1)), ..<_>::default() };
        let _taken = hasher.cores.acquire(&Watch::default()).unwrap();
        let limits = Limits::default().timeout(Duration::from_secs(1));
        let engine = crate::builder().extension(hasher).limits(limits).build();
        let error = engine.render(&Page::new("page", "<password::hash ebb>")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unavailable, "{error}");
    }
}
