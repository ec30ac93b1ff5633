//! The inputs of a build, which all its pages share.

#[cfg(feature = "data")]
use std::sync::OnceLock;

#[cfg(feature = "data")]
use mhtml_eval::Engine;
use mhtml_eval::{Result, Session};

#[cfg(feature = "data")]
use super::loaded::Loaded;
use super::{Inputs, Options};
use crate::failure::Outcome;

/// As [`Inputs`], but the files of `--data` are loaded once, when they are first needed.
pub(crate) struct SharedInputs {
    inputs: Inputs,
    /// Has the limits and the strictness of a page, and no tags.
    #[cfg(feature = "data")]
    loader: Engine,
    #[cfg(feature = "data")]
    loaded: OnceLock<Result<Vec<Loaded>>>,
}

impl SharedInputs {
    pub(crate) fn of(options: &Options) -> Outcome<Self> {
        Ok(Self {
            inputs: options.inputs()?,
            #[cfg(feature = "data")]
            loader: Engine::builder()
                .limits(options.limits(Default::default()))
                .strict(options.is_strict())
                .build(),
            #[cfg(feature = "data")]
            loaded: OnceLock::new(),
        })
    }

    /// As [`Inputs::prepare`].
    pub(crate) fn prepare(&self, session: &mut Session) -> Result<()> {
        #[cfg(feature = "data")]
        {
            let loaded = self.loaded.get_or_init(|| Loaded::all(&self.inputs, &self.loader));
            loaded.as_ref().map_err(Clone::clone)?.iter().try_for_each(|it| it.give_to(session))?;
        }
        self.inputs.apply(session)
    }

    /// As [`prepare`](Self::prepare), without the files of `--data`.
    pub(crate) fn prepare_without_data(&self, session: &mut Session) -> Result<()> {
        self.inputs.apply(session)
    }

    /// Whether data may reach a setting, such as the extensions of pages. Each is in a package.
    pub(crate) fn data_may_be_settings(&self) -> bool {
        self.inputs.config.is_some() || self.data_names().any(|name| name.contains(':'))
    }

    fn data_names(&self) -> impl Iterator<Item = &str> {
        let names = std::iter::empty();
        #[cfg(feature = "data")]
        let names = names.chain(self.inputs.data.iter().filter_map(|it| it.name.as_deref()));
        names
    }
}
