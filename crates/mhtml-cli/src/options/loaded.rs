//! The values of `--data`, held for many sessions.

use std::sync::Arc;

use mhtml_eval::{Engine, Error, Result, Session, Value};

use super::Inputs;
use super::data::DataFile;

/// What reading one file gave.
pub(super) struct Loaded {
    file: DataFile,
    value: Value,
    warnings: Vec<Error>,
}

impl Loaded {
    /// Reads the files in one session of `engine`, whose limits thus bound them together.
    pub(super) fn all(inputs: &Inputs, engine: &Engine) -> Result<Vec<Self>> {
        let Some(host) = inputs.data_host.clone() else { return Ok(Vec::new()) };
        let mut session = engine.session().with_host(Arc::new(host));
        inputs.data.iter().map(|file| Self::of(file, &mut session)).collect()
    }

    fn of(file: &DataFile, session: &mut Session) -> Result<Self> {
        let mut value = Value::EMPTY;
        session.act(|call| file.read(call).map(|read| value = read))?;
        Ok(Self { file: file.clone(), value, warnings: session.take_warnings() })
    }

    /// The session shares the values, and copies only what it changes.
    pub(super) fn give_to(&self, session: &mut Session) -> Result<()> {
        session.act(|call| {
            self.warnings.iter().try_for_each(|warning| call.warn(warning.message()))?;
            self.file.store(call, self.value.clone())
        })
    }
}
