//! Which changes call for another build.

use std::fs;
use std::sync::Arc;
use std::time::{Duration, Instant};

use mhtml_build::Builder;
use mhtml_host::Watcher;

use crate::support::Project;

const MOMENT: Duration = Duration::from_millis(200);

struct Watched {
    project: Project,
    site: Builder,
    watcher: Arc<Watcher>,
    output: &'static str,
}

impl Watched {
    fn new(files: &[(&str, &str)], output: &'static str) -> Self {
        let project = Project::of(files);
        let mut site = project.builder(output).unwrap();
        let watcher = site.watch().unwrap();
        site.build().unwrap();
        Self { project, site, watcher, output }
    }

    /// Once all is quiet, makes the change, and builds when told to until `a.html` is as expected.
    #[track_caller]
    fn check(&mut self, change: impl FnOnce(&Project), expected: &str) {
        while self.watcher.wait(MOMENT) {}
        change(&self.project);
        let start = Instant::now();
        loop {
            if self.watcher.wait(MOMENT) {
                self.site.build().unwrap();
                if self.project.tree(self.output).get("a.html").is_some_and(|it| it == expected) {
                    return;
                }
            }
            assert!(start.elapsed() < Duration::from_secs(60), "`{expected}` was never built");
        }
    }
}

#[test]
fn saving_renaming_and_deleting_are_noticed() {
    let mut site = Watched::new(&[("a.mhtml", "<include _d/part alt=none>")], "../out");
    site.check(|it| it.write("_d/part", "new folder"), "new folder");
    site.check(|it| it.save_by_rename("_d/part", "renamed"), "renamed");
    site.check(|it| it.save_by_rename("_d/part", "again"), "again");
    site.check(|it| it.rename("_d", "../away"), "none");
    site.check(|it| it.rename("../away", "_d"), "again");
    site.check(|it| it.remove("_d/part"), "none");
}

#[test]
fn a_root_that_is_replaced_is_still_watched() {
    let mut site = Watched::new(&[("a.mhtml", "old"), ("../next/a.mhtml", "moved in")], "../out");
    let swap = |it: &Project| {
        it.rename("", "../previous");
        it.rename("../next", "../site");
    };
    site.check(swap, "moved in");
    site.check(|it| it.write("a.mhtml", "edited"), "edited");
    let remake = |it: &Project| {
        fs::remove_dir_all(it.path("")).unwrap();
        it.write("a.mhtml", "made anew");
    };
    site.check(remake, "made anew");
    site.check(|it| it.write("a.mhtml", "edited"), "edited");
}

#[test]
fn inputs_outside_the_root_are_followed_by_name() {
    let mut site = Watched::new(&[("a.mhtml", "<eval-file ../shared/d/part none>")], "../out");
    site.check(|it| it.write("../shared/d/part", "made"), "made");
    site.check(|it| it.save_by_rename("../shared/d/part", "renamed"), "renamed");
    site.check(|it| fs::remove_dir_all(it.path("../shared")).unwrap(), "none");
    site.check(|it| it.write("../shared/d/part", "back"), "back");
    site.check(|it| it.write("_config.mhtml", "<defun eval-file>own</defun>"), "own");
}

#[test]
fn a_hidden_file_counts_once_a_page_reads_it() {
    let mut site = Watched::new(&[("a.mhtml", "<include .part>"), (".part", "old")], "../out");
    site.check(|it| it.write(".part", "new"), "new");
}

#[test]
fn a_build_and_an_editors_scratch_files_call_for_no_build() {
    let page = "<set-var x=<random>><dir::write-file _saved/x x>";
    let site = Watched::new(&[("a.mhtml", page), ("_saved/x", "")], "public");
    for name in [".git/index", ".a.mhtml.swp", "#a.mhtml#", "a.mhtml~"] {
        site.project.write(name, "scratch");
    }
    assert_eq!(site.site.build().unwrap().failures.len(), 0);
    assert!(!site.watcher.wait(MOMENT));
}
