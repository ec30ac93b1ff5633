//! The values of `--data`, held for many sessions.

use mhtml_eval::{Engine, Error, Record, Ref, Result, Session, Text, Value, Variable};

use super::data::DataFile;

/// The variable through which a value leaves the session that loads it.
const CARRIER: &str = "loaded";

/// What loading one file does to a session.
pub(super) struct Loaded {
    content: Content,
    warnings: Vec<Error>,
}

enum Content {
    Named(String, Value),
    Members(Record),
}

impl Loaded {
    /// Loads the files in one session of `engine`, whose limits thus bound them together.
    pub(super) fn all(files: &[DataFile], engine: &Engine) -> Result<Vec<Self>> {
        let mut session = engine.session();
        files.iter().map(|file| Self::of(file, &mut session)).collect()
    }

    fn of(file: &DataFile, session: &mut Session) -> Result<Self> {
        DataFile { name: Some(CARRIER.into()), ..file.clone() }.load(session)?;
        let mut value = Value::EMPTY;
        session.act(|call| {
            let variable = call.variable(&CARRIER.into());
            variable.map_or(Ok(()), |it| it.to_value().map(|found| value = found))
        })?;
        let content = match (&file.name, value.as_record()) {
            (Some(name), _) => Content::Named(name.clone(), value),
            (None, Some(record)) => Content::Members(record.clone()),
            (None, None) => {
                // The file needs a name. Loading it without one says so in the usual words.
                drop(value);
                session.set(&format!("{CARRIER}[]"), "")?;
                file.load(session)?;
                return Err(Error::new(format!(
                    "{} changed while it was read",
                    file.path.display()
                )));
            }
        };
        Ok(Self { content, warnings: session.take_warnings() })
    }

    /// The session shares the values, and copies only what it changes.
    pub(super) fn give_to(&self, session: &mut Session) -> Result<()> {
        session.act(|call| {
            self.warnings.iter().try_for_each(|warning| call.warn(warning.message()))?;
            match &self.content {
                Content::Named(name, value) => Variable::new(value.clone())
                    .map(|variable| call.replace(&Ref::array(&Text::source(name)), variable)),
                Content::Members(record) => call.spread(record),
            }
        })
    }
}
