//! What many tests need.

use std::time::{Duration, Instant};

use mhtml_eval::{Engine, Page, Text};
use once_cell::sync::Lazy;
use proptest::test_runner::{Config, RngSeed};

/// All the sections, and no access to anything.
pub(crate) static ENGINE: Lazy<Engine> = Lazy::new(|| mhtml_stdlib::builder().build());

/// As [`ENGINE`], first with its quick paths and then without them.
pub(crate) static ENGINES: Lazy<[Engine; 2]> =
    Lazy::new(|| [true, false].map(|caching| mhtml_stdlib::builder().caching(caching).build()));

/// The output of a page that must succeed.
#[track_caller]
pub(crate) fn render(page: &str) -> String {
    ENGINE.render_str(page).unwrap_or_else(|error| panic!("{error}\nin: {page}"))
}

/// As [`render`], with variables that hold data.
#[track_caller]
pub(crate) fn render_with_data(page: &str, variables: &[(&str, &str)]) -> String {
    let mut session = ENGINE.session();
    for (name, text) in variables {
        session.set(name, Text::data(text)).unwrap();
    }
    session.render(&Page::new("page", page)).unwrap_or_else(|error| panic!("{error}\nin: {page}"))
}

/// Sets `default::s` to `unit`, doubled so many times.
pub(crate) fn doubled(unit: &str, times: usize) -> String {
    let double = "<set-var default::s=<get-var-once default::s default::s>>";
    format!("<set-var-verbatim default::s=\"{unit}\">{}", double.repeat(times))
}

/// Properties run the same cases every time, unless `PROPTEST_RNG_SEED` asks for others.
pub(crate) fn seeded() -> Config {
    let config = Config { failure_persistence: None, ..Config::default() };
    match config.rng_seed {
        RngSeed::Random => Config { rng_seed: RngSeed::Fixed(611), ..config },
        RngSeed::Fixed(_) => config,
    }
}

/// Waits for something that gives no notice.
#[track_caller]
pub(crate) fn eventually(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < crate::conformance::PATIENCE, "it never happened");
        std::thread::sleep(Duration::from_millis(1));
    }
}
