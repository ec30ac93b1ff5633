//! All workers share one configuration.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use mhtml_eval::Limits;

use crate::client::{LONG, eventually};
use crate::site::{CONFIG, Site};

const REQUESTS: usize = 16;

/// Each request keeps its worker until all have one.
const PAGE: &str = "<set-var done=<dir::write-file _saved/<get-var posted::round>-<get-var posted::n> posted::n>>\
                    <with-file-lock _saved/gate>\
                    <while <not <file-exists _saved/<get-var posted::round>>>></while>\
                    </with-file-lock><get-var title>";

/// A site, and how often its configuration has been evaluated.
fn counting() -> (Site, Arc<AtomicUsize>) {
    let files = [
        (CONFIG, "<load-data _site.json>"),
        ("_site.json", r#"{"title": "Tern"}"#),
        ("a.mhtml", PAGE),
    ];
    let runs = Arc::new(AtomicUsize::new(0));
    let counter = runs.clone();
    let count = move |_: &mut _| Ok(_ = counter.fetch_add(1, SeqCst));
    let site = Site::with_website(
        mhtml_stdlib::builder(),
        &files,
        |it| it.setup(count),
        |it| it.limits(Limits::default().timeout(LONG)),
    );
    (site, runs)
}

#[track_caller]
fn assert_all_workers_give(site: &Site, round: &str, title: &str) {
    let begin = |n| site.begin(&format!("GET /a?round={round}&n={n}"), &[], b"");
    let waiting = Vec::from_iter((0..REQUESTS).map(begin));
    eventually(|| (0..REQUESTS).all(|n| site.path(&format!("_saved/{round}-{n}")).exists()));
    site.write(&format!("_saved/{round}"), "");
    waiting.into_iter().for_each(|client| assert_eq!(client.reply().ok(), title));
}

#[test]
fn the_configuration_is_evaluated_once_for_each_change() {
    let (site, runs) = counting();
    assert_all_workers_give(&site, "first", "Tern");
    assert_eq!(runs.load(SeqCst), 1);
    site.write("_site.json", r#"{"title": "Gull"}"#);
    assert_all_workers_give(&site, "second", "Gull");
    assert_eq!(runs.load(SeqCst), 2);
}

#[test]
fn a_mistake_is_evaluated_and_reported_once() {
    let (site, runs) = counting();
    site.write("_site.json", "{");
    assert_all_workers_give(&site, "first", "Tern");
    assert_eq!((runs.load(SeqCst), site.log().len()), (2, 1));
}
