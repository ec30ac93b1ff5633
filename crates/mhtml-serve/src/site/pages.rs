//! The pages that have been read, so that a request for one costs a single look at the disk.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use mhtml_eval::Page;
use mhtml_host::Stamp;

use super::route::Route;

/// The bytes of source that are kept. Past this the store starts afresh.
const MOST_BYTES: usize = 8 << 20;

/// What each page costs besides its text.
const OVERHEAD: usize = 1024;

/// Pages by their web paths.
#[derive(Default)]
pub(super) struct Pages(Mutex<Store>);

#[derive(Default)]
struct Store {
    pages: HashMap<String, Kept>,
    bytes: usize,
}

struct Kept {
    page: Page,
    /// The file's stamp, unless it was too new to be trusted.
    stamp: Option<Stamp>,
    /// The source that was added to the file's.
    epilogue: Option<Page>,
}

impl Pages {
    /// Whether this very file has been read as a page before.
    pub(super) fn has(&self, route: &Route) -> bool {
        self.store().pages.get(&route.path).is_some_and(|kept| kept.stamp == Some(route.stamp))
    }

    /// The page, if neither its file nor its epilogue can have changed.
    pub(super) fn get(&self, route: &Route, epilogue: Option<&Page>) -> Option<Page> {
        let store = self.store();
        let kept = store.pages.get(&route.path).filter(|kept| kept.stamp == Some(route.stamp))?;
        (kept.epilogue.as_ref().map(Page::text) == epilogue.map(Page::text))
            .then(|| kept.page.clone())
    }

    /// Keeps a page whose file was read after `time`. If its text is the same as before, this gives
    /// the earlier page, which is parsed already.
    pub(super) fn keep(
        &self,
        route: &Route,
        time: SystemTime,
        page: Page,
        epilogue: Option<Page>,
    ) -> Page {
        let mut store = self.store();
        let earlier = store.pages.remove(&route.path).map(|kept| kept.page);
        store.bytes -= earlier.as_ref().map_or(0, weight);
        let page = earlier.filter(|earlier| earlier.text() == page.text()).unwrap_or(page);
        if weight(&page) <= MOST_BYTES {
            if store.bytes + weight(&page) > MOST_BYTES {
                *store = Store::default();
            }
            store.bytes += weight(&page);
            let stamp = Some(route.stamp).filter(|stamp| stamp.was_settled_at(time));
            store.pages.insert(route.path.clone(), Kept { page: page.clone(), stamp, epilogue });
        }
        page
    }

    fn store(&self) -> MutexGuard<'_, Store> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn weight(page: &Page) -> usize {
    page.text().len() + OVERHEAD
}
