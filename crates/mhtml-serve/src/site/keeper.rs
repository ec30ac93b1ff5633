//! The one configuration that all workers share, and its renewal.

use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::time::Instant;

use mhtml_eval::{ErrorKind, Result};

use super::Site;
use super::basis::Basis;
use super::configuration::Configuration;
use super::sources::Sources;

/// A configuration that has been replaced lasts only until the requests that use it have ended.
#[derive(Default)]
pub(super) struct Keeper {
    latest: RwLock<Option<Arc<Latest>>>,
    /// Held by the one worker that reads the files. Only a request that needs its result waits.
    turn: Mutex<()>,
}

struct Latest {
    configuration: Arc<Configuration>,
    /// What was last tried. There is none if only another try can tell whether that has changed.
    basis: Option<Basis>,
    /// It has every change that was made before this.
    as_of: Instant,
}

impl Keeper {
    /// The present configuration, or else the last good one. It fails if there never was one.
    pub(super) fn current(&self, site: &Site) -> Result<Arc<Configuration>> {
        if let Some(latest) = self.latest().filter(|it| it.is_surely_current()) {
            return Ok(latest.configuration.clone());
        }
        let asked = Instant::now();
        let _turn = self.turn.lock().unwrap_or_else(PoisonError::into_inner);
        let renewed = match self.latest() {
            // One look at the files serves all who were waiting when it began.
            Some(latest) if latest.as_of > asked => return Ok(latest.configuration.clone()),
            Some(latest) => {
                latest.confirmed().map_or_else(|| Latest::read(site, Some(&latest)), Ok)?
            }
            None => Latest::read(site, None)?,
        };
        let configuration = renewed.configuration.clone();
        // Freeing the old one takes time, and so comes after the lock is given back.
        let _old = self.replace(renewed);
        Ok(configuration)
    }

    fn latest(&self) -> Option<Arc<Latest>> {
        self.latest.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn replace(&self, latest: Latest) -> Option<Arc<Latest>> {
        self.latest.write().unwrap_or_else(PoisonError::into_inner).replace(Arc::new(latest))
    }
}

impl Latest {
    fn is_surely_current(&self) -> bool {
        self.basis.as_ref().is_some_and(Basis::surely_holds)
    }

    /// The same configuration as of now, if its files have not changed.
    fn confirmed(&self) -> Option<Self> {
        let as_of = Instant::now();
        let basis = self.basis.as_ref()?.confirmed()?;
        Some(Self { configuration: self.configuration.clone(), basis: Some(basis), as_of })
    }

    /// Evaluates the files as they are now. If that fails, the values of `last` stay.
    fn read(site: &Site, last: Option<&Self>) -> Result<Self> {
        let as_of = Instant::now();
        let sources = Arc::new(Sources::new(site.host.clone(), site.options.inputs()));
        let configuration = match (Configuration::evaluate(site, sources.clone()), last) {
            (Ok(configuration), _) => configuration,
            (Err(fault), None) => return Err(fault),
            (Err(fault), Some(Self { configuration: last, .. })) => {
                if last.fault.as_ref().is_none_or(|told| told.to_string() != fault.to_string()) {
                    (site.options.on_error)("the last good configuration stays", &fault);
                }
                Configuration { fault: Some(fault), ..Configuration::clone(last) }
            }
        };
        // A shortage may end though no file changes.
        let may_pass =
            configuration.fault.as_ref().is_some_and(|it| it.kind() == ErrorKind::Unavailable);
        let basis = sources.basis().filter(|_| !may_pass);
        Ok(Self { configuration: Arc::new(configuration), basis, as_of })
    }
}
