//! How often the caller's preparation runs.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use mhtml_build::Report;
use mhtml_eval::{Error, Page};

use crate::support::Project;

const PAGES: [(&str, &str); 2] =
    [("a.mhtml", "<get-var n><set-var n=a>"), ("b.mhtml", "<get-var n><set-var n=b>")];

/// The report, and how often `config` ran.
fn build_sharing(project: &Project, config: &str) -> (Report, usize) {
    let (page, runs) = (Page::new("config", config), AtomicUsize::new(0));
    let site = project.site("../out").unwrap().options(config).share_preparation(true);
    let report = site.build(|session| {
        runs.fetch_add(1, SeqCst);
        session.run(&page)
    });
    (report.unwrap(), runs.into_inner())
}

#[test]
fn pages_share_one_preparation_and_depend_on_what_it_read() {
    let project = Project::of(&PAGES);
    for (n, rendered) in [("1", 2), ("1", 0), ("2", 2)] {
        project.write("_n.toml", format!("n = {n}"));
        let (report, runs) = build_sharing(&project, "<load-data _n.toml>");
        assert_eq!((report.rendered(), runs), (rendered, 1));
        project.assert_output(&[("a.html", n), ("b.html", n)]);
    }
}

#[test]
fn a_preparation_that_does_more_runs_for_each_page() {
    let project = Project::of(&PAGES);
    let warns = "<set-var link=<markdown [a](javascript:b)>>";
    for (config, warnings) in [("<random>", 0), ("<date>", 0), ("<redirect /c>", 0), (warns, 1)] {
        let (report, runs) = build_sharing(&project, config);
        assert_eq!((runs, report.warnings().len()), (3, warnings), "{config}");
    }
}

#[test]
fn a_lazy_build_prepares_only_if_it_renders() {
    let project = Project::of(&PAGES);
    let site = project.site("../out").unwrap();
    let failing = || site.build_lazily(|_| Ok(()), |_| Err(Error::new("no data")));
    assert_eq!(failing().unwrap_err().message(), "no data");
    project.assert_output(&[]);
    assert_eq!(site.build_lazily(|_| Ok(()), |it| it.set("n", "1")).unwrap().rendered(), 2);
    assert_eq!(failing().unwrap().unchanged(), 2);
}
