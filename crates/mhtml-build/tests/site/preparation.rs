//! How often the configuration runs.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use mhtml_eval::{Section, Tag, Value};

use crate::support::Project;

static RUNS: AtomicUsize = AtomicUsize::new(0);

const RUN: Tag = Tag::simple("run", "", |_| {
    RUNS.fetch_add(1, SeqCst);
    Ok(Value::EMPTY)
});

#[test]
fn pages_share_one_run_unless_it_does_more_than_set_variables() {
    let page = "<get-var n><set-var n=own>";
    let project = Project::of(&[("a.mhtml", page), ("b.mhtml", page)]);
    let build = |config: &str| {
        project.write("_config.mhtml", format!("<run>{config}"));
        let engine = mhtml_stdlib::builder().section(Section::new("counting", &[RUN]));
        let report = project.build_site(project.website(engine));
        (report.rendered, RUNS.swap(0, SeqCst), report.warnings.len())
    };
    for (n, rendered) in [("1", 2), ("1", 0), ("2", 2)] {
        project.write("_n.toml", format!("n = {n}"));
        assert_eq!(build("<load-data _n.toml>"), (rendered, 1, 0));
        project.assert_output(&[("a.html", n), ("b.html", n)]);
    }
    for config in ["<random>", "<date>", "<redirect /a.html>"] {
        assert_eq!(build(config), (2, 3, 0), "{config}");
    }
    assert_eq!(build("<set-var link=<markdown [a](javascript:b)>>"), (2, 1, 1));
}
